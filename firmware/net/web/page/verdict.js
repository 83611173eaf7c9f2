"use strict";
// The rule and the words of pulsecore's trends.py and verdict.py. A test compares the two.
const BASELINE_DAYS = 30;
const LEAST_DAYS = 7;
const LONGEST_RUN = 7;
const STANDINGS = ["Well below", "Below", "Within", "Above", "Well above"];

// Python's rounding, which takes a half to the even side.
const whole = (value) => (Math.abs(value % 1) == 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

function counts(record) {
  const atRest = record.run == null && record.kind !== "monitor" && record.kind !== "breathe";
  return atRest && record.guest !== true && [record.rmssd_ms, record.mean_hr_bpm].every((figure) => figure > 0 && figure < 1000);
}

// Each day's first result that counts, in the order of the days.
function dailyResults(records) {
  const days = new Map();
  for (const record of records) {
    const day = dayOf(record);
    if (day && counts(record) && !days.has(day)) days.set(day, record);
  }
  return new Map([...days].sort((a, b) => a[0] - b[0]));
}

const daysBefore = (days, day) =>
  Array.from({ length: BASELINE_DAYS }, (_, at) => days.get(day - BASELINE_DAYS + at)).filter(Boolean);

function deviation(values) {
  const middle = mean(values);
  return Math.sqrt((mean(values.map((value) => (value - middle) ** 2)) * values.length) / (values.length - 1));
}

// The RMSSD at -2, -1, 1 and 2 standard deviations of its logarithm, or null with no baseline.
function edges(days, day) {
  const logs = daysBefore(days, day).map((record) => Math.log(record.rmssd_ms));
  if (logs.length < LEAST_DAYS) return null;
  return [-2, -1, 1, 2].map((steps) => Math.exp(mean(logs) + steps * Math.max(0.1, deviation(logs))));
}

// An index into STANDINGS, or NaN.
function standing(days, day, record = days.get(day)) {
  const limits = record && edges(days, day)?.map(whole);
  if (!limits) return NaN;
  const ms = whole(record.rmssd_ms);
  return 2 - (ms < limits[0]) - (ms < limits[1]) + (ms > limits[2]) + (ms > limits[3]);
}

function verdictOn(days, record) {
  const day = dayOf(record);
  const rates = daysBefore(days, day).map((earlier) => earlier.mean_hr_bpm);
  const lacking = LEAST_DAYS - rates.length;
  if (lacking > 0) return { words: `Baseline needs ${lacking} more day${lacking > 1 ? "s" : ""}`, notes: [] };
  const level = standing(days, day, record);
  const notes = [];
  let low = +(level < 2);
  while (low && low < LONGEST_RUN && standing(days, day - low) < 2) low++;
  if (low >= 3) notes.push(`Low for ${low}${low == LONGEST_RUN ? "+" : ""} days in a row`);
  const above = record.mean_hr_bpm - mean(rates);
  if (above > 2 * Math.max(2.5, deviation(rates))) notes.push(`Rest HR ${whole(above)} bpm above usual`);
  return { level, words: `${STANDINGS[level]} your usual range`, notes, usual: edges(days, day).slice(1, 3).map(whole) };
}
