"use strict";

// Text from the run reaches the page only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { run, pictures, statistics, forces } = data;
const lastFrame = Math.max(statistics.lastFrame, forces.lastFrame, pictures.at(-1) ?? 0);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function addRow(tableId, ...cells) {
  byId(tableId).append(element("tr", "", ...cells.map((cell) => element("td", "", cell))));
}

/** The index of the last of some rising numbers that is at most `limit`, or -1. */
function indexAtOrBefore(numbers, limit) {
  let low = -1;
  for (let high = numbers.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (numbers[middle] <= limit) low = middle;
    else high = middle;
  }
  return low;
}

function formatNumber(value, digits = 4) {
  if (value === undefined) return "–";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

const formatCount = (count) => count?.toLocaleString("en") ?? "–";

function formatDuration(seconds) {
  if (seconds >= 7200) return `${formatNumber(seconds / 3600, 3)} h`;
  if (seconds >= 120) return `${formatNumber(seconds / 60, 3)} min`;
  return seconds >= 1 ? `${formatNumber(seconds, 3)} s` : `${formatNumber(seconds * 1000, 3)} ms`;
}

/** 1, 2 or 5 times a power of ten, that cuts a length into at most `parts`. */
function roundStep(length, parts) {
  const power = 10 ** Math.floor(Math.log10(length / parts));
  return power * ([1, 2, 5].find((factor) => factor * power * parts >= length) ?? 10);
}

/** Curves over the whole run, with a cursor and the values under it. */
class Plot {
  static size = 1000; // of the drawing's own coordinates, which stretch to fit

  /** `columns` gives the table's column for each curve's label. */
  constructor(id, title, table, columns) {
    Object.assign(this, { figure: byId(id), title, table, columns, readouts: [], cursor: null });
  }

  /** `series` has one entry for each column of the table. */
  draw(series, textIfEmpty) {
    const curves = Object.entries(this.columns).map(([label, column]) => ({
      label,
      ...series[this.table.columns.indexOf(column)],
    }));
    this.figure.replaceChildren(byId("plot").content.cloneNode(true));
    this.figure.querySelector("h2").append(this.title);
    this.area = this.figure.querySelector(".area");
    this.cursor = this.figure.querySelector(".cursor");
    this.readouts = [];
    if (!curves.some((curve) => curve.frames?.length)) {
      this.area.replaceWith(element("p", "empty", textIfEmpty));
      return;
    }
    this.drawTimeAxis();
    const heightOf = this.drawValueAxis(curves);
    curves.forEach((curve, index) => this.drawCurve(curve, `curve-${index}`, heightOf));
    this.area.onpointerdown = (event) => {
      this.area.setPointerCapture(event.pointerId);
      this.dragTo(event);
    };
    this.area.onpointermove = (event) => this.area.hasPointerCapture(event.pointerId) && this.dragTo(event);
  }

  /** How far along the plot a frame lies, from 0 to 1. */
  static placeOf(frame) {
    return lastFrame > 0 ? frame / lastFrame : 0.5;
  }

  addShape(tag, attributes) {
    const drawing = this.area.querySelector("svg");
    const shape = document.createElementNS(drawing.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    drawing.append(shape);
  }

  addTick(kind, text, side, share) {
    const tick = element("span", `tick ${kind}`, text);
    tick.style[side] = `${100 * share}%`;
    this.area.append(tick);
  }

  drawTimeAxis() {
    const duration = lastFrame / run.fps;
    const step = duration > 0 ? roundStep(duration, 7) : 1;
    for (let index = 0; index <= duration / step + 1e-9; index++) {
      const share = Plot.placeOf(index * step * run.fps);
      this.addShape("line", { x1: share * Plot.size, x2: share * Plot.size, y1: 0, y2: Plot.size });
      this.addTick("time", `${formatNumber(index * step)} s`, "left", share);
    }
  }

  /** The axis always holds zero. Returns how far from the top a value lies, from 0 to 1. */
  drawValueAxis(curves) {
    const values = curves.flatMap((curve) => curve.values);
    const low = values.reduce((one, other) => Math.min(one, other), 0);
    const high = values.reduce((one, other) => Math.max(one, other), 0);
    const step = roundStep(high - low, 5) || 1;
    const bottom = Math.floor(low / step + 0.02);
    const top = Math.max(Math.ceil(high / step - 0.02), bottom + 1);
    const heightOf = (value) => (top - value / step) / (top - bottom);
    for (let index = bottom; index <= top; index++) {
      const share = heightOf(index * step);
      this.addShape("line", { x1: 0, x2: Plot.size, y1: share * Plot.size, y2: share * Plot.size });
      this.addTick("value", formatNumber(index * step), "top", share);
    }
    return heightOf;
  }

  drawCurve(curve, className, heightOf) {
    const points = curve.frames.map((frame, index) =>
      [Plot.placeOf(frame), heightOf(curve.values[index])].map((share) => (share * Plot.size).toFixed(2)),
    );
    const lone = points.length === 1;
    if (lone) points.push(points[0]);
    this.addShape("polyline", { class: lone ? `${className} lone` : className, points: points.join(" ") });
    const output = element("output", "");
    this.figure.querySelector(".keys").append(element("span", className, `● ${curve.label}`, output));
    this.readouts.push({ curve, output });
  }

  dragTo(event) {
    const box = this.area.getBoundingClientRect();
    scrubber.jumpTo(((event.clientX - box.left) / box.width) * lastFrame);
  }

  point(frame) {
    this.cursor.style.left = `${100 * Plot.placeOf(frame)}%`;
    for (const { curve, output } of this.readouts) {
      const index = frame > curve.frames.at(-1) ? -1 : indexAtOrBefore(curve.frames, frame);
      const earlier = index >= 0 && curve.frames[index] !== frame;
      output.value = (earlier ? "≈" : "") + formatNumber(curve.values[index]);
      output.title = earlier ? `The value in frame ${curve.frames[index]}` : "";
    }
  }
}

/** Shows the latest picture at or before a frame. It loads one at a time, so playing never outruns the disk. */
class Viewer {
  image = byId("picture");
  wanted = null;
  requested = null;
  loading = false;

  constructor() {
    this.image.onload = this.image.onerror = (event) => {
      this.loading = false;
      this.image.alt =
        event.type === "load" ? `Frame ${this.requested}` : `Cannot load ${this.image.getAttribute("src")}`;
      this.load();
    };
    this.image.hidden = pictures.length === 0;
    if (pictures.length > 0) return;
    byId("picture-note").textContent =
      run.formats.length === 0 ? "No pictures: the run wrote only tables." : "No pictures: the run has no frames.";
  }

  show(frame) {
    if (pictures.length === 0) return;
    this.wanted = pictures[Math.max(0, indexAtOrBefore(pictures, frame))];
    byId("picture-note").textContent = this.wanted === frame ? "" : `The picture is of frame ${this.wanted}.`;
    this.load();
  }

  load() {
    if (this.loading || this.wanted === this.requested) return;
    this.loading = true;
    this.requested = this.wanted;
    this.image.src = `preview/frame_${String(this.wanted).padStart(4, "0")}.png`;
  }
}

/** The present frame, and the slider, button, keys and address that change it. */
class Scrubber {
  frame = 0;
  animation = null;

  constructor(showFrame) {
    this.showFrame = showFrame;
    byId("slider").max = lastFrame;
    byId("slider").disabled = byId("play").disabled = byId("speed").disabled = lastFrame === 0;
    byId("slider").oninput = () => this.jumpTo(byId("slider").valueAsNumber);
    byId("play").onclick = () => this.toggle();
    this.offerSpeeds();
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("hashchange", () => this.followAddress());
  }

  /** Starts at real time, or slower if that would be over 60 pictures a second. */
  offerSpeeds() {
    const speeds = [0.001, 0.01, 0.1, 0.25, 1, 4, 16, 100];
    byId("speed").append(...speeds.map((speed) => new Option(`${speed}×`, speed)));
    const watchable = speeds.filter((speed) => speed <= 1 && speed * run.fps <= 60 * run.every);
    byId("speed").value = watchable.at(-1) ?? speeds[0];
  }

  followAddress() {
    this.jumpTo(Number(/^#frame=(\d+)$/.exec(location.hash)?.[1] ?? pictures[0] ?? 0));
  }

  show(frame) {
    this.frame = Math.min(Math.max(Math.round(frame), 0), lastFrame);
    byId("slider").value = this.frame;
    byId("position").value = `Frame ${this.frame} of ${lastFrame} · ${formatNumber(this.frame / run.fps, 6)} s`;
    this.showFrame(this.frame);
  }

  jumpTo(frame) {
    this.pause();
    this.show(frame);
  }

  pause() {
    cancelAnimationFrame(this.animation);
    this.animation = null;
    byId("play").textContent = "Play";
  }

  toggle() {
    if (this.animation !== null || lastFrame === 0) return this.pause();
    byId("play").textContent = "Pause";
    let place = this.frame;
    let before = null;
    const advance = (now) => {
      place = (place + ((now - (before ?? now)) / 1000) * run.fps * byId("speed").value) % (lastFrame + 1);
      before = now;
      this.show(Math.floor(place));
      this.animation = requestAnimationFrame(advance);
    };
    this.animation = requestAnimationFrame(advance);
  }

  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || event.target instanceof HTMLSelectElement) return;
    const stops = event.shiftKey ? [] : pictures;
    const targets = {
      ArrowLeft: stops[indexAtOrBefore(stops, this.frame - 1)] ?? this.frame - 1,
      ArrowRight: stops[indexAtOrBefore(stops, this.frame) + 1] ?? this.frame + 1,
      Home: 0,
      End: lastFrame,
    };
    if (event.key in targets) this.jumpTo(targets[event.key]);
    else if (event.key === " " && event.target !== byId("play")) this.toggle();
    else return;
    event.preventDefault();
  }
}

/** Lets a list choose whose curves some plots show. */
function connectChooser(id, table, plots, nameOfSum, textIfEmpty) {
  const sum = { name: nameOfSum, series: table.sums };
  const choices = table.members.length > 1 ? [sum, ...table.members] : table.members;
  const list = byId(id);
  choices.forEach((choice) => list.append(new Option(choice.name)));
  list.parentElement.hidden = choices.length === 0;
  list.onchange = () => {
    for (const plot of plots) {
      plot.draw(choices[list.selectedIndex]?.series ?? [], textIfEmpty);
      plot.point(scrubber.frame);
    }
  };
  list.onchange();
}

function showStatus() {
  const name = run.scene || "Run";
  document.title = `${name} · Pliant report`;
  byId("scene").textContent = name;
  byId("status").textContent = byId("status").className = run.status;
  byId("version").textContent = `Pliant ${run.version}`;
  byId("error").textContent = run.error;
  byId("error").hidden = !run.error;
  byId("movie").hidden = !data.movie;
  if (data.movie) byId("movie").href = data.movie;
  const unfinished = run.status === "running" && "The run was still going, or had been killed, when this was written.";
  for (const notice of [unfinished, statistics.problem, forces.problem]) {
    if (notice) byId("notices").append(element("p", "notice", notice));
  }
}

function showSummary() {
  const rows = {
    Frames: `${formatCount(run.frames)} of ${formatCount(run.framesRequested)}`,
    "Frame rate": `${formatNumber(run.fps, 6)} fps`,
    "Cell size": `${formatNumber(run.cellSize)} m`,
    "Back end": run.backend,
    Substeps: formatCount(run.steps),
    "Time stepping": formatDuration(run.seconds),
    Speed: run.seconds > 0 && `${formatNumber(run.particleSteps / run.seconds / 1e6, 3)} M particle-steps/s`,
    Formats: run.formats.join(", ") || "tables only",
    Colours: data.colors,
  };
  for (const [label, text] of Object.entries(rows)) {
    if (text) addRow("summary", label, text);
  }
}

function showStages() {
  const stages = [...run.stages].sort((one, other) => other.seconds - one.seconds);
  const total = stages.reduce((sum, stage) => sum + stage.seconds, 0) || 1;
  for (const { name, seconds } of stages) {
    const bar = element("div", "bar");
    bar.style.width = `${(100 * seconds) / (stages[0].seconds || 1)}%`;
    addRow("stages", name, bar, formatDuration(seconds), `${Math.round((100 * seconds) / total)}%`);
  }
  if (stages.length === 0) addRow("stages", "No stage has been timed.");
}

function showBodies() {
  for (const body of run.bodies) {
    const member = statistics.members.find(({ name }) => name === body.name);
    const last = (column) => member?.series[statistics.columns.indexOf(column)].values.at(-1);
    const swatch = element("span", "swatch");
    swatch.style.background = `rgb(${body.color.map((share) => 255 * share).join(" ")})`;
    const numbers = [formatNumber(body.spacing), formatCount(last("points")), formatNumber(last("mass"))];
    addRow("bodies", element("span", "", swatch, body.name), body.solver, ...numbers);
  }
}

const components = (stem) => ({ x: `${stem}_x`, y: `${stem}_y`, z: `${stem}_z` });
const energies = { kinetic: "kinetic_energy", elastic: "elastic_energy", sum: "energy" };
const bodyPlots = [
  new Plot("energy", "Energy, J", statistics, energies),
  new Plot("momentum", "Momentum, kg m/s", statistics, components("momentum")),
  new Plot("angular-momentum", "Angular momentum, kg m²/s", statistics, components("angular_momentum")),
];
const forcePlot = new Plot("force", "Force, N", forces, components("force"));
const viewer = new Viewer();
const scrubber = new Scrubber((frame) => {
  viewer.show(frame);
  for (const plot of [...bodyPlots, forcePlot]) plot.point(frame);
});

showStatus();
showSummary();
showStages();
showBodies();
connectChooser("body", statistics, bodyPlots, "All bodies", "stats.csv has no rows.");
connectChooser("collider", forces, [forcePlot], "All together", "No force was recorded on a collider or a grip.");
scrubber.followAddress();
