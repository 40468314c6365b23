// Charts over time, drawn at the width that they are shown at. A row is [time, low, value, high].

const CHART = { height: 170, left: 48, right: 22, top: 10, bottom: 24 };

function roundTicks(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = [1, 2, 5, 10].map((times) => times * power).find((size) => most / size <= 4.5);
  return Array.from({ length: Math.ceil(most / step - 1e-9) + 1 }, (_, i) => i * step);
}

function drawChart({ title, rows, colour, ticks, label = figure }, end_s, width) {
  const { height, left, right, top, bottom } = CHART;
  const marks = ticks ?? roundTicks(rows.reduce((most, row) => Math.max(most, row[3]), 0) || 1);
  const x = (seconds) => left + (seconds / end_s) * (width - left - right);
  const y = (value) => top + ((marks.at(-1) - value) / (marks.at(-1) - marks[0])) * (height - top - bottom);
  const trace = (list, column) => list.map((row) => `${x(row[0]).toFixed(1)},${y(row[column]).toFixed(1)}`).join(" ");
  const step_s = roundStep(end_s, width / 75);
  const times = Array.from({ length: Math.floor(end_s / step_s) + 1 }, (_, i) => i * step_s);
  const timeLabel = (time) => (time >= 3600 && step_s >= 900 ? `${number(time / 3600, 2)} h` : duration(time));
  const cursor = svg("line", { y1: top, y2: height - bottom, stroke: COLOURS.ink, "stroke-dasharray": "2 3" });
  const summary = `${title}: from ${label(rows[0][2])} to ${label(rows.at(-1)[2])}`;
  return {
    node: svg("svg", { width: "100%", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": summary },
      marks.map((mark) => [
        svg("line", { x1: left, x2: width - right, y1: y(mark), y2: y(mark), stroke: "#e4e6e9" }),
        svg("text", { x: left - 6, y: y(mark) + 4, "text-anchor": "end" }, label(mark))]),
      times.map((time) => svg("text", { x: x(time), y: height - 6, "text-anchor": "middle" }, time ? timeLabel(time) : "0")),
      svg("polygon", { points: `${trace(rows, 3)} ${trace([...rows].reverse(), 1)}`, fill: "#3f86e833" }),
      svg("polyline", { points: trace(rows, 2), fill: "none", stroke: colour, "stroke-width": 2.2, "stroke-linejoin": "round" }),
      cursor),
    point: (seconds) => build(cursor, { x1: x(seconds), x2: x(seconds) }, []),
  };
}

// Weather holds until the next row.
const held = (weather, first, end_s) => weather.flatMap((row, i) =>
  [row[0], weather[i + 1]?.[0] ?? end_s].map((time) => [time, ...row.slice(first, first + 3)]));

// Directions are unwound, so that a wind that passes north does not jump.
function directionChart(weather, end_s) {
  let last = weather[0][5];
  const rows = held(weather, 4, end_s).map(([time, low, value, high]) => {
    const turns = 360 * Math.round((last - value) / 360);
    last = value + turns;
    return [time, low + turns, last, high + turns];
  });
  const [least, most] = [Math.min(...rows.map((row) => row[1])), Math.max(...rows.map((row) => row[3]))];
  const step = 45 * Math.ceil((most - least + 1) / 200);
  const ticks = [step * Math.floor((least - 1) / step)];
  while (ticks.at(-1) <= most) ticks.push(ticks.at(-1) + step);
  return { title: "Wind from", rows, colour: COLOURS.agent, ticks, label: compassPoint };
}

function chartsOf({ facts: { weather, line, summary }, areas, end_s }, timeOf) {
  const { arrival, earliest = arrival, latest = arrival } = areas;
  return [
    { title: "Area burned, ha", colour: "#c63d0f", rows: Array.from(arrival, (area, i) => [timeOf(i), latest[i], area, earliest[i]]) },
    summary.line_m > 0 && { title: "Line built, m", colour: COLOURS.ink, rows: line.map(([time, m]) => [time, m, m, m]) },
    weather.length > 0 && [
      { title: "Wind speed, km/h", colour: COLOURS.agent, rows: held(weather, 1, end_s) },
      directionChart(weather, end_s),
      { title: "Moisture of fine dead fuel, %", colour: "#0b6b6b", rows: held(weather, 7, end_s) },
    ],
  ];
}

// Returns a function that moves the charts' cursors to a time.
function showCharts(scene) {
  if (scene.isEnsemble || scene.end_s === 0) return () => {};
  const charts = present(chartsOf(scene, (step) => scene.timeOf(step)));
  const cards = charts.map(({ title }) => el("figure.card.chart", el("h3", title)));
  if (cards.length % 2 === 1) cards[0].style.gridColumn = "1 / -1";
  fill("charts", section("Over time", el("div.grid", cards), scene.layers.earliest &&
    el("p.soft", { style: "margin-top:8px" }, "Lines are the expected case. Blue bands hold everything that the uncertain inputs allow.")));
  const drawn = charts.map((chart, i) => drawChart(chart, scene.end_s, Math.max(cards[i].firstChild.clientWidth, 240)));
  drawn.forEach(({ node }, i) => cards[i].append(node));
  return (seconds) => drawn.forEach(({ point }) => point(seconds));
}
