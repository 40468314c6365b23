// Draws a scene, at a time and in a view, on a canvas. Pictures and paths are kept between frames.

const FLAT_SHADE = 180;

class Painter {
  constructor(scene) {
    this.scene = scene;
    this.kept = new Map();
  }

  // What `make` gave for this name, unless `version` has changed since.
  keep(name, version, make) {
    if (this.kept.get(name)?.version !== version) this.kept.set(name, { version, value: make() });
    return this.kept.get(name).value;
  }

  // `colourAt` gives a sample's colour, or -1. The relief shows through it by `relief`.
  picture(colourAt, paleness, relief) {
    const { columns, rows, layers: { shade } } = this.scene;
    const canvas = el("canvas", { width: columns, height: rows });
    const image = new ImageData(columns, rows);
    const pixels = image.data;
    for (let i = 0; i < columns * rows; i++) {
      const rgb = colourAt(i);
      if (rgb < 0) continue;
      const light = shade ? (relief * (shade[i] - FLAT_SHADE)) / FLAT_SHADE : 0;
      const kept = (1 - paleness) * (1 - Math.abs(light));
      const added = 255 * (paleness * (1 - Math.abs(light)) + Math.max(light, 0));
      pixels[4 * i] = (rgb >> 16) * kept + added;
      pixels[4 * i + 1] = ((rgb >> 8) & 255) * kept + added;
      pixels[4 * i + 2] = (rgb & 255) * kept + added;
      pixels[4 * i + 3] = 255;
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }

  ground(vivid) {
    const { layers: { fuel }, facts: { fuels } } = this.scene;
    return this.keep(`ground ${vivid}`, 0, () =>
      this.picture((i) => (fuel ? fuels[fuel[i]].colour : 0xf4f4f0), vivid ? 0 : 0.3, vivid ? 0.4 : 0.75));
  }

  front(layer, seconds, name = layer) {
    const { scene } = this;
    return this.keep(name, seconds, () =>
      outline(scene.layers[layer], scene.columns, scene.rows, scene.ticks(seconds)));
  }

  // `frame` has the map's corner and a sample's size, in pixels.
  paint(context, frame, view, seconds, picked) {
    Object.assign(this, { context, frame, labels: [] });
    context.lineJoin = context.lineCap = "round";
    context.save();
    context.translate(frame.x, frame.y);
    context.scale(frame.size, frame.size);
    context.imageSmoothingEnabled = !view.showsFuels;
    context.drawImage(this.ground(Boolean(view.showsFuels)), 0, 0);
    if (view.colour) this.paintCells(view, seconds);
    if (!view.timeless) this.paintFronts(view, seconds);
    this.paintAreas();
    this.paintWork(seconds);
    if (picked) this.line(new Path2D(`M${picked[0]} ${picked[1]}h1v1h-1z`), COLOURS.ink, 2, { halo: 2 });
    context.restore();
    this.paintMarks(seconds);
  }

  line(path, colour, width_px, { halo = 0, dash = [] } = {}) {
    const { context, frame } = this;
    if (halo) this.line(path, "#ffffffd0", width_px + halo);
    context.setLineDash(dash.map((length) => length / frame.size));
    context.strokeStyle = colour;
    context.lineWidth = width_px / frame.size;
    context.stroke(path);
  }

  area(path, colour) {
    this.context.fillStyle = colour;
    this.context.fill(path, "evenodd");
  }

  paintCells(view, seconds) {
    const { arrival } = this.scene.layers;
    const most = this.scene.ticks(seconds);
    const colourAt = view.timeless ? view.colour
      : (i) => (arrival[i] >= 0 && arrival[i] <= most ? view.colour(i) : -1);
    this.context.imageSmoothingEnabled = this.frame.size < 1;
    this.context.drawImage(
      this.keep(view.name, view.timeless ? 0 : seconds, () => this.picture(colourAt, 0, 0.15)), 0, 0);
  }

  paintFronts(view, seconds) {
    const expected = this.front("arrival", seconds);
    const earliest = this.scene.layers.earliest && this.front("earliest", seconds);
    if (view.filled) {
      if (earliest) {
        const band = new Path2D(earliest.whole);
        band.addPath(expected.whole);
        this.area(band, COLOURS.bandFill);
      }
      this.area(expected.whole, COLOURS.expected);
      if (earliest) this.area(this.front("latest", seconds).whole, COLOURS.certain);
      const step_s = isochroneStep(this.scene);
      for (let time = step_s; time < seconds; time += step_s) {
        this.line(this.front("arrival", time, `edge at ${time}`).bold, "#5e150099", 0.8);
      }
    }
    if (earliest) this.line(earliest.bold, COLOURS.band, 1.6, { dash: [5, 4] });
    this.line(expected.bold, COLOURS.front, view.filled ? 2 : 1.4);
  }

  paintAreas() {
    const { places, step } = this.scene;
    const path = this.keep("places", 0, () => {
      const cells = new Path2D();
      for (const [x, y] of places.flatMap((place) => place.points)) {
        cells.rect(x - 0.5 / step, y - 0.5 / step, 1 / step, 1 / step);
      }
      return cells;
    });
    this.context.fillStyle = `${COLOURS.place}55`;
    this.context.fill(path);
  }

  // Where an agent is, between its last known position and its next; null before its first.
  position(agent, seconds) {
    const last = lastBy(agent.path, seconds);
    if (last < 0) return null;
    const [from, to] = [agent.path[last], agent.path[last + 1]];
    const activity = ACTIVITIES[agent.activities[lastBy(agent.activities, seconds)]?.[3]];
    const stands = !to || activity === "waiting" || activity === "reloading";
    const along = stands ? 0 : Math.max(seconds - from[0], 0) / (to[0] - from[0]);
    return [1, 2].map((axis) => from[axis] + (stands ? 0 : along * (to[axis] - from[axis])));
  }

  paintWork(seconds) {
    const [tracks, flights, line, drops] = [0, 1, 2, 3].map(() => new Path2D());
    let drop_m = 0;
    for (const agent of this.scene.agents) {
      const track = agent.flies ? flights : tracks;
      const passed = agent.path.slice(0, lastBy(agent.path, seconds) + 1);
      passed.forEach(([, x, y], i) => (i ? track.lineTo(x, y) : track.moveTo(x, y)));
      if (passed.length) track.lineTo(...this.position(agent, seconds));
      for (const [pieces, path] of [[agent.line, line], [agent.drops, drops]]) {
        for (const [time, x0, y0, x1, y1, width_m] of pieces) {
          if (time > seconds + 0.05) continue;
          path.moveTo(x0, y0);
          path.lineTo(x1 + 1e-3, y1);
          if (path === drops) drop_m = Math.max(drop_m, width_m);
        }
      }
    }
    this.line(flights, `${COLOURS.agent}38`, 1);
    this.line(tracks, `${COLOURS.agent}b0`, 1.2);
    this.line(drops, `${COLOURS.drop}c0`, Math.max(5, (drop_m / this.scene.sample_m) * this.frame.size));
    this.line(line, COLOURS.ink, 3.5, { halo: 2.5 });
  }

  pixel([x, y]) {
    return [this.frame.x + x * this.frame.size, this.frame.y + y * this.frame.size];
  }

  mark(at, shape, colour) {
    const { context } = this;
    const path = new Path2D(`M${this.pixel(at).join(" ")}${shape}z`);
    Object.assign(context, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 3.5 });
    context.stroke(path);
    context.fill(path);
    const [x, y] = this.pixel(at);
    this.labels.push([x - 6, y - 6, x + 6, y + 6]);
  }

