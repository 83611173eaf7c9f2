"use strict";
// Days and times are the meter's, wherever the browser is. A day is its number since 1970.
const DAY_MS = 864e5;
// As the meter gives it: the winter's and the summer's offset in s, and the two changes if any.
let zone = [0, 0, []];

// Weekday `weekday` of week `week` of that month, where week 5 is the last.
function changeAt(year, [month, week, weekday, seconds]) {
  const first = new Date(Date.UTC(year, month - 1));
  const date = 1 + ((weekday - first.getUTCDay() + 7) % 7) + 7 * (week - 1);
  const time = Date.UTC(year, month - 1, date);
  return (time < Date.UTC(year, month) ? time : time - 7 * DAY_MS) + seconds * 1000;
}

function inLocalTime(time) {
  const [winter, summer, changes] = [zone[0] * 1000, zone[1] * 1000, zone[2]];
  if (!changes.length) return time + winter;
  const year = new Date(time + winter).getUTCFullYear();
  const [starts, ends] = [changeAt(year, changes[0]) - winter, changeAt(year, changes[1]) - summer];
  const isSummer = starts < ends ? starts <= time && time < ends : !(ends <= time && time < starts);
  return time + (isSummer ? summer : winter);
}

// In ms since 1970, or NaN where the meter's clock was not set. A time with no offset is in UTC.
function timeOf({ time }) {
  if (typeof time != "string" || !/^2\d{3}-\d\d-\d\dT/.test(time)) return NaN;
  return Date.parse(/(Z|[-+]\d\d:\d\d)$/.test(time) ? time : time + "Z");
}

const dayAt = (time) => Math.floor(inLocalTime(time) / DAY_MS);
const givenDay = ({ day }) => (typeof day == "string" && /^2\d{3}-\d\d-\d\d$/.test(day) ? Date.parse(day) / DAY_MS : NaN);
const dayOf = (record) => dayAt(timeOf(record)) || givenDay(record);

const clockTime = (time) => new Date(inLocalTime(time)).toLocaleTimeString([], { timeStyle: "short", timeZone: "UTC" });
const dayWords = (day, year) =>
  new Date(day * DAY_MS).toLocaleDateString([], { day: "numeric", month: "short", year, timeZone: "UTC" });

function whenWords(record) {
  const [day, time] = [dayOf(record), timeOf(record)];
  if (!day) return "No date";
  const date = dayWords(day, Math.abs(dayAt(Date.now()) - day) > 300 ? "numeric" : undefined);
  return time ? `${date}, ${clockTime(time)}` : date;
}
