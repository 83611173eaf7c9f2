"use strict";
let spanDays = 30;

const valuesIn = (points, first, last) => points.filter(([day]) => day >= first && day <= last).map((point) => point[1]);

function drawTrend(card, title, unit, days, key, usual = () => null) {
  const points = [...days].map(([day, record]) => [day, record[key]]);
  const today = dayAt(Date.now());
  const last = Math.max(today, points.at(-1)[0]);
  const first = Math.min(last - 6, spanDays ? last - spanDays + 1 : points[0][0]);
  const shown = points.filter(([day]) => day >= first);
  const ranges = shown.map(([day]) => [day, usual(day)]).filter((entry) => entry[1]);
  const edge = (side) => ranges.map(([day, range]) => [day, range[side]]);
  const band = [...edge(0), ...edge(1).reverse()];
  const [heading, figure, note] = [html("h3"), html("b"), html("span")];
  card.replaceChildren(heading, html("p", { class: "figure" }, figure, " ", note));

  const year = last - first > 180 ? "numeric" : undefined;
  const dates = [first, Math.round((first + last) / 2), last].map((day) => [day, dayWords(day, year)]);
  const plot = axes(`${title} by day`, heading.clientWidth, 190, [first, last], dates, yTicksOf([...shown, ...band]));
  plot.line(band, "band");
  plot.dots(shown);
  plot.line(shown.flatMap(([day], at) => {
    const point = [day, mean(valuesIn(points, day - 6, day))];
    return at && day - shown[at - 1][0] > 7 ? [null, point] : [point];
  }));
  const tagged = shown.filter(([day]) => tagsOf(days.get(day)).length);
  plot.dots(tagged, "ring");
  plot.dots(tagged, "ring hole");

  let mark;
  function pick(point) {
    const range = usual(point[0]);
    heading.textContent = `${title}, ${point[0] == today ? "today" : dayWords(point[0], "numeric")}`;
    heading.append(...chips(days.get(point[0])));
    figure.textContent = whole(point[1]);
    note.textContent = unit + (range ? ` · usually ${spell(range[0])} to ${spell(range[1])}` : "");
    mark?.remove();
    mark = plot.dots(point[0] >= first ? [point] : [], "mark");
  }
  plot.element.onpointermove = plot.element.onpointerdown = (event) => {
    const away = ([day]) => Math.abs(plot.x(day) + plot.element.getBoundingClientRect().left - event.clientX);
    if (shown.length) pick(shown.reduce((best, point) => (away(point) < away(best) ? point : best)));
  };
  pick(points.at(-1));
  const legend = "Dots: each day's first result. Line: 7-day mean." + (band.length ? " Band: your usual range." : "")
    + (tagged.length ? " Rings: days with tags." : "");
  card.append(plot.element, html("p", { class: "quiet" }, shown.length ? legend : "No results in this period."));
}

function showTrends(records) {
  const days = dailyResults(records);
  $("trends").hidden = !days.size;
  for (const button of $("spans").children) {
    button.setAttribute("aria-pressed", button.value == spanDays);
    button.onclick = () => {
      spanDays = +button.value;
      showTrends(records);
    };
  }
  if (!days.size) return;
  drawTrend($("rmssd"), "RMSSD", "ms", days, "rmssd_ms", (day) => edges(days, day)?.slice(1, 3));
  drawTrend($("resting"), "Resting rate", "bpm", days, "mean_hr_bpm");
}
