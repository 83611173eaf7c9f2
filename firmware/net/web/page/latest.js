"use strict";
// For each standing: its class in the style sheet, and a sign for those who do not see its colour.
const LOOKS = [["well-below", "▼▼"], ["below", "▼"], ["within", "●"], ["above", "▲"], ["above", "▲▲"]];

function verdictOrWhyNot(days, record) {
  if (counts(record) && dayOf(record)) return verdictOn(days, record);
  const words = record.guest === true ? "Guest: not in your trends" : counts(record) ? "No date: not in your trends" : "";
  return { words, notes: [] };
}

// The newest spot check, with its verdict.
function showLatest(records) {
  const record = records.findLast((each) => counts({ ...each, guest: false }));
  $("made-up").hidden = !records.some((each) => each.demo === true);
  $("latest").hidden = !record;
  if (!record) return;
  const days = dailyResults(records);
  const { level, words, notes, usual } = verdictOrWhyNot(days, record);
  const [style, sign] = LOOKS[level] ?? ["", ""];
  const first = counts(record) && days.get(dayOf(record));
  const asides = [
    usual && `Usual for you: ${usual[0]} to ${usual[1]} ms.`,
    first && first != record && `The trends keep the day's first result, ${whole(first.rmssd_ms)} ms.`,
  ];
  const figure = (label, value, unit) => html("div", {}, html("h3", {}, label), html("p", { class: "figure" }, html("b", {}, whole(value)), ` ${unit}`));
  $("latest").className = `card wide ${style}`;
  $("latest").replaceChildren(
    html("div", { class: "words" },
      html("h3", {}, `Latest result, ${whenWords(record)}`, ...chips(record)),
      html("h2", {}, html("span", { "aria-hidden": true }, sign), html("span", { id: "verdict" }, words)),
      html("ul", {}, ...notes.map((note) => html("li", {}, note))),
      html("p", { class: "quiet" }, asides.filter(Boolean).join(" "))),
    figure("RMSSD", record.rmssd_ms, "ms"),
    figure("Mean HR", record.mean_hr_bpm, "bpm"));
}
