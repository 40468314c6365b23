// The top of the page: the run's state, and its answer in a few figures.

const card = (title, value, note, tone = "") =>
  el(`div.card.figure${tone && `.${tone}`}`, el("dt", title), el("dd.value", value), el("dd.soft", note));

const known = (value) => value !== null && value !== undefined;

function showHeading({ kind, summary, start }, { about }) {
  const name = summary.name || about?.name || "Unnamed scenario";
  document.title = `${name} – Emberfed`;
  fill("name", name);
  fill("version", about?.version);
  fill("kicker", { fire: "fire simulation", ensemble: "fire ensemble" }[kind] ?? "simulation");
  const day = start && new Date(`${start}Z`).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  fill("subtitle", present([
    kind === "ensemble" ? `${plural(summary.members, "run")} of ${duration(summary.simulated_s)}`
      : `${duration(summary.simulated_s)} simulated`,
    day && `from ${start.slice(11, 16)} on ${day}`,
  ]).join(" "));
}

function borderNotice(scene) {
  const verb = scene.leavesMap("arrival") ? "reaches"
    : (scene.leavesMap("earliest") || scene.leavesMap("probability")) && "could reach";
  return verb && el("p.notice", el("b", `The fire ${verb} the edge of the landscape. `),
    "What would burn beyond it is not simulated, or counted in the areas.");
}

function showNotices({ summary }, { about }, scene) {
  const reached = duration(summary.simulated_s) + (about ? ` of ${duration(about.duration_s)}` : "");
  const cut = `Everything here is as it stood at ${reached}, and says nothing of later.`;
  const notices = {
    running: ["Live.", `The run has reached ${reached}.`],
    interrupted: ["This run was interrupted.", cut],
    failed: ["This run failed.", `${cut}\n${summary.error ?? ""}`],
    partial: ["This ensemble is not complete.", `It lacks ${plural(summary.missing?.length, "run")}.`],
  };
  const notice = notices[summary.status];
  fill("notices", notice &&
    el(summary.status === "running" ? "p.notice.live" : "p.notice", el("b", notice[0]), " ", notice[1]),
  scene && borderNotice(scene));
}

function areaCard({ burned_ha, burned_ha_range: range, simulated_s, perimeter_m, max_flame_m }) {
  const title = `Area burned by ${duration(simulated_s)}`;
  const spread = range && range[0] !== range[3] && `Could be ${figure(range[0])} to ${hectares(range[3])}. `;
  if (burned_ha === 0) return card(title, "Nothing burned", spread);
  return card(title, hectares(burned_ha), [spread, perimeter_m > 0 && `Perimeter ${distance(perimeter_m)}; `,
    `${perimeter_m > 0 ? "flames" : "Flames"} up to ${number(max_flame_m, 1)}\u00a0m.`]);
}

function containmentCard(facts, scene) {
  const { contained_s, burned_ha, simulated_s, line_m, burned_ha_range } = facts.summary;
  const line = line_m > 0 ? `${distance(line_m)} of line built.` : "No line built.";
  if (burned_ha === 0) return card("Containment", "No fire", line);
  if (!known(contained_s)) return card("Containment", "Not contained", `As of ${moment(facts, simulated_s)}. ${line}`, "bad");
  // A fire that has run off the map stops growing there only for want of ground.
  if (scene.leavesMap("arrival")) {
    return card("Containment", "Left the map", `It stopped growing within the landscape at ${moment(facts, contained_s)}. ${line}`, "bad");
  }
  // The same line need not hold a fire that gets there sooner.
  if (burned_ha_range?.[3] > burned_ha) {
    return card("Containment", "Contained, if as expected", [`At ${moment(facts, contained_s)}. `,
      el("b", `A faster fire may not be held: up to ${hectares(burned_ha_range[3])} by ${duration(simulated_s)}.`), ` ${line}`]);
  }
  return card("Containment", "Contained",
    `At ${moment(facts, contained_s)}${burned_ha_range ? ", in the expected case" : ""}. ${line}`, "good");
}

// One of a place's fronts, such as "earliest".
function arrivalAt(facts, place, front) {
  if (known(place[`${front}_s`])) return moment(facts, place[`${front}_s`]);
  return place.never.includes(front) ? "never" : `not by ${duration(facts.summary.simulated_s)}`;
}

function placeCard(facts, place) {
  const title = `Fire reaches ${place.name}`;
  const at = (front) => arrivalAt(facts, place, front);
  const sentence = (text) => text[0].toUpperCase() + text.slice(1);
  const isFuzzy = Boolean(facts.summary.burned_ha_range);
  if (known(place.expected_s)) {
    const clock = timeOfDay(facts, place.expected_s);
    return card(title, `In ${duration(place.expected_s)}`, [clock && `Expected at ${clock}. `,
      isFuzzy && [el("b", `Earliest: ${at("earliest")}.`), ` Latest: ${at("latest")}.`]], "bad");
  }
  if (known(place.earliest_s)) {
    return card(title, "Possibly", [el("b", `Earliest: ${at("earliest")}.`), ` Expected: ${at("expected")}.`], "bad");
  }
  // "Never" leads only if it holds for the earliest front too.
  return card(title, sentence(at("earliest")), isFuzzy && `Even at the earliest. Expected: ${at("expected")}.`);
}

