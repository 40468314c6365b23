// The map's layers, unpacked, and look-ups in them. Positions on the map are in samples, from its
// north-west corner.

async function unpack(text, count) {
  const binary = atob(text);
  const packed = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) packed[i] = binary.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Int32Array(count);
  for (let i = 0, at = 0, last = 0; i < count; i++) {
    let change = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      change |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    values[i] = last = (last + ((change >>> 1) ^ -(change & 1))) | 0;
  }
  return values;
}

// Of rows that begin with a time, in order: the index of the last by `seconds`, or -1.
function lastBy(rows, seconds) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= seconds + 0.05) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))(,|\n)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

// The values of Activity in fire.proto.
const ACTIVITIES = ["", "moving", "direct attack", "indirect attack", "waiting", "building line",
  "withdrawing", "dropping", "reloading"];

class Scene {
  static async load(facts) {
    const { layers, columns, rows } = facts.map;
    const unpacked = await Promise.all(Object.entries(layers).map(
      async ([name, text]) => [name, await unpack(text, columns * rows)]));
    return new Scene(facts, Object.fromEntries(unpacked));
  }

  constructor(facts, layers) {
    Object.assign(this, facts.map, { facts, layers, end_s: facts.summary.simulated_s });
    this.sample_m = this.grid.cell_m * this.step;
    this.west_m = this.grid.west_m + this.window.column * this.grid.cell_m;
    this.north_m = this.grid.north_m - this.window.row * this.grid.cell_m;
    this.timeStep_s = roundStep(this.end_s, 400);
    this.lastStep = Math.ceil(this.end_s / this.timeStep_s);
    this.isEnsemble = facts.kind === "ensemble";
    this.agents = (facts.agents ?? []).map((agent) => this.followAgent(agent));
    this.places = facts.place_cells.map((cells, i) => this.locatePlace(cells, facts.summary.places[i]));
    this.areas = this.measureAreas();
  }

  timeOf(step) { return Math.min(step * this.timeStep_s, this.end_s); }
  ticks(seconds) { return Math.round(seconds / this.tick_s); }
  fromMap(x_m, y_m) { return [(x_m - this.west_m) / this.sample_m, (this.north_m - y_m) / this.sample_m]; }
  holds([x, y]) { return x >= 0 && y >= 0 && x < this.columns && y < this.rows; }

  // The cell that a sample was taken from.
  cellOf(x, y) {
    const within = (at, size) => Math.min(at * this.step + (this.step >> 1), size - 1);
    return [this.window.column + within(x, this.window.columns), this.window.row + within(y, this.window.rows)];
  }

  followAgent(agent) {
    const fixes = [...agent.track, ...agent.activities].filter((row) => !row.includes(null));
    const piece = ([time, x0, y0, x1, y1, width]) =>
      [time, ...this.fromMap(x0, y0), ...this.fromMap(x1, y1), width];
    return {
      name: agent.name,
      activities: agent.activities,
      flies: agent.drop_count > 0 || agent.activities.some((row) => ACTIVITIES[row[3]] === "reloading"),
      path: fixes.sort((a, b) => a[0] - b[0]).map(([time, x, y]) => [time, ...this.fromMap(x, y)]),
      line: agent.line.map(piece),
      drops: agent.drops.map(piece),
    };
  }

  locatePlace(cells, { name }) {
    const { grid, window, step } = this;
    const points = cells.map((cell) => [(cell % grid.columns + 0.5 - window.column) / step,
      (Math.floor(cell / grid.columns) + 0.5 - window.row) / step]);
    const mean = [0, 1].map((axis) => points.reduce((sum, at) => sum + at[axis], 0) / points.length);
    const away = (at) => Math.hypot(at[0] - mean[0], at[1] - mean[1]);
    return { name, points, middle: points.reduce((best, at) => (away(at) < away(best) ? at : best)) };
  }

  // Hectares within each front at each step of the slider. Counts of samples are scaled to end at
  // the exact area.
  measureAreas() {
    const { burned_ha, burned_ha_range } = this.facts.summary;
    const totals = { arrival: burned_ha, earliest: burned_ha_range?.[3], latest: burned_ha_range?.[0] };
    const areas = {};
    const perStep = this.timeStep_s / this.tick_s;
    for (const [name, total] of Object.entries(totals)) {
      const layer = this.layers[name];
      if (!layer || total === undefined) continue;
      const counts = new Float64Array(this.lastStep + 1);
      for (let i = 0; i < layer.length; i++) {
        if (layer[i] >= 0) counts[Math.min(Math.ceil(layer[i] / perStep), this.lastStep)]++;
      }
      for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
      areas[name] = counts.map((count) => (count / (counts.at(-1) || 1)) * total);
      areas[name][this.lastStep] = total;
    }
    return areas;
  }

  // Whether a front has reached the landscape's border, where the model stops it.
  leavesMap(name) {
    // A sampled map may skip the border's own cells.
    if (name === "arrival" && this.facts.summary.reached_edge) return true;
    const { columns, rows, window, grid } = this;
    const any = (first, stride, count) =>
      Array.from({ length: count }, (_, i) => this.layers[name]?.[first + i * stride]).some((value) => value >= 0);
    return (window.row === 0 && any(0, 1, columns)) || (window.column === 0 && any(0, columns, rows)) ||
      (window.row + window.rows === grid.rows && any((rows - 1) * columns, 1, columns)) ||
      (window.column + window.columns === grid.columns && any(columns - 1, columns, rows));
  }

  // [west, north, east, south] of the fire, and of the places and line that are on the map.
  focus() {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    const add = (x, y) => {
      box[0] = Math.min(box[0], x);
      box[1] = Math.min(box[1], y);
      box[2] = Math.max(box[2], x + 1);
      box[3] = Math.max(box[3], y + 1);
    };
    const layer = this.layers.probability ?? this.layers.earliest ?? this.layers.arrival;
    for (let i = 0; i < layer.length; i++) {
      if (layer[i] >= 0) add(i % this.columns, Math.floor(i / this.columns));
    }
    if (box[0] === Infinity) return [0, 0, this.columns, this.rows];
    const marks = [...this.places.flatMap((place) => place.points),
      ...this.agents.flatMap((agent) => agent.line.map((piece) => piece.slice(1, 3)))];
    for (const at of marks) if (this.holds(at)) add(...at);
    const margin = Math.max(8, 0.07 * Math.max(box[2] - box[0], box[3] - box[1]));
    return box.map((edge, i) => edge + (i < 2 ? -margin : margin));
  }
}
