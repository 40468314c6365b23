// What the map can show: each view's colours, and its legend. Fire is orange and doubt is blue, and
// ramps run from dark to light, so that none depends on telling red from green.

const COLOURS = {
  ink: "#1b1f24", front: "#8f1d00", expected: "#f7942eb8", certain: "#c63d0fb0", band: "#1f5fbf",
  bandFill: "#3f86e84d", agent: "#10306b", drop: "#00a5c8", place: "#5b2a86",
};

const channels = (rgb) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255];

function rampColour(ramp, share) {
  const along = share * (ramp.length - 1);
  const below = Math.min(Math.floor(along), ramp.length - 2);
  const [from, to] = [channels(ramp[below]), channels(ramp[below + 1])];
  return from.reduce((rgb, value, i) => (rgb << 8) | Math.round(value + (to[i] - value) * (along - below)), 0);
}

const key = (label, ...shapes) =>
  el("span", svg("svg", { width: 24, height: 14, "aria-hidden": true }, shapes), label);
const patch = (colour, more = {}) =>
  svg("rect", { x: 1, y: 1, width: 22, height: 12, fill: colour, stroke: "#0003", ...more });
const stroke = (colour, width, more = {}) =>
  svg("path", { d: "M1 7H23", stroke: colour, "stroke-width": width, ...more });

function rampKey(title, colours, labels) {
  return [el("b", title), el("div.ramp", colours.map((colour, i) =>
    el("span", { style: `border-color:${colourOf(colour)}` }, labels[i])))];
}

// The limits of attack in the fire behaviour "hauling" chart.
const FLAME_CLASSES = [
  [120, 0xf8eb7a, "under 1.2 m: hand crews can usually work"],
  [240, 0xf7942e, "1.2 to 2.4 m: engines, dozers, aircraft"],
  [340, 0xc03060, "2.4 to 3.4 m: attack at the head likely fails"],
  [Infinity, 0x2a0b52, "over 3.4 m: crowning and spotting likely"],
];

function frontKeys(scene) {
  const names = scene.isEnsemble
    ? ["Burned in 95 % of runs", "In half of them", "In 5 %"]
    : ["Burned even at the slowest (latest front)", "Expected fire", "Could burn at the fastest (earliest front)"];
  const expected = (label) => key(label, patch(COLOURS.expected, { stroke: COLOURS.front, "stroke-width": 2 }));
  return scene.layers.earliest
    ? [key(names[0], patch("#d0551d")), expected(names[1]),
      key(names[2], patch(COLOURS.bandFill, { stroke: COLOURS.band, "stroke-dasharray": "4 2", "stroke-width": 1.5 }))]
    : [expected("Burned")];
}

const isochroneStep = (scene) => roundStep(scene.end_s, 8);

function fireView(scene) {
  return {
    name: "Fire",
    filled: true,
    legend: [frontKeys(scene), key(`Edge every ${duration(isochroneStep(scene))}`, stroke("#5e1500", 1))],
  };
}

function arrivalView(scene) {
  const step_s = isochroneStep(scene);
  const count = Math.max(Math.ceil(scene.end_s / step_s), 1);
  const colours = Array.from({ length: count }, (_, i) => rampColour(scene.ramp, i / Math.max(count - 1, 1)));
  const [unit_s, unit] = step_s >= 3600 ? [3600, "hours"] : step_s >= 60 ? [60, "minutes"] : [1, "seconds"];
  const mark = (i) => number(Math.min(i * step_s, scene.end_s) / unit_s, 1);
  const perBand = step_s / scene.tick_s;
  return {
    name: scene.isEnsemble ? "Median arrival" : "Arrival time",
    colour: (i) => colours[Math.min(Math.floor(scene.layers.arrival[i] / perBand), count - 1)],
    legend: rampKey(`Arrival, in ${unit} from the start`, colours,
      colours.map((_, i) => `${mark(i)}–${mark(i + 1)}`)),
  };
}

function flameView({ layers: { flame } }) {
  return flame && {
    name: "Flame length",
    colour: (i) => FLAME_CLASSES.find(([limit]) => flame[i] < limit)[1],
    legend: FLAME_CLASSES.map(([, colour, label]) => key(label, patch(colourOf(colour)))),
  };
}

function probabilityView({ layers: { probability }, ramp }) {
  const limits = [0, 5, 20, 40, 60, 80, 95, 100];
  const colours = [...ramp].reverse();
  return probability && {
    name: "Burn probability",
    timeless: true,
    colour: (i) => (probability[i] < 0 ? -1 : colours[limits.findIndex((limit, at) => at > 0 && probability[i] <= 100 * limit) - 1]),
    legend: rampKey("Runs in which it burned by the end, in %", colours,
      colours.map((_, i) => `${limits[i]}–${limits[i + 1]}`)),
  };
}

function fuelKeys(scene, wanted) {
  const fuels = Object.values(scene.layers.fuel ? scene.facts.fuels : {}).filter(wanted);
  const groups = new Map(fuels.map((fuel) => [fuel.group, fuel.colour]));
  return [...groups].map(([group, colour]) => key(group, patch(colourOf(colour))));
}

function fuelView(scene) {
  return scene.layers.fuel && { name: "Fuels", showsFuels: true, legend: fuelKeys(scene, () => true) };
}

function markKeys(scene, view) {
  const any = (test) => scene.agents.some(test);
  const edged = !view.filled && !view.timeless;
  return [
    edged && key("Fire's edge", stroke(COLOURS.front, 2)),
    edged && scene.layers.earliest && key(scene.isEnsemble ? "Burned in 5 % of runs" : "Earliest front",
      stroke(COLOURS.band, 2, { "stroke-dasharray": "5 3" })),
    any((agent) => agent.line.length) && key("Line built", stroke(COLOURS.ink, 4)),
    any((agent) => agent.drops.length) && key("Drop", stroke(COLOURS.drop, 6)),
    any((agent) => !agent.flies) &&
      key("Crew and its track", stroke(COLOURS.agent, 1), svg("circle", { cx: 17, cy: 7, r: 5, fill: COLOURS.agent })),
    any((agent) => agent.flies) && key("Aircraft", svg("path", { d: "M12 1l7 12H5z", fill: COLOURS.agent })),
    any((agent) => agent.activities.some((row) => row[4])) &&
      key("Crew overrun", svg("path", { d: "M7 2l10 10M17 2L7 12", stroke: COLOURS.ink, "stroke-width": 3 })),
    scene.places.length > 0 && key("Place", svg("path", { d: "M12 0l7 7-7 7-7-7z", fill: COLOURS.place })),
    !view.showsFuels && fuelKeys(scene, (fuel) => ["Water", "Built up or road"].includes(fuel.group)),
  ];
}

const viewsOf = (scene) =>
  [probabilityView, fireView, arrivalView, flameView, fuelView].map((make) => make(scene)).filter(Boolean);
