"use strict";
const PATIENCE_MS = 5000;
const RETRY_MS = 2000;
const UNREACHABLE = "The meter does not answer. Is it switched on?";
let socket, timer;
// `tag` names the state of the meter's file that `bytes` is a copy of.
let saved = { tag: "", bytes: new Uint8Array(), records: [] };
let loading = false;

const request = (path, options) => fetch(path, { signal: AbortSignal.timeout(2 * PATIENCE_MS), ...options });
const post = (path, body) => request(path, { method: "POST", body });

function showConnection(words) {
  say("connection", words);
  $("connection").className = words == "Connected" ? "good" : "";
}

function showHistory() {
  showLatest(saved.records);
  showTrends(saved.records);
  showResults(saved.records);
}

function showHistoryState(words) {
  say("history-state", words);
  $("history-state").hidden = !words;
}

// In pieces from the end. It gives up if the file changes meanwhile, and is then called again.
async function loadHistory(tag) {
  const bytes = new Uint8Array(parseInt(tag));
  // A third part of the tag counts the changes that may have left the size as it was.
  const known = tag.split("-")[2] == saved.tag.split("-")[2] ? saved.bytes.length : 0;
  let end = bytes.length;
  while (end) {
    const reply = await request(`/history?before=${end}`);
    if (!reply.ok || reply.headers.get("ETag") != `"${tag}"`) return;
    zone = JSON.parse(reply.headers.get("Zone"));
    const piece = new Uint8Array(await reply.arrayBuffer());
    bytes.set(piece, (end -= piece.length));
    // Any rewrite before this piece would have moved it, so the rest is as it was.
    if (end + piece.length <= known && piece.every((byte, at) => byte == saved.bytes[end + at])) {
      bytes.set(saved.bytes.subarray(0, end));
      break;
    }
    if (!saved.tag) showHistoryState(`Loading the history: ${spell(100 - (100 * end) / bytes.length)} %`);
  }
  saved = { tag, bytes, records: parseHistory(bytes) };
  showHistoryState(saved.records.length ? "" : "No results yet. Choose Analysis on the meter, and the result appears here.");
  showHistory();
}

function hangUp() {
  clearTimeout(timer);
  if (socket) {
    socket.onmessage = socket.onclose = null;
    socket.close();
  }
}

function reconnect() {
  hangUp();
  showConnection("Reconnecting");
  showIdle("No connection", "The meter is off, out of range or has too many viewers.");
  timer = setTimeout(connect, RETRY_MS);
}

// The meter speaks at least once a second, so silence means that it has gone.
function expectNews() {
  clearTimeout(timer);
  timer = setTimeout(reconnect, PATIENCE_MS);
}

function hear(event) {
  const state = JSON.parse(event.data);
  expectNews();
  showConnection("Connected");
  showLive(state);
  if (state.history != saved.tag && !loading) {
    loading = true;
    loadHistory(state.history).catch(console.warn).finally(() => (loading = false));
  }
}

// A WebSocket does not say why it was refused, so a plain request goes first.
async function connect() {
  const reply = await request("/history?before=0").catch(() => null);
  hangUp();
  if (reply?.status == 401) return showPairing();
  if (!reply?.ok) return reconnect();
  $("pairing").hidden = true;
  $("data").hidden = false;
  socket = new WebSocket(`ws://${location.host}/live`);
  socket.onmessage = hear;
  socket.onclose = reconnect;
  expectNews();
}

function showPairing() {
  showConnection("Not paired");
  $("data").hidden = true;
  if (!$("pairing").hidden) return;
  $("pairing").hidden = false;
  $("code").focus();
  askToPair("/code");
}

async function askToPair(path, code) {
  let problem = "";
  try {
    const reply = await post(path, code);
    if (reply.status == 204) connect();
    else {
      const { wait_s, tries_left } = await reply.json();
      if (wait_s) problem = `Too many wrong codes. Wait ${duration(wait_s)}, or open Settings, Web page on the meter.`;
      if (reply.status == 403) problem = `Wrong code. ${tries_left} ${tries_left > 1 ? "tries" : "try"} left.`;
      if (reply.status == 410) problem = "That code has run out. Show a new one.";
    }
  } catch {
    problem = UNREACHABLE;
  }
  say("pairing-problem", problem);
}

const typedCode = () => $("code").value.replace(/\D/g, "");

function sendCode() {
  askToPair("/pair", typedCode());
  $("code").value = "";
}

$("code").oninput = () => typedCode().length == 6 && sendCode();
$("pairing").onsubmit = (event) => {
  event.preventDefault();
  if (typedCode()) say("pairing-problem", "The code has six digits.");
};
$("ask").onclick = () => askToPair("/code");
$("unpair").onclick = () => post("/unpair").then(() => location.reload(), () => alert(UNREACHABLE));

// A tab that nobody sees leaves its place to other viewers.
document.onvisibilitychange = () => (document.hidden ? hangUp() : connect());

// Phones also resize when their address bar slides away, which must not close or move anything.
let pageWidth = innerWidth;
onresize = () => {
  if (innerWidth != pageWidth) showHistory();
  pageWidth = innerWidth;
};

showIdle("Connecting", "");
connect();
