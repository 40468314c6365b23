// Below the charts: units, orders, plots and tables; then the model's limits, and the inputs.

function unitsSection(facts) {
  const rows = facts.agents.map((agent) => {
    const overrun = firstOverrun(agent);
    return [agent.name, ACTIVITIES[agent.activities.at(-1)?.[3]] || "–",
      agent.line_m > 0 ? distance(agent.line_m) : "–", agent.drop_count || "–", withdrawals(agent) || "–",
      overrun ? el("b", `at ${moment(facts, overrun[0])}`) : "no"];
  });
  const notes = facts.agents.flatMap(({ name, notes }) => notes.map(([time, text]) => [time, name, text]))
    .sort((a, b) => a[0] - b[0]).map(([time, ...rest]) => [moment(facts, time), ...rest]);
  const calls = (facts.summary.close_calls ?? []).map((call) => [moment(facts, call.time_s), call.agent, call.detail]);
  return section("Crews and aircraft",
    el("div.card", table("Crews and aircraft", ["Unit", "Last doing", "Line built", "Drops", "Withdrawals", "Overrun"], rows),
      el("p.soft", "A crew is overrun when flames of 2.4 m or more reach its cell. On line or bare ground it never is, ",
        "however near the flames, so this does not show that it had a safety zone.")),
    calls.length > 0 && el("div.card", el("h3", "Where the safety margin was not kept"),
      table("Close calls", ["Time", "Unit", "Its closest call"], calls)),
    notes.length > 0 && el("div.card", el("h3", "What they reported"), table("Reports", ["Time", "Unit", "Report"], notes)));
}

// Columns of seconds are shown as times, and shapes and empty columns are left out.
function csvTable(facts, file) {
  const [heads = [], ...rows] = parseCsv(file.text);
  const used = heads.map((_, i) => i).filter((i) => heads[i] !== "wkt" && rows.some((row) => row[i]));
  const show = (text = "", head) => {
    if (text.trim() === "" || !Number.isFinite(Number(text))) return text;
    if (head.endsWith("_s") && facts.kind === "fire") return Number(text) < 0 ? text : moment(facts, Number(text));
    return /^-?\d+\.\d{5,}$/.test(text) && Math.abs(text) > 0.01 ? String(Number(Number(text).toFixed(4))) : text;
  };
  const title = (head) => (facts.kind === "fire" ? head.replace(/_s$/, "").replace(/_m$/, " (m)").replaceAll("_", " ") : head);
  return rows.length === 0 ? el("p.soft", "There are none.") : [
    table(file.name, used.map((i) => title(heads[i])), rows.map((row) => used.map((i) => show(row[i], heads[i])))),
    (file.cut || rows.length > MOST_TABLE_ROWS) && el("p.soft", `The rest is in ${file.name}.`)];
}

function legsTable(file) {
  const span = (ends) => ends.map((end) => (known(end) ? number(end, 1) : "unbounded")).join(", ");
  return [table("Legs", ["Leg", "y, km", "Distance, km", "Time, h", "Scheduled, h", "Membership"],
    JSON.parse(file.text).map((leg, i) =>
      [i + 1, span(leg.y), span(leg.distance), span(leg.time), span([leg.scheduled]), number(leg.membership, 2)])),
  el("p.soft", "Four numbers are a fuzzy interval: its lowest value, its core's two ends, and its highest.")];
}

function fileSection(facts, file) {
  const stem = file.name.replace(/\.[a-z]+$/, "");
  const titles = { "orders.csv": "The manager's orders", "members.csv": "Each run's area and inputs", "zones.json": "Legs across the zones" };
  if (file.name.endsWith(".csv")) return section(titles[file.name] ?? `Table: ${stem}`, el("div.card", csvTable(facts, file)));
  if (file.cut) return section(stem, el("p.card", `It is too large for this page; open ${file.name}.`));
  if (file.name.endsWith(".json")) return section(titles[file.name], el("div.card", legsTable(file)));
  // As an image, a plot can run no script.
  return section(`Plot: ${stem}`, el("div.card.plot", { tabindex: 0 },
    el("img", { alt: `The plot in ${file.name}`, src: `data:image/svg+xml,${encodeURIComponent(file.text)}` })));
}

function showDetails(facts) {
  fill("details", facts.agents?.length > 0 && unitsSection(facts), facts.files.map((file) => fileSection(facts, file)));
}

const LIMITS = [
  ["No crown fire.", "Only surface fire is modelled. A fire that gets into the canopy runs faster and hotter than shown."],
  ["No spotting.", "No embers are thrown, so lines, roads and rivers that hold here may not hold."],
  ["Ranges cover only the uncertainty that was stated.", "They leave out errors in the fuel map and in the model itself."],
];

const limitsOf = ({ kind, summary, wind_grids }) => [
  ...LIMITS,
  wind_grids ? ["The wind differs from cell to cell.", "The map and charts show only its mean. The fire makes no weather of its own."]
    : [`One wind for ${kind === "models" ? "each zone" : "the whole map"}.`,
      "Terrain does not channel it, and the fire makes no weather of its own."],
  summary.burned_ha_range && ["The expected fire is not the likeliest one.",
    "The scenario's confidence sets it anywhere from the earliest front to the latest. Plan by the range."],
].filter(Boolean);

const limitsSection = (facts) => section("What this model leaves out", el("div.card",
  el("ul", limitsOf(facts).map(([point, detail]) => el("li", el("b", point), " ", detail))),
  el("p", "This is a simulation. Do not let it be the only ground for a decision about anyone's safety.")));

const quoted = (word) => (/^[\w./=:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function inputsSection({ kind, summary }, about) {
  const words = ["emberfed", kind === "ensemble" ? "ensemble" : "run", about.path,
    kind === "ensemble" ? ["--members", String(summary.members + summary.missing.length)] : [],
    about.overrides.map((override) => ["--set", override])].flat(2);
  const fold = (title, text) => text && el("details", el("summary", title), el("pre", text));
  return section("Inputs, to repeat this run", el("div.card",
    el("p", "With seed ", el("b", about.seed), ` and Emberfed ${about.version}, the same files give the same results:`),
    el("pre", words.map(quoted).join(" ")),
    about.warnings && el("p.notice", el("b", "Warnings about the inputs\n"), about.warnings),
    fold("The inputs as they were understood", about.description),
    fold(about.scenario?.cut ? "The start of the scenario file" : "The scenario file", about.scenario?.text),
    fold("The files that it read", about.files.join("\n"))));
}

function showMethod(facts, { about }) {
  const burns = facts.kind !== "models" || facts.summary.zone_front;
  fill("method", burns && limitsSection(facts), about && inputsSection(facts, about));
}
