// The map and its controls. Leaflet's coordinates are the landscape's own metres.

const PLAY_MS = 12000;

const arrow = (degrees, colour, shape) =>
  svg("svg", { width: 26, height: 26, viewBox: "-13 -13 26 26", "aria-hidden": true },
    svg("path", { d: shape, fill: colour, transform: `rotate(${degrees})` }));

function describeCell(scene, x, y) {
  const { facts, layers, grid } = scene;
  const at = y * scene.columns + x;
  const seconds = (layer) => layers[layer][at] * scene.tick_s;
  const time = (layer) =>
    (layers[layer][at] < 0 ? `not by ${duration(scene.end_s)}` : moment(facts, seconds(layer)));
  const names = scene.isEnsemble ? ["5 % of runs", "Half of runs", "95 % of runs"] : ["Earliest", "Arrival", "Latest"];
  const fuel = layers.fuel && facts.fuels[layers.fuel[at]];
  const [column, row] = scene.cellOf(x, y);
  const burned = layers.arrival[at] >= 0;
  return el("div", { id: "cell" },
    pairs([
      fuel && ["Fuel", `${fuel.name ?? fuel.group} (${layers.fuel[at]})`],
      layers.probability && ["Burned in", el("b", `${percent(Math.max(layers.probability[at], 0) / 1e4)} of runs`)],
      layers.earliest && [names[0], time("earliest")],
      [names[1], [el("b", time("arrival")), burned && el("span.soft", ` = ${number(seconds("arrival"), 1)}\u00a0s`)]],
      layers.latest && [names[2], time("latest")],
      layers.flame && burned && ["Flame length", `${number(layers.flame[at] / 100, 2)} m`],
    ]),
    el("p.soft", `${scene.step > 1 ? "Nearest sampled cell: column" : "Column"} ${column}, row ${row}; `,
      `x\u00a0${number(grid.west_m + (column + 0.5) * grid.cell_m)}, `,
      `y\u00a0${number(grid.north_m - (row + 0.5) * grid.cell_m)}`));
}

function hintFor(scene) {
  const { step, facts } = scene;
  return [
    "Click a cell for its figures. With the keyboard, arrows pan, + and − zoom, and Enter reads the middle. ",
    step > 1 && el("b", `This fire is too large to show whole: one cell stands for each block of ${step} × ${step}. `,
      "A click gives that cell's own values, and areas before the end are estimates. The GeoTIFFs hold every cell. "),
    Math.abs(facts.north_deg) >= 3 && `Winds are measured from the top of the map, which is ${Math.abs(facts.north_deg)}° from true north. `,
    facts.no_ground && el("b", `Relief and fuels are not drawn, because the landscape could not be read: ${facts.no_ground}`),
  ];
}

class Viewer {
  constructor(onTime) {
    byId("viewer").hidden = false;
    this.onTime = onTime;
    this.slider = byId("time");
    this.map = L.map("map", {
      crs: L.CRS.Simple, center: [0, 0], zoom: 0, zoomSnap: 0, zoomAnimation: false, fadeAnimation: false,
      attributionControl: false, scrollWheelZoom: false,
    });
    L.control.scale({ maxWidth: 130 }).addTo(this.map);
    this.canvas = this.map.getPane("overlayPane").appendChild(el("canvas"));
    this.listen();
  }

