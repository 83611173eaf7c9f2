"use strict";
// The same forms as those of `picohrv export`.
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60e3);
}

const isPlain = (value) => typeof value != "object" || value === null;

function csvRow(record) {
  const { v, ppi_ms, gaps, ...fields } = record;
  const cells = Object.entries(fields).flatMap(([key, value]) =>
    isPlain(value) || Array.isArray(value)
      ? [[key, value]]
      : Object.entries(value).map(([inner, part]) => [`${key}_${inner}`, part]));
  const iso = (ms, length) => (ms ? new Date(ms).toISOString().slice(0, length).replace("T", " ") : null);
  cells.push(["local_time", iso(inLocalTime(timeOf(record)), 19)], ["day", iso(dayOf(record) * DAY_MS, 10)]);
  cells.push(["tags", tagsOf(record).join(", ")], ["guest", record.guest === true || null]);
  return new Map(cells.filter((cell) => isPlain(cell[1])));
}

// A spreadsheet runs text that starts with = + - or @, and may split a cell at ; or a tab.
function csvCell(value) {
  if (typeof value != "string") return value ?? "";
  const text = value.replace(/[\0-\x1f\x7f;]/g, " ").trim().replace(/^[^\p{L}\p{N}]/u, "'$&");
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function asCsv(records) {
  const rows = records.map(csvRow);
  const known = ["id", "kind", "time", "local_time", "run", "duration_s", ...Object.keys(FIGURES), "day", "tags", "guest"];
  const columns = [...new Set([...known, ...rows.flatMap((row) => [...row.keys()]).sort()])];
  const table = [columns, ...rows.map((row) => columns.map((column) => row.get(column)))];
  const text = table.map((cells) => cells.map(csvCell).join() + "\r\n").join("");
  // Excel needs the mark to read UTF-8.
  return /[^\0-\x7f]/.test(text) ? "\ufeff" + text : text;
}

// An interval a line. Where there are gaps, each comes after the time in s at which it ends.
function asIntervals(record) {
  const runs = runsOf(record);
  let now_ms = 0;
  return runs.flatMap((run, at) => {
    if (at) now_ms += Math.max(run.missing_ms, 200);
    return run.ppi_ms.map((ppi) => (runs.length > 1 ? `${((now_ms += ppi) / 1000).toFixed(4)}\t` : "") + `${ppi}\n`);
  }).join("");
}