  // A label that has no room on either side is left out.
  label(at, text, colour, size_px) {
    const { context } = this;
    const shown = text.length > 32 ? `${text.slice(0, 31)}…` : text;
    context.font = `600 ${size_px}px ${this.frame.font}`;
    const width = context.measureText(shown).width;
    const [x, y] = this.pixel(at);
    const box = [x + 11, x - 11 - width].map((left) => [left, y - 7, left + width, y + 7]).find((own) =>
      own[0] > 0 && own[2] < this.frame.width && !this.labels.some((other) =>
        own[0] < other[2] && other[0] < own[2] && own[1] < other[3] && other[1] < own[3]));
    if (!box) return;
    this.labels.push(box);
    Object.assign(context, { fillStyle: colour, strokeStyle: "#ffffffe8", lineWidth: 3.5, textBaseline: "middle" });
    context.strokeText(shown, box[0], y);
    context.fillText(shown, box[0], y);
  }

  paintMarks(seconds) {
    const { scene } = this;
    const [disc, triangle] = ["m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", "m0-8l7 13h-14"];
    const [diamond, cross] = ["m0-8l8 8-8 8-8-8", "m0-3l6-6 3 3-6 6 6 6-3 3-6-6-6 6-3-3 6-6-6-6 3-3"];
    const agents = scene.agents.map((agent) => [agent, this.position(agent, seconds)]).filter(([, at]) => at);
    for (const place of scene.places) this.mark(place.middle, diamond, COLOURS.place);
    for (const [agent, at] of agents) this.mark(at, agent.flies ? triangle : disc, COLOURS.agent);
    for (const { activities } of scene.agents) {
      const overrun = activities.find((row) => row[4] && row[0] <= seconds + 0.05);
      if (overrun) this.mark(scene.fromMap(overrun[1], overrun[2]), cross, COLOURS.ink);
    }
    for (const place of scene.places) this.label(place.middle, place.name, COLOURS.place, 14);
    for (const [agent, at] of agents.slice(0, 200)) this.label(at, agent.name, COLOURS.agent, 12);
  }
}