  listen() {
    const { map } = this;
    map.on("move zoom resize", () => this.repaint());
    map.on("resize", () => this.moved || this.fit());
    map.on("click", (event) => this.inspect(event.latlng));
    map.on("popupclose", () => { this.picked = null; this.repaint(); });
    // The wheel scrolls the page until the reader turns to the map.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    for (const type of ["pointerdown", "keydown"]) {
      byId("map").addEventListener(type, () => { this.moved = true; }, true);
    }
    byId("map").addEventListener("keydown", (event) => {
      if (event.target !== byId("map")) return;
      if (event.key === "Enter") this.inspect(map.getCenter());
      else if (event.key.startsWith("Arrow")) map.closePopup(); // Leaflet does not pan under one
    });
    this.slider.addEventListener("input", () => { this.play(false); this.showTime(); });
    byId("play").addEventListener("click", () => this.play(!this.playing));
  }

  // A live page calls this again. It follows the newest time unless the reader has gone back.
  show(scene) {
    const follows = !this.scene || this.slider.value === this.slider.max;
    const step = follows ? scene.lastStep : Math.round(this.seconds / scene.timeStep_s);
    Object.assign(this, { scene, painter: new Painter(scene), views: viewsOf(scene) });
    Object.assign(this.slider, { max: scene.lastStep, value: step });
    this.seconds = scene.timeOf(step);
    if (!this.view) this.listViews();
    this.choose(this.view?.name);
    if (!this.moved) this.fit();
    fill("hint", hintFor(scene));
  }

  bounds([west, north, east, south]) {
    const { north_m, west_m, sample_m } = this.scene;
    return L.latLngBounds([north_m - south * sample_m, west_m + west * sample_m],
      [north_m - north * sample_m, west_m + east * sample_m]);
  }

  fit() {
    const { scene, map } = this;
    const [west, north, east, south] = scene.focus();
    const { x: width, y: height } = map.getSize();
    const whole_px = Math.min(width / scene.columns, height / scene.rows);
    const sample_px = Math.max(Math.min(width / (east - west), height / (south - north)), whole_px);
    if (!(sample_px > 0)) return;
    // As little as can be of what lies beyond the map is shown.
    const within = (middle, shown, all) =>
      (shown >= all ? all / 2 : Math.max(shown / 2, Math.min(middle, all - shown / 2)));
    const x = within((west + east) / 2, width / sample_px, scene.columns);
    const y = within((north + south) / 2, height / sample_px, scene.rows);
    const zoomFor = (px) => Math.log2(px / scene.sample_m);
    Object.assign(map.options, { minZoom: zoomFor(whole_px) - 1, maxZoom: zoomFor(Math.max(sample_px, 64)) });
    map.setView(this.bounds([x, y, x, y]).getCenter(), zoomFor(sample_px), { animate: false });
  }

  listViews() {
    fill("views", this.views.map(({ name }) => {
      const input = el("input", { type: "radio", name: "view", value: name });
      input.addEventListener("change", () => this.choose(name));
      return el("label", input, name);
    }));
  }

  choose(name) {
    this.view = this.views.find((view) => view.name === name) ?? this.views[0];
    for (const input of byId("views").querySelectorAll("input")) {
      input.checked = input.value === this.view.name;
      input.parentNode.classList.toggle("chosen", input.checked);
    }
    byId("player").hidden = Boolean(this.view.timeless);
    fill("legend", this.view.legend, markKeys(this.scene, this.view));
    this.showTime();
  }

  showTime() {
    const { scene } = this;
    const step = Number(this.slider.value);
    this.seconds = scene.timeOf(step);
    const { arrival, earliest, latest } = scene.areas;
    const size = arrival && `${scene.step > 1 && step < scene.lastStep ? "about " : ""}${hectares(arrival[step])}` +
      (earliest ? ` (${figure(latest[step])} to ${figure(earliest[step])})` : "");
    const when = moment(scene.facts, this.seconds);
    fill("clock", el("b", when), size && el("span.soft", size));
    this.slider.setAttribute("aria-valuetext", size ? `${when}, ${size}` : when);
    this.showCompass();
    this.onTime(this.seconds);
    this.repaint();
  }

  showCompass() {
    const { weather = [], wind_grids, north_deg } = this.scene.facts;
    const wind = weather[lastBy(weather, this.seconds)];
    fill("compass",
      wind && el("div", wind[2] > 0 && arrow(wind[5] + 180, COLOURS.band, "M0-13l8 11H2.5V13h-5V-2H-8z"),
        el("span", el("b", `${wind_grids ? "Mean wind" : "Wind"} ${number(wind[2])} km/h`), wind[2] > 0 ? `from ${compassPoint(wind[5])}` : "calm")),
      el("div", { role: "img", "aria-label": "North", style: "gap:0;padding-left:2px" },
        arrow(north_deg ?? 0, COLOURS.ink, "M0-12l7 23-7-5-7 5z"), el("b", north_deg === undefined ? "Grid N" : "N")));
  }

  play(playing) {
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.playback);
    if (!playing) return;
    const from = this.slider.value === this.slider.max ? 0 : this.slider.value / this.slider.max;
    const began = performance.now();
    const advance = () => {
      const share = from + (performance.now() - began) / PLAY_MS;
      this.slider.value = Math.floor(Math.min(share, 1) * this.slider.max);
      this.showTime();
      if (share < 1) this.playback = requestAnimationFrame(advance);
      else this.play(false);
    };
    advance();
  }

  inspect(point) {
    const { scene, map } = this;
    const [x, y] = scene.fromMap(point.lng, point.lat).map(Math.floor);
    if (!scene.holds([x, y])) return;
    const content = describeCell(scene, x, y);
    const centre = this.bounds([x, y, x + 1, y + 1]).getCenter();
    const width = Math.min(320, map.getSize().x - 60);
    L.popup({ minWidth: width, maxWidth: width })
      .setLatLng(centre).setContent(content).openOn(map);
    byId("spoken").textContent = content.innerText;
    this.picked = centre;
    this.repaint();
  }

  repaint() {
    this.pending ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    this.pending = null;
    const { map, canvas, scene, picked } = this;
    const size = map.getSize();
    const density = Math.min(devicePixelRatio, 2);
    Object.assign(canvas, { width: size.x * density, height: size.y * density });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px`, position: "absolute" });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const context = canvas.getContext("2d");
    context.scale(density, density);
    const corner = map.project([scene.north_m, scene.west_m]).subtract(map.getPixelBounds().min);
    const frame = {
      ...corner, size: scene.sample_m * 2 ** map.getZoom(), width: size.x,
      font: getComputedStyle(document.body).fontFamily,
    };
    this.painter.paint(context, frame, this.view, this.seconds,
      picked && scene.fromMap(picked.lng, picked.lat).map(Math.floor));
    document.body.dataset.drawn = `${this.view.name} at ${this.seconds}`;
  }
}
