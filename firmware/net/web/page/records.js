"use strict";
// Label, unit and decimals, in the order of the CSV's columns.
const FIGURES = {
  mean_hr_bpm: ["Mean HR", "bpm", 0],
  mean_ppi_ms: ["Mean PPI", "ms", 0],
  sdnn_ms: ["SDNN", "ms", 1],
  rmssd_ms: ["RMSSD", "ms", 1],
  sdsd_ms: ["SDSD", "ms", 1],
  nn50: ["NN50", "", 0],
  pnn50_pct: ["pNN50", "%", 1],
  sd1_ms: ["SD1", "ms", 1],
  sd2_ms: ["SD2", "ms", 1],
  stress_index: ["Stress index", "", 1],
  pns_index: ["PNS estimate", "", 2],
  sns_index: ["SNS estimate", "", 2],
  lf_ms2: ["LF", "ms²", 0],
  hf_ms2: ["HF", "ms²", 0],
  lf_hf: ["LF/HF", "", 2],
  breaths_per_min: ["Breathing", "/min", 1],
  quality_pct: ["Quality", "%", 0],
};

// Oldest first. As on the meter, a line that is torn or of another version is passed over.
function parseHistory(bytes) {
  return new TextDecoder().decode(bytes).split("\n").flatMap((line) => {
    try {
      const record = JSON.parse(line);
      return record.v === 1 && [record.id, record.mean_hr_bpm, record.rmssd_ms].every(isNumber) ? [record] : [];
    } catch {
      return [];
    }
  });
}

const listed = (value) => (Array.isArray(value) ? value : []);
const tagsOf = (record) => listed(record.tags).filter((tag) => typeof tag == "string" && tag);
const chips = (record) =>
  [record.guest === true && "guest", record.demo === true && "made up", ...tagsOf(record)]
    .filter(Boolean).flatMap((mark) => [" ", html("i", { class: "chip" }, mark.slice(0, 40))]);

// The unbroken stretches of intervals, each with the time that is missing before it.
function runsOf(record) {
  const gaps = new Map(listed(record.gaps).filter(Array.isArray));
  const runs = [];
  if (!listed(record.ppi_ms).every(isNumber)) return runs;
  listed(record.ppi_ms).forEach((ppi, at) => {
    if (!at || gaps.has(at)) runs.push({ missing_ms: isNumber(gaps.get(at)) ? gaps.get(at) : 0, ppi_ms: [] });
    runs.at(-1).ppi_ms.push(ppi);
  });
  return runs;
}