const firstOverrun = (agent) => agent.activities.find((row) => row[4]);
const withdrawals = (agent) => agent.activities.filter((row) => ACTIVITIES[row[3]] === "withdrawing").length;

function crewCard(facts) {
  const { agents, summary } = facts;
  if (agents.length === 0) return card("Crews at risk", "No crews", "Nobody fights this fire.");
  const overrun = agents.filter(firstOverrun).sort((a, b) => firstOverrun(a)[0] - firstOverrun(b)[0]);
  if (overrun.length > 0) {
    const named = overrun.slice(0, 3).map((agent) => `${agent.name} at ${moment(facts, firstOverrun(agent)[0])}`);
    return card("Crews at risk", `${summary.overrun_agents} overrun`,
      `${named.join("; ")}${overrun.length > 3 ? "; and more below" : ""}.`, "bad");
  }
  const calls = summary.close_calls ?? [];
  if (calls.length > 0) {
    return card("Crews at risk", `${calls.length} inside the margin`, [el("b", "The safety margin was not kept."),
      ` The closest was ${calls[0].agent} at ${moment(facts, calls[0].time_s)}: ${calls[0].detail}. None was overrun.`], "bad");
  }
  const withdrew = agents.filter(withdrawals).length;
  return card("Crews at risk", "None overrun", [`Of ${plural(agents.length, "unit")}`,
    summary.burned_ha_range ? ", in the expected case. " : ". ", withdrew > 0 && `${withdrew} withdrew. `,
    "Safety zones are not checked."]);
}

// The first places to be reached have cards; if there are more, a table has them all.
const MOST_PLACE_CARDS = 2;

function fireAnswer(facts, scene) {
  const soonest = (place) => place.earliest_s ?? Number.MAX_VALUE;
  const places = [...facts.summary.places].sort((a, b) => soonest(a) - soonest(b));
  const fronts = facts.summary.burned_ha_range ? ["earliest", "expected", "latest"] : ["expected"];
  return [
    el("dl.figures", areaCard(facts.summary), containmentCard(facts, scene),
      places.slice(0, MOST_PLACE_CARDS).map((place) => placeCard(facts, place)), crewCard(facts)),
    places.length > MOST_PLACE_CARDS && el("div.card", table("Arrival at each place",
      ["Place", ...fronts.map((front) => `Fire's ${front} arrival`)],
      places.map((place) => [place.name, ...fronts.map((front) => arrivalAt(facts, place, front))]))),
  ];
}

function ensembleAnswer({ summary }) {
  const [low, , median, , high] = summary.burned_ha_percentiles;
  const places = [...summary.places].sort((a, b) => b.probability - a.probability);
  const by = (seconds) => (known(seconds) ? duration(seconds) : `not by ${duration(summary.simulated_s)}`);
  return [
    el("dl.figures",
      card("Median area burned", hectares(median), `The mean is ${hectares(summary.burned_ha_mean)}.`),
      card("In nine runs of ten", `${figure(low)} to ${hectares(high)}`, "From the 5th to the 95th percentile."),
      summary.overrun_members + summary.close_call_members > 0 &&
        card("Crews at risk", `Overrun in ${summary.overrun_members} of ${plural(summary.members, "run")}`,
          summary.close_call_members > 0 && el("b", `The safety margin was not kept in ${summary.close_call_members}.`), "bad"),
      places.slice(0, MOST_PLACE_CARDS).map(({ name, probability, arrival_s }) =>
        card(`Fire reaches ${name}`, `${percent(probability)} of runs`,
          [`Of ${plural(summary.members, "run")}, within ${duration(summary.simulated_s)}. `,
            known(arrival_s[0]) && `5 % by ${by(arrival_s[0])}; half ${known(arrival_s[2]) ? "by " : ""}${by(arrival_s[2])}.`],
          probability > 0 ? "bad" : ""))),
    places.length > MOST_PLACE_CARDS && el("div.card", table("Arrival at each place",
      ["Place", "Reached in", ...summary.percentiles.map((share) => `${share} % of runs`)],
      places.map((place) => [place.name, percent(place.probability), ...place.arrival_s.map(by)]))),
  ];
}

function modelsAnswer({ summary }) {
  const [low, , , high] = summary.closing_interval_s.map((end) => (known(end) ? duration(end) : "unbounded"));
  const settled = (seconds) => (known(seconds) ? duration(seconds) : "not reached");
  return el("dl.figures",
    card("Last event", duration(summary.closing_s), low === high ? "Its time is crisp." : `Between ${low} and ${high}.`),
    low !== high && card("Validity", number(summary.validity, 2), "Of the last event, from 0 to 1. It is not a probability."),
    summary.zone_front && card("Legs across zones", number(summary.zone_legs), `The front ${summary.zone_front}.`),
    "settled_after_s" in summary && card("Time to the set point", settled(summary.settled_after_s),
      `After tuning. Before it: ${settled(summary.settled_before_s)}.`),
    known(summary.rate_error_after_m_min) && card("RMS error of the rates",
      `${figure(summary.rate_error_after_m_min)} m/min`, `After tuning. Before it: ${figure(summary.rate_error_before_m_min)}.`));
}

function showAnswer(facts, scene) {
  fill("answer", { fire: fireAnswer, ensemble: ensembleAnswer, models: modelsAnswer }[facts.kind](facts, scene));
}
