"use strict";
const KINDS = new Map([["analysis", "Analysis"], ["kubios", "Kubios"], ["monitor", "Monitor"], ["breathe", "Breathe"]]);
const KUBIOS_FIGURES = {
  readiness: ["Kubios readiness", "%", 0],
  pns_index: ["Kubios PNS", "", 2],
  sns_index: ["Kubios SNS", "", 2],
};
const opened = new Set();
let mostEntries = 10;

// Newest first. An entry is one result, or all those of a Monitor run.
function entriesOf(records) {
  const entries = new Map();
  for (const record of records) {
    const key = isNumber(record.run) ? record.run : record;
    entries.set(key, [...(entries.get(key) ?? []), record]);
  }
  return [...entries.values()].reverse();
}

const meanOf = (entry, key) => mean(entry.map((record) => record[key]).filter(isNumber));

function figureCells(figures, valueOf) {
  return Object.entries(figures).filter(([key]) => isNumber(valueOf(key))).map(([key, [label, unit, decimals]]) =>
    html("div", {}, html("dt", {}, label), html("dd", {}, `${spell(valueOf(key), decimals)} ${unit}`)));
}

function runChart(entry, key, width) {
  const dated = entry.every(timeOf);
  const points = entry.map((record, at) => [dated ? timeOf(record) : at + 1, record[key]]);
  const ends = [points[0][0], points.at(-1)[0]];
  const caption = `${FIGURES[key][0]} through the run, ${FIGURES[key][1]}`;
  const plot = axes(caption, width, 150, ends, ends.map((x) => [x, dated ? clockTime(x) : x]), yTicksOf(points));
  plot.line(points);
  plot.dots(points, "dots many");
  return captioned(caption, plot.element, key == "mean_hr_bpm" ? "rate" : "");
}

function showDetail(details, entry) {
  const [record] = entry;
  const [charts, table] = [html("div"), html("div")];
  details.replaceChildren(details.firstChild, html("div", { class: "detail" }, charts, table));
  const cells = figureCells(FIGURES, (key) => meanOf(entry, key));
  table.append(html("dl", {}, ...cells, ...figureCells(KUBIOS_FIGURES, (key) => record.kubios?.[key])));
  if (entry.length > 1) {
    charts.append(...["rmssd_ms", "mean_hr_bpm"].map((key) => runChart(entry, key, charts.clientWidth)));
    table.append(html("p", { class: "quiet" }, `The means of ${entry.length} results.`));
    return;
  }
  charts.append(poincare(record, charts.clientWidth));
  if (runsOf(record).length) {
    const button = table.appendChild(html("button", {}, "Download intervals"));
    button.onclick = () => download(`picohrv-${record.id}.nn.txt`, asIntervals(record));
  }
}

function entryRow(entry) {
  const [record] = entry;
  const kind = KINDS.get(record.kind) ?? (typeof record.kind == "string" ? record.kind : "Result");
  const size = entry.length > 1 ? `${entry.length} results` : isNumber(record.duration_s) && duration(record.duration_s);
  const cell = (top, bottom) => html("span", {}, top, html("small", {}, bottom));
  const details = html("details", {}, html("summary", {},
    cell(html("div", {}, whenWords(record), ...chips(record)), size ? `${kind} · ${size}` : kind),
    cell(html("b", {}, `${spell(meanOf(entry, "rmssd_ms"))} ms`), "RMSSD"),
    cell(html("b", {}, spell(meanOf(entry, "mean_hr_bpm"))), "bpm")));
  details.ontoggle = () => {
    opened[details.open ? "add" : "delete"](record.id);
    if (details.open) showDetail(details, entry);
  };
  details.open = opened.has(record.id);
  return details;
}

function showResults(records) {
  const entries = entriesOf(records);
  $("history").hidden = !entries.length;
  $("results").replaceChildren(...entries.slice(0, mostEntries).map(entryRow));
  $("more").hidden = entries.length <= mostEntries;
  $("more").onclick = () => {
    mostEntries += 50;
    showResults(records);
  };
  $("csv").onclick = () => download("picohrv.csv", asCsv(records));
  $("json").onclick = () => download("picohrv.json", JSON.stringify(records));
}
