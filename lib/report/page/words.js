// Elements, and figures in words. Text enters the page only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const present = (parts) => parts.flat(Infinity).filter((part) => part || part === 0);

function build(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  for (const child of present(children)) node.append(child);
  return node;
}

// el("p.soft", "text") or el("img", {alt: "text"}).
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  if (classes.length) attributes.class = classes.join(" ");
  return build(document.createElement(tag), attributes, children);
}

const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const fill = (id, ...children) => byId(id).replaceChildren(...present(children));
const section = (title, ...children) => el("section", el("h2", title), children);
const pairs = (rows) =>
  el("dl.pairs", rows.filter(Boolean).map(([key, value]) => [el("dt", key), el("dd", value)]));

const MOST_TABLE_ROWS = 1000;

function table(label, heads, rows) {
  const cell = (value) => el(typeof value === "string" && value.length > 36 ? "td.long" : "td", value);
  const body = rows.slice(0, MOST_TABLE_ROWS).map((row) => el("tr", row.map(cell)));
  return [
    el("div.scroll", { tabindex: 0, role: "region", "aria-label": label },
      el("table", el("thead", el("tr", heads.map((head) => el("th", { scope: "col" }, head)))),
        el("tbody", body))),
    rows.length > body.length && el("p.soft", `These are the first ${number(body.length)} rows.`),
  ];
}

const formats = [0, 1, 2, 3, 4].map((digits) =>
  new Intl.NumberFormat("en-US", { maximumFractionDigits: digits }));
const number = (value, digits = 0) => formats[digits].format(value);
const figure = (value) => number(value, value < 0.1 ? 4 : value < 10 ? 2 : value < 100 ? 1 : 0);
const hectares = (value) => `${figure(value)}\u00a0ha`;
const distance = (m) => (m < 1000 ? `${number(m)}\u00a0m` : `${number(m / 1000, 1)}\u00a0km`);
const percent = (share) => `${number(100 * share, share < 0.01 || share > 0.99 ? 2 : 0)}\u00a0%`;
const plural = (count, word) => `${number(count)} ${word}${count === 1 ? "" : "s"}`;
const colourOf = (rgb) => `#${rgb.toString(16).padStart(6, "0")}`;

// Rounded down, so that the fire is never said to come later than it does.
function duration(seconds) {
  const whole = Math.floor(seconds + 1e-6);
  const [large, small] = whole < 600
    ? [[Math.floor(whole / 60), "min"], [whole % 60, "s"]]
    : [[Math.floor(whole / 3600), "h"], [Math.floor(whole / 60) % 60, "min"]];
  const parts = [large, small].filter(([count]) => count > 0);
  return parts.map((part) => part.join("\u00a0")).join("\u00a0") || "0\u00a0s";
}

const dayFormat = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });

// The time of day on the scenario's own clock; "" if it has no start.
function timeOfDay(facts, seconds, withDay = facts.summary.simulated_s > 12 * 3600) {
  const date = new Date(Date.parse(`${facts.start}Z`) + 1000 * seconds);
  if (!facts.start || Number.isNaN(date.getTime())) return "";
  return date.toISOString().slice(11, 16) + (withDay ? ` on ${dayFormat.format(date)}` : "");
}

function moment(facts, seconds) {
  const clock = timeOfDay(facts, seconds);
  return duration(seconds) + (clock && ` (${clock})`);
}

const POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");
const compassPoint = (degrees) => POINTS[((Math.round(degrees / 22.5) % 16) + 16) % 16];

const ROUND_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600,
  43200, 86400];

// The shortest round time that goes at most `count` times into `seconds`.
const roundStep = (seconds, count) =>
  ROUND_SECONDS.find((step) => seconds / step <= count) ?? 86400 * Math.ceil(seconds / count / 86400);
