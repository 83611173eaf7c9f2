"use strict";
const COACHING = {
  "no finger": ["No finger", "Cover the sensor"],
  searching: ["Finding pulse", "Keep your hand at rest"],
  weak: ["Weak signal", "Warm your finger"],
  "too strong": ["Too strong", "Press more lightly"],
  moving: ["Hold still", "Rest your hand"],
  good: ["Good signal", ""],
};
const WAVE_HZ = 50;
const WAVE_POINTS = 6 * WAVE_HZ;
const RATES_S = 120;
// Null while the meter is not measuring. `unseen` counts the points that have yet to scroll in.
let live = null;

function showIdle(title, advice) {
  live = null;
  $("live").classList.add("idle");
  $("data").className = "";
  $("signal").className = "";
  say("signal", title);
  say("advice", advice);
}

function showLive(state) {
  if (!state.signal) return showIdle("Not measuring", "Start a measurement on the meter to see your pulse here.");
  if (!live) {
    live = { wave: [], unseen: 0, rates: [], beats: [], pulses: state.pulses, drawn: performance.now() };
    $("live").classList.remove("idle");
    $("data").className = "measuring";
    requestAnimationFrame((now) => drawWave(live, now));
  }
  live.wave = [...live.wave, ...state.wave].slice(-WAVE_POINTS - WAVE_HZ);
  live.unseen = Math.min(live.unseen + state.wave.length, WAVE_HZ);
  live.beats = [...live.beats, ...state.ppi_ms].slice(-30);
  if (state.pulses > live.pulses) {
    const still = matchMedia("(prefers-reduced-motion)").matches;
    $("heart").animate(still ? { opacity: [0.6, 1] } : { scale: [1.25, 1] }, { duration: 400, easing: "ease-out" });
  }
  live.pulses = state.pulses;

  const [title, advice] = COACHING[state.signal];
  const usable = live.beats.length ? `${spell(100 * mean(live.beats.map((ppi) => !!ppi)))} % usable` : "";
  say("bpm", spell(state.bpm));
  say("signal", title);
  say("advice", advice || usable);
  $("signal").className = state.signal == "good" ? "good" : "";
  drawRates(state.bpm);
}

function drawRates(bpm) {
  const now = Math.floor(performance.now() / 1000);
  if (live.rates.at(-1)?.[0] == now) return;
  live.rates = [...live.rates.filter(([time]) => time >= now - RATES_S), [now, bpm]];
  const points = live.rates.map(([time, rate]) => rate && [time - now, rate]);
  const span = Math.max(30, 30 * Math.ceil((now - live.rates[0][0]) / 30));
  const times = [[-span, `${span} s ago`], [-span / 2, `${span / 2} s`], [0, "now"]];
  const plot = axes("Recent heart rate", $("rates").clientWidth, 130, [-span, 0], times, yTicksOf(points));
  plot.line(points);
  $("rates").replaceChildren(plot.element);
}

// Points arrive in bursts. They scroll in evenly, a little faster when many are waiting.
function drawWave(drawing, now) {
  if (!live || drawing != live) return;
  requestAnimationFrame((next) => drawWave(drawing, next));
  const seconds = Math.max(0, now - live.drawn) / 1000;
  live.drawn = now;
  live.unseen = Math.max(0, live.unseen - seconds * (0.7 * WAVE_HZ + 1.5 * live.unseen));

  // The scale follows the last three seconds, and is never so fine that noise looks like a pulse.
  const recent = live.wave.slice(-3 * WAVE_HZ).filter(isNumber);
  if (!recent.length) return;
  const [low, high] = [Math.min(...recent), Math.max(...recent)];
  const ease = (from, to) => (from == null ? to : from + (to - from) * Math.min(1, 3 * seconds));
  live.middle = ease(live.middle, (low + high) / 2);
  live.span = ease(live.span, Math.max(high - low, 600) * 1.25);

  const canvas = $("wave");
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  Object.assign(pen, { strokeStyle: getComputedStyle(canvas).color, lineWidth: 2.2 * devicePixelRatio, lineJoin: "round" });
  live.wave.forEach((value, at, wave) => {
    const x = width * (1 - (wave.length - 1 - live.unseen - at) / WAVE_POINTS);
    const y = height * (0.5 - (value - live.middle) / live.span);
    if (value != null) pen[wave[at - 1] == null ? "moveTo" : "lineTo"](x, y);
  });
  pen.stroke();
}
