// The swarm player. Python computes a run; this file only draws it and plays it back.
// player.py describes the data. A point is [heat, power] throughout.

const FLOOR = 1e-6; // where log scales and the close-up stop, for a plant in MW and dollars
const TRAIL = 3; // iterations
const SECONDS_A_RUN = 20; // at normal speed, within the rates below
const RATES = [3, 10]; // iterations a second
const REST = 1500; // milliseconds on the last iteration, before the run repeats
const SPEEDS = [0.25, 0.5, 1, 2, 4];
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const HINT =
  "Click a particle to see its pulls. Keys, once the picture is clicked: " +
  "space plays, ← → step, + − speed, N next particle, Z close-up, Esc lets go.";

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const mix = (a, b, share) => a + (b - a) * share;
const between = (a, b, share) => [mix(a[0], b[0], share), mix(a[1], b[1], share)];
const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
const range = (count) => Array.from({ length: count }, (_, i) => i);
const fixed = (x, decimals) => x.toFixed(decimals).replace(/^-(0\.?0*)$/, "$1");

/** A number to a few figures, such as 0.012 or 1.2e−5. */
function brief(x, figures = 2) {
  const rounded = Number(x.toPrecision(figures));
  return (rounded && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded)).replaceAll("-", "−");
}

/** A tick's value, such as 150, or 150k where the noughts would not fit. */
const compact = (x) => (Math.abs(x) < 1e4 ? brief(x, 4) : COMPACT.format(x).replace("K", "k").replace("-", "−"));

/** A power of ten, such as 0.01 or 10⁻⁶. */
function decade(x) {
  const power = Math.round(Math.log10(x));
  return power >= -2 && power <= 3 ? brief(x) : `10${String(power).replace(/./g, (c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻")}`;
}

/** How many decimals show numbers that are `factor` times their usual size. */
const decimalsFor = (usual, factor) => Math.max(usual - Math.round(Math.log10(factor)), 0);

// ---------------------------------------------------------------------------------------------
// Reading a flight

/** Copy bytes into a typed array; the copy also aligns them. */
function unpack(view, Kind = Float32Array) {
  return new Kind(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
}

class Flight {
  constructor(data, panels) {
    Object.assign(this, data);
    // A reader's own swarm comes with no equation, pulls or own bests.
    for (const key of ["positions", "ownBests", "swarmBest", "pulls", "inertia", "cognitive", "social", "dispatches", "gap", "spread"]) {
      this[key] = data[key] && unpack(data[key]);
    }
    this.costs = unpack(data.costs, Float64Array);
    this.feasible = unpack(data.feasible, Uint8Array);
    this.panels = panels;
    this.finest = FLOOR * data.scale.output;
    this.reaches = new Map();
  }

  pair(values, row, panel) {
    const at = (row * this.panels.length + panel) * 2;
    return [values[at], values[at + 1]];
  }

  point(values, row, panel) {
    return add(this.pair(values, row, panel), this.origin[panel]);
  }

  position(step, particle, panel) {
    return this.point(this.positions, step * this.particles + particle, panel);
  }

  /** Between iterations a particle glides in a straight line. */
  glide(time, particle, panel) {
    const from = this.position(Math.floor(time), particle, panel);
    return between(from, this.position(Math.ceil(time), particle, panel), time % 1);
  }

  best(step, panel) {
    return this.point(this.swarmBest, step, panel);
  }

  isFeasible(time, particle) {
    return this.feasible[Math.round(time) * this.particles + particle] === 1;
  }

  /** The five points that the four arrows join, head to tail, in the move that ends at `step`. */
  chain(step, particle, panel) {
    const points = [this.position(step - 1, particle, panel)];
    for (const term of [0, 1, 2]) {
      const row = (step * 3 + term) * this.particles + particle;
      points.push(add(points[term], this.pair(this.pulls, row, panel)));
    }
    return [...points, this.position(step, particle, panel)];
  }

  /** The log of how far most particles are from the swarm's best, as a share of the panel. */
  reach(step, panel) {
    const key = step * this.panels.length + panel;
    if (!this.reaches.has(key)) {
      const [left, right, bottom, top] = this.panels[panel].frame;
      const [heat, power] = this.best(step, panel);
      const distances = range(this.particles)
        .map((particle) => this.position(step, particle, panel))
        .map(([h, p]) => Math.max(Math.abs(h - heat) / (right - left), Math.abs(p - power) / (top - bottom)))
        .sort((a, b) => a - b);
      const most = distances[Math.floor(0.8 * this.particles)];
      this.reaches.set(key, Math.log(Math.max(1.4 * most, this.finest / (right - left) / 2)));
    }
    return this.reaches.get(key);
  }

  /** The frame of the close-up. It follows the swarm, or the chosen particle's arrows. */
  closeUp(time, chosen, panel) {
    const [left, right, bottom, top] = this.panels[panel].frame;
    const [width, height] = [right - left, top - bottom];
    const [before, after] = [Math.floor(time), Math.ceil(time)];
    let centre, share;
    if (chosen !== null && after > 0) {
      const chain = this.chain(after, chosen, panel);
      const [low, high] = [Math.min, Math.max].map((end) => [0, 1].map((i) => end(...chain.map((p) => p[i]))));
      centre = between(low, high, 0.5);
      share = Math.max(0.75 * (high[0] - low[0]) / width, 0.75 * (high[1] - low[1]) / height, this.finest / width / 2);
    } else {
      // Averaging over neighbouring iterations keeps the zoom from pumping.
      const smooth = (step) =>
        [-2, -1, 0, 1].reduce((sum, k) => sum + this.reach(clamp(step + k, 0, this.iterations), panel), 0) / 4;
      centre = between(this.best(before, panel), this.best(after, panel), time % 1);
      share = Math.min(Math.exp(mix(smooth(before), smooth(after), time % 1)), 0.3);
    }
    return [centre[0] - share * width, centre[0] + share * width, centre[1] - share * height, centre[1] + share * height];
  }
}

// ---------------------------------------------------------------------------------------------
// Drawing tools

/** A slide or a full screen shows the player larger than it is laid out. */
function enlargement({ parentElement: holder }) {
  return Math.round((50 * holder.getBoundingClientRect().width) / holder.clientWidth) / 50 || 1;
}

/** Match a canvas to its size on screen, clear it, and return a pen for it. */
function penFor(canvas, theme) {
  const { clientWidth: width, clientHeight: height } = canvas.parentElement;
  const ratio = (window.devicePixelRatio || 1) * enlargement(canvas);
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` }); // whole pixels stay sharp
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineJoin = context.lineCap = "round";

  const trace = (paths, closed) => {
    context.beginPath();
    for (const path of paths) {
      path.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
      if (closed) context.closePath();
    }
  };
  return {
    width,
    height,
    theme,
    stroke(paths, colour, { width = 1, alpha = 1, dash = [], closed = false } = {}) {
      trace(paths, closed);
      Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
      context.setLineDash(dash);
      context.stroke();
    },
    fill(paths, colour, alpha = 1) {
      trace(paths, true);
      Object.assign(context, { fillStyle: colour, globalAlpha: alpha });
      context.fill("evenodd");
    },
    dot([x, y], radius, colour, rim = theme.paper) {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: colour, strokeStyle: rim, lineWidth: 1, globalAlpha: 1 });
      context.setLineDash([]);
      context.fill();
      context.stroke();
    },
    text(text, [x, y], { colour = theme.muted, size = 11, align = "center", bold, halo, upright } = {}) {
      context.save();
      context.translate(x, y);
      if (upright) context.rotate(-Math.PI / 2);
      context.font = `${bold ? 600 : 400} ${size}px ${theme.font}`;
      Object.assign(context, { textAlign: align, textBaseline: "middle", globalAlpha: 1, lineWidth: 3 });
      Object.assign(context, { fillStyle: colour, strokeStyle: theme.paper });
      context.setLineDash([]);
      if (halo) context.strokeText(text, 0, 0);
      context.fillText(text, 0, 0);
      const { width } = context.measureText(text);
      context.restore();
      return width;
    },
    within(outline, draw) {
      context.save();
      trace([outline], true);
      context.clip();
      draw();
      context.restore();
    },
  };
}

/** A box on the canvas that shows a frame of the (heat, power) plane. */
function viewOf(box, frame) {
  const [x, y, width, height] = box;
  const [left, right, bottom, top] = frame;
  return {
    box,
    frame,
    outline: [[x, y], [x + width, y], [x + width, y + height], [x, y + height]],
    to: ([h, p]) => [x + ((h - left) / (right - left)) * width, y + ((top - p) / (top - bottom)) * height],
    holds: ([px, py]) => px >= x && px <= x + width && py >= y && py <= y + height,
  };
}

/** Cut a polygon down to a view. A canvas loses precision on points a million pixels away. */
function cropped(points, { box: [x, y, width, height] }) {
  for (const [axis, sign, limit] of [[0, 1, x - 9], [0, -1, x + width + 9], [1, 1, y - 9], [1, -1, y + height + 9]]) {
    points = points.flatMap((point, i) => {
      const next = points[(i + 1) % points.length];
      const [here, there] = [sign * (point[axis] - limit), sign * (next[axis] - limit)];
      const crossing = here * there < 0 ? [between(point, next, here / (here - there))] : [];
      return here >= 0 ? [point, ...crossing] : crossing;
    });
  }
  return points;
}

/** The corners of a regular polygon, or of a star if `inner` is given. */
function spikes([x, y], count, radius, { turn = -Math.PI / 2, inner } = {}) {
  const corners = inner ? 2 * count : count;
  return range(corners).map((i) => {
    const [angle, length] = [turn + (2 * Math.PI * i) / corners, inner && i % 2 ? inner : radius];
    return [x + length * Math.cos(angle), y + length * Math.sin(angle)];
  });
}

function ticks(low, high, most) {
  const size = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = size * [1, 2, 2.5, 5, 10].find((k) => (high - low) / (k * size) <= most);
  const first = Math.ceil(low / step);
  return range(Math.floor(high / step) - first + 1).map((i) => (first + i) * step);
}

// ---------------------------------------------------------------------------------------------
// A cogeneration unit's panel

function drawRegion(pen, view, panel, labelled) {
  const colour = pen.theme.lift(panel.colour);
  const outline = cropped(panel.corners.map(view.to), view);
  const zoom = (panel.frame[1] - panel.frame[0]) / (view.frame[1] - view.frame[0]);
  const place = (paths) => paths.map((path) => path.map(view.to));
  pen.fill([outline], colour, 0.07);
  pen.within(outline, () => {
    for (const contour of panel.contours) {
      pen.fill(place(contour.dearer).map((ring) => cropped(ring, view)), colour, 0.055);
      if (zoom < 50) pen.stroke(place(contour.lines), colour, { alpha: 0.45, width: 0.8 });
    }
  });
  pen.stroke([outline], colour, { width: 2, closed: true });
  for (const { cost, at } of labelled ? panel.contours : []) pen.text(compact(cost), view.to(at), { size: 10.5 });
}

function drawTrails(pen, view, index, { flight, time }, colour) {
  const pieces = 2 * TRAIL;
  // The cuts fall on half iterations, so a trail bends where its particle did.
  const cut = (k) => clamp(k ? Math.ceil(2 * time - k) / 2 : time, 0, time);
  for (const k of range(pieces)) {
    const paths = range(flight.particles).map((particle) =>
      [cut(k), cut(k + 1)].map((moment) => view.to(flight.glide(moment, particle, index))),
    );
    const age = (time - cut(k)) / TRAIL;
    const alpha = 0.45 * (1 - age) ** 2 * Math.min(1, Math.sqrt(30 / flight.particles));
    pen.stroke(paths, colour, { width: 1.8 - age, alpha });
  }
}

/** Draw the particles, and return where each visible one is, for clicks. */
function drawParticles(pen, view, index, { flight, time }, colour, size) {
  const [x, y, width, height] = view.box;
  return range(flight.particles).map((particle) => {
    const at = view.to(flight.glide(time, particle, index));
    const feasible = flight.isFeasible(time, particle);
    if (!view.holds(at)) {
      const edge = [clamp(at[0], x + size + 1, x + width - size - 1), clamp(at[1], y + size + 1, y + height - size - 1)];
      const turn = Math.atan2(at[1] - edge[1], at[0] - edge[0]);
      const [tip, , left, right] = spikes(edge, 5, size + 1.5, { turn });
      pen.fill([[tip, left, right]], feasible ? colour : pen.theme.wrong, 0.85);
      return { particle, at: edge };
    }
    if (feasible) {
      pen.dot(at, size, colour);
    } else {
      const [a, b, c, d] = spikes(at, 4, size + 0.3, { turn: Math.PI / 4 });
      pen.stroke([[a, c], [b, d]], pen.theme.wrong, { width: size / 2.2 });
    }
    return { particle, at };
  });
}

function drawArrows(pen, view, index, { flight, time, chosen }, labelled) {
  const step = Math.ceil(time);
  const { theme } = pen;
  if (step > 0) {
    const chain = flight.chain(step, chosen, index).map(view.to);
    const ownBest = view.to(flight.point(flight.ownBests, (step - 1) * flight.particles + chosen, index));
    const swarmBest = view.to(flight.best(step - 1, index));
    pen.stroke([[chain[0], ownBest]], theme.pulls[1], { dash: [1, 4] });
    if (flight.equation.leader === "swarm's best") pen.stroke([[chain[0], swarmBest]], theme.pulls[2], { dash: [1, 4] });
    pen.stroke([spikes(ownBest, 4, 5, { turn: Math.PI / 4 })], theme.pulls[1], { width: 2, closed: true });
    pen.stroke([[chain[0], chain[4]]], theme.ink, { alpha: 0.5 });
    const arrows = [3, 2, 1, 0].map((term) => {
      const [from, to] = [chain[term], chain[term + 1]];
      return { term, from, to, length: Math.hypot(to[0] - from[0], to[1] - from[1]), turn: Math.atan2(to[1] - from[1], to[0] - from[0]) };
    });
    for (const { term, from, to, length, turn } of arrows.filter(({ length }) => length >= 1)) {
      const head = Math.min(labelled ? 10 : 7, length);
      const back = (angle) => [to[0] - head * Math.cos(turn + angle), to[1] - head * Math.sin(turn + angle)];
      const shaft = [[from, between(to, back(0), 0.7)]];
      pen.stroke(shaft, theme.paper, { width: 4.5, alpha: 0.7 });
      pen.stroke(shaft, theme.pulls[term], { width: 2.4, dash: term === 3 ? [4, 4] : [] });
      pen.fill([[to, back(0.42), back(-0.42)]], theme.pulls[term]);
    }
    for (const { term, from, to, turn } of arrows.filter(({ length }) => length > 16)) {
      const at = add(between(from, to, 0.5), [9 * Math.sin(turn), -9 * Math.cos(turn)]);
      pen.text(String(term + 1), at, { colour: theme.pulls[term], bold: true, halo: true, size: 12 });
    }
    pen.dot(chain[0], 3, theme.paper, theme.ink);
  }
  const ring = spikes(view.to(flight.glide(time, chosen, index)), 24, labelled ? 7.5 : 5.5);
  pen.stroke([ring], theme.ink, { width: 1.8, closed: true });
}

function drawView(pen, view, panel, index, state, large) {
  const { flight, time, chosen } = state;
  const { theme } = pen;
  let spots = [];
  pen.within(view.outline, () => {
    drawRegion(pen, view, panel, large && pen.width > 200 && view.frame === panel.frame);
    if (!flight) return;
    const colour = theme.lift(flight.colour);
    if (chosen === null) drawTrails(pen, view, index, state, colour);
    const size = (large ? 4.2 : 2.8) * (flight.particles > 80 ? 0.75 : 1);
    spots = drawParticles(pen, view, index, state, colour, size);
    if (chosen !== null) pen.fill([view.outline], theme.paper, 0.4); // the arrows come forward
    if (flight.optimum) {
      const star = spikes(view.to(flight.optimum[index]), 5, large ? 9 : 6.5, { inner: large ? 4 : 3 });
      pen.fill([star], theme.optimum);
      pen.stroke([star], "#1f2430", { closed: true });
    }
    const diamond = spikes(view.to(flight.best(Math.floor(time), index)), 4, large ? 11 : 8);
    pen.stroke([diamond], theme.ink, { width: 1.6, closed: true });
    if (chosen !== null) drawArrows(pen, view, index, state, large);
  });
  return spots;
}

function drawAxes(pen, view, zoomed, scale) {
  const [x, y, width, height] = view.box;
  const [left, right, bottom, top] = view.frame;
  // Close up, the digits would not fit, so the ticks count from the middle of the picture.
  const [heat0, power0] = zoomed ? [(left + right) / 2, (bottom + top) / 2] : [0, 0];
  const name = (value) => (zoomed && value > 0 ? "+" : "") + compact(value);
  for (const heat of ticks(left - heat0, right - heat0, zoomed || width < 150 ? 4 : 6)) {
    const [at] = view.to([heat0 + heat, 0]);
    pen.stroke([[[at, y], [at, y + height]]], pen.theme.faint, { alpha: 0.6 });
    pen.text(name(heat), [at, y + height + 10]);
  }
  for (const power of ticks(bottom - power0, top - power0, zoomed || scale.output < 1 ? 4 : 6)) {
    const [, at] = view.to([0, power0 + power]);
    pen.stroke([[[x, at], [x + width, at]]], pen.theme.faint, { alpha: 0.6 });
    pen.text(name(power), [x - 3, at], { align: "right", size: zoomed ? 9.5 : 11 });
  }
  pen.stroke([[[x, y], [x, y + height], [x + width, y + height]]], pen.theme.muted);
  const from = (value) => (zoomed ? `, from ${fixed(value, decimalsFor(3, scale.output))}` : "");
  pen.text(`Heat, MWth${from(heat0)}`, [x + width / 2, y + height + 24], { size: 12 });
  pen.text(`Power, MW${from(power0)}`, [7, y + height / 2], { size: 12, upright: true });
}

/** Draw the whole region with the close-up as an inset, or the other way round. */
function drawPanel(pen, panel, index, state) {
  const { flight, time, chosen } = state;
  const { theme } = pen;
  const box = [42, 20, pen.width - 50, pen.height - 52];
  const [wide, high] = [Math.round(box[2] * 0.37), Math.round(box[3] * 0.35)];
  const corner = [box[0] + box[2] - wide - 1, box[1] + box[3] - high - 4, wide, high];
  const close = flight && flight.closeUp(time, chosen, index);
  const zoomed = Boolean(state.zoomed && flight);
  const main = viewOf(box, zoomed ? close : panel.frame);

  const indent = pen.text(panel.name, [box[0], 9], { align: "left", size: 14, bold: true, colour: theme.lift(panel.colour) });
  const roomy = pen.width > 200;
  pen.text(zoomed ? "close up" : roomy ? "contours: cost in $/h" : "", [box[0] + indent + 8, 10], { align: "left" });
  drawAxes(pen, main, zoomed, state.scale);
  let spots = drawView(pen, main, panel, index, state, true);
  // While the swarm is still wide, an inset would magnify little and hide a part of the region.
  const wholeWidth = panel.frame[1] - panel.frame[0];
  if (!flight || (!zoomed && chosen === null && close[1] - close[0] > 0.3 * wholeWidth)) return spots;

  const inset = viewOf(corner, zoomed ? panel.frame : close);
  const markCloseUp = (view) => {
    const [[x0, y0], [x1, y1]] = [view.to([close[0], close[3]]), view.to([close[1], close[2]])];
    const lens = viewOf([x0, y0, x1 - x0, y1 - y0], close).outline;
    pen.within(view.outline, () => pen.stroke([lens], theme.muted, { closed: true, dash: [3, 3], alpha: 0.7 }));
  };
  if (!zoomed) markCloseUp(main);
  pen.fill([inset.outline], theme.paper);
  spots = spots.filter(({ at }) => !inset.holds(at)).concat(drawView(pen, inset, panel, index, state, false));
  if (zoomed) markCloseUp(inset);
  pen.stroke([inset.outline], theme.muted, { closed: true });
  const caption = zoomed ? "whole region" : `↔ ${brief(close[1] - close[0])}${roomy ? " MWth" : ""}`;
  pen.fill([viewOf([corner[0] + 1, corner[1] + high - 14, wide - 2, 13], close).outline], theme.paper, 0.75);
  pen.text(caption, [corner[0] + wide - 2, corner[1] + high - 7], { align: "right", size: 10.5 });
  return spots;
}

// ---------------------------------------------------------------------------------------------
// The gap and the spread, by iteration

function drawChart(pen, key, { flight, band, pins, time, scale }, lowest) {
  const { theme } = pen;
  const isGap = key === "gap";
  const last = Math.max(flight?.iterations ?? 1, ...pins.map((pin) => pin[key].length - 1));
  const factor = isGap ? scale.money : scale.output;
  const highest = (flight?.[key] ?? []).reduce((most, value) => (value > most ? value : most), factor);
  const top = Math.max(isGap ? 4 : 2.6, Math.log10(highest / factor)); // a swarm that flies apart stays on the chart
  const box = [34, 18, pen.width - 48, pen.height - (lowest ? 36 : 28)];
  const view = viewOf(box, [0, last, Math.log10(FLOOR), top]);
  const at = (step, value) => view.to([step, Math.min(Math.log10(Math.max(value / factor, FLOOR)), top)]);
  const curve = (values) => Array.from(values, (value, step) => at(step, value)).filter(([, y]) => !Number.isNaN(y));
  const level = (value) => [[at(0, value), at(last, value)]];

  const title = isGap ? `Gap to the ${flight?.target ?? "optimum"}, $/h` : "Spread of the swarm, MW";
  pen.text(title, [0, 8], { align: "left", size: 12, colour: theme.ink });
  for (const value of [FLOOR, 1, top > 3.5 ? 1e3 : 1e-3].map((tick) => tick * factor)) {
    pen.stroke(level(value), theme.faint);
    pen.text(decade(value), add(at(0, value), [-4, 0]), { align: "right" });
  }
  if (!flight) return;
  if (lowest) {
    const below = box[1] + box[3] + 10;
    for (const step of ticks(0, last, 4).slice(1)) pen.text(brief(step, 4), [at(step, 1)[0], below]);
    pen.text("iteration", [box[0] - 12, below], { align: "left" });
  }

  const colour = theme.lift(flight.colour);
  for (const [low, high] of band ? [[0, 3], [1, 2]] : []) {
    pen.fill([[...curve(band[key][low]), ...curve(band[key][high]).reverse()]], colour, 0.15);
  }
  if (isGap) {
    pen.stroke(level(flight.reached), theme.muted, { dash: [2, 4] });
    pen.text(decade(flight.reached), add(at(0, flight.reached), [-4, 0]), { align: "right" });
  }
  for (const pin of pins) {
    const points = curve(pin[key]);
    pen.stroke([points], theme.ink, { width: 1.2, alpha: 0.75, dash: [[5, 3], [1, 3], [8, 3, 1, 3]][pin.look] });
    const spot = points[Math.floor((points.length - 1) * (0.55 + 0.15 * pin.look))];
    if (spot) pen.text(pin.name, spot, { colour: theme.ink, bold: true, halo: true, size: 12 });
  }
  const [step, [now]] = [Math.floor(time), at(time, 1)];
  const value = flight[key][step];
  pen.stroke([curve(flight[key])], colour, { width: 1.6, alpha: 0.55 });
  pen.stroke([curve(flight[key].subarray(0, step + 1))], colour, { width: 2.4 });
  pen.stroke([[[now, box[1]], [now, box[1] + box[3]]]], theme.muted, { alpha: 0.6 });
  if (!Number.isNaN(value)) pen.dot(at(step, value), 3.5, colour);
  const reading = Number.isNaN(value) ? "nothing feasible" : value < FLOOR * factor ? `below ${decade(FLOOR * factor)}` : brief(value, 3);
  pen.text(reading, [pen.width - 2, 8], { align: "right", size: 12, bold: true, colour: Number.isNaN(value) ? theme.wrong : colour });
}

// ---------------------------------------------------------------------------------------------
// Text around the pictures. Names come from readers' files, so they are only ever set as text.

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function equationParts({ flight, time, chosen, watched }) {
  const { number, constriction, leader, cauchy, correction } = flight.equation;
  const step = Math.max(Math.ceil(time), 1);
  const chain = chosen !== null && time > 0 ? flight.chain(step, chosen, watched) : null;
  const signed = (x) => (Math.abs(x) < 1e-9 * flight.scale.output ? "0" : (x > 0 ? "+" : "") + brief(x));
  const plain = (text, caption = "") => element("span", {}, text, element("small", {}, caption));
  const term = (pull, text, caption) => {
    const [heat, power] = chain ? [0, 1].map((i) => signed(chain[pull][i] - chain[pull - 1][i])) : [];
    const note = `${pull}: ${chain ? `${power}, ${heat}` : caption}`;
    return element("span", { "data-pull": pull }, text, element("small", {}, note));
  };
  return [
    plain("Y ←", `eq. ${number}`),
    plain(fixed(constriction, 2), "TF"),
    plain("× ("),
    term(1, `${fixed(flight.inertia[step], 2)}·Y`, "inertia, IW·Y"),
    plain("+"),
    term(2, `${brief(flight.cognitive[step], 3)}·rd·${cauchy ? "CD·" : ""}(own best − X)`, `own best${cauchy ? `; ${cauchy}` : ""}`),
    plain("+"),
    term(3, `${brief(flight.social[step], 3)}·rd·(${leader} − X)`, leader),
    plain("),"),
    plain("X ← X + Y +", "eq. 18"),
    term(4, "correction", correction),
  ];
}

function dispatchParts(units, { flight, time }) {
  const step = Math.floor(time);
  const cost = flight.costs[step];
  const feasible = !Number.isNaN(cost);
  const decimals = decimalsFor(units.length > 6 ? 0 : units.length > 4 ? 1 : 2, flight.scale.output);
  const row = (label, column, absent) =>
    element("tr", {}, element("th", { scope: "row" }, label), ...units.map(({ kind }, unit) =>
      element("td", {}, kind === absent ? "" : fixed(flight.dispatches[(step * units.length + unit) * 2 + column], decimals)),
    ));
  const heading = feasible ? `Best so far: ${fixed(cost, decimalsFor(4, flight.scale.money))} $/h` : "Best so far: NOT FEASIBLE";
  const names = element("tr", {}, element("th"), ...units.map(({ name }) => element("th", { scope: "col" }, name)));
  return [
    element("div", { class: "chped-best", "data-feasible": feasible }, heading),
    element("table", {}, names, row("MW", 0, "heat"), row("MWth", 1, "power")),
  ];
}

const ICONS = {
  start: "M1 1h2v10H1zM11 1v10L4 6z",
  back: "M8.5 0l1.5 1.5L5.5 6 10 10.5 8.5 12l-6-6z",
  play: "M2 0l10 6-10 6z",
  pause: "M2 1h3v10H2zM7 1h3v10H7z",
  forward: "M3.5 0L2 1.5 6.5 6 2 10.5 3.5 12l6-6z",
};
const svg = (shape) => `<svg viewBox="0 0 12 12" aria-hidden="true">${shape}</svg>`;
const icon = (name) => svg(`<path d="${ICONS[name]}"/>`);
const LEGEND = [
  ['<circle cx="6" cy="6" r="4" fill="var(--swarm)"/>', "feasible"],
  ['<path d="M2 2l8 8M2 10l8-8" stroke="var(--wrong)" stroke-width="2"/>', "infeasible"],
  ['<path d="M0 6l10-4v8z" fill="var(--wrong)"/>', "off panel"],
  ['<path d="M6 1l5 5-5 5-5-5z" fill="none" stroke="var(--ink)" stroke-width="1.4"/>', "swarm's best"],
  [`<polygon points="${spikes([6, 6.5], 5, 6, { inner: 2.7 }).join(" ")}" fill="var(--optimum)" stroke="#1f2430" stroke-width=".7"/>`, "optimum"],
];

// ---------------------------------------------------------------------------------------------
// The player

function readTheme(root) {
  const style = getComputedStyle(root);
  const value = (name) => style.getPropertyValue(`--${name}`).trim();
  const lift = Number(value("lift"));
  return {
    ...Object.fromEntries(["paper", "ink", "muted", "faint", "wrong", "optimum"].map((name) => [name, value(name)])),
    pulls: [1, 2, 3, 4].map((pull) => value(`pull-${pull}`)),
    font: style.fontFamily,
    lift: (hex) => `rgb(${[1, 3, 5].map((i) => Math.round(mix(parseInt(hex.slice(i, i + 2), 16), 255, lift)))})`,
  };
}

function buildPage(scene) {
  const canvas = (label) => element("canvas", { role: "img", "aria-label": label });
  const div = (name, ...children) => element("div", { class: `chped-${name}` }, ...children);
  const button = (label, key) => element("button", { type: "button", "aria-label": label, title: `${label} (${key})` });
  const page = {
    panels: scene.panels.map(({ name }) => canvas(`The swarm in the region of ${name}`)),
    gap: canvas("The gap to the optimum, by iteration"),
    spread: canvas("The spread of the swarm, by iteration"),
    ...Object.fromEntries(["equation", "verdict", "dispatch", "counter", "legend", "message", "pins"].map((name) => [name, div(name)])),
    start: button("Back to the start", "Home"),
    back: button("Step back", "←"),
    play: button("Play", "space"),
    forward: button("Step forward", "→"),
    zoom: button("Close-up", "Z"),
    scrub: element("input", { type: "range", min: 0, step: 1, "aria-label": "Iteration" }),
    speed: element("select", { "aria-label": "Speed", title: "Speed (+ and −)" }, ...SPEEDS.map((speed) => element("option", { value: speed }, `${speed}×`))),
  };
  for (const name of ["start", "back", "forward"]) page[name].innerHTML = icon(name);
  page.zoom.textContent = "Close-up";
  page.speed.value = 1;
  page.legend.innerHTML = LEGEND.map(([shape, text]) => `<span>${svg(shape)}${text}</span>`).join("");
  page.message.setAttribute("role", "status");
  page.root = element(
    "div",
    { class: "chped-player chped-picture", "data-layout": scene.layout, tabindex: 0, role: "group", "aria-label": "Swarm player" },
    scene.title ? div("name", scene.title) : "",
    page.equation,
    div("stage", ...page.panels.map((panel) => div("panel", panel)),
      div("side", page.verdict, div("chart chped-gap", page.gap), div("chart chped-spread", page.spread), page.dispatch)),
    div("transport", page.start, page.back, page.play, page.forward, page.scrub, page.counter, page.speed, page.zoom, page.legend),
    page.message,
    page.pins,
  );
  return page;
}

/** Put a player in `host`. It needs nothing from Jupyter, so a plain web page can use it too. */
function createPlayer(host, scene) {
  const page = buildPage(scene);
  const { root } = page;
  const stillness = matchMedia("(prefers-reduced-motion: reduce)");
  const state = {
    flight: null, band: null, pins: [], message: {}, scale: { output: 1, money: 1 },
    time: 0, playing: !stillness.matches, chosen: null, watched: 0, zoomed: false,
  };
  let [spots, visible, request, previous, rested, written] = [[], false, 0, null, 0, null];

  /** Rewrite the text, which changes once an iteration, not once a frame. */
  function write(theme) {
    const { flight, band, message, time, playing, chosen, watched, zoomed } = state;
    const step = Math.ceil(time);
    if (written === `${Math.floor(time)} ${step}`) return;
    written = `${Math.floor(time)} ${step}`;
    page.equation.replaceChildren(...(flight?.equation ? equationParts(state) : []));
    page.dispatch.replaceChildren(...(flight ? dispatchParts(scene.units, state) : []));
    page.counter.textContent = flight ? `Iteration ${step} / ${flight.iterations}` : "No run";
    page.counter.style.setProperty("--digits", Math.max(String(flight?.iterations ?? 0).length, 2));
    page.verdict.textContent = band?.verdict ?? "";
    Object.assign(page.scrub, { max: flight?.iterations ?? 0, value: step });
    if (page.play.dataset.playing !== String(playing)) {
      page.play.dataset.playing = playing;
      page.play.innerHTML = icon(playing ? "pause" : "play");
      page.play.ariaLabel = playing ? "Pause" : "Play";
      page.play.title = `${page.play.ariaLabel} (space)`;
    }
    page.zoom.ariaPressed = zoomed;
    if (flight) root.style.setProperty("--swarm", theme.lift(flight.colour));
    const aside = !flight ? ""
      : chosen !== null ? `Particle ${chosen}: the arrows add up to its last move, ${scene.layout === "full" ? `and the equation gives each in MW, MWth for ${scene.panels[watched].name}` : "with inertia 1, own best 2, swarm's best 3, correction 4"}. The square is its own best. Z zooms, Esc lets go.`
      : message.tone === "plain" && flight.pulls ? HINT : "";
    if (page.message.textContent !== (message.text ?? "") + aside) {
      page.message.replaceChildren(message.text ?? "", element("span", { class: "chped-aside" }, aside));
    }
    page.message.dataset.tone = message.tone;
  }

  function advance(now) {
    const elapsed = Math.min(now - (previous ?? now), 100);
    const { iterations } = state.flight;
    previous = now;
    if (state.time < iterations) {
      const rate = clamp(iterations / SECONDS_A_RUN, ...RATES) * page.speed.value;
      state.time = Math.min(state.time + (rate * elapsed) / 1000, iterations);
    } else if ((rested += elapsed) > REST) {
      state.time = rested = 0;
    }
  }

  function frame(now) {
    request = 0;
    if (!root.clientWidth) return change(); // JupyterLab hides the page while a theme loads
    if (state.playing && state.flight) advance(now);
    const theme = readTheme(root);
    write(theme);
    spots = scene.panels.map((panel, index) => drawPanel(penFor(page.panels[index], theme), panel, index, state));
    for (const key of ["gap", "spread"]) {
      if (page[key].offsetParent) drawChart(penFor(page[key], theme), key, state, !page.spread.offsetParent || key === "spread");
    }
    if (state.playing && state.flight && visible) request = requestAnimationFrame(frame);
    else previous = null;
  }

  function change(changes = {}) {
    Object.assign(state, changes);
    written = null;
    if (visible) request ||= requestAnimationFrame(frame);
  }

  // Players side by side keep the same time: each repeats what the reader does to the other.
  function steer(changes = {}) {
    change(changes);
    const detail = { time: state.time, playing: state.playing, speed: page.speed.value };
    for (const twin of root.closest(".chped-pair")?.querySelectorAll(".chped-player") ?? []) {
      twin.dispatchEvent(new CustomEvent("chped-steer", { detail }));
    }
  }
  root.addEventListener("chped-steer", ({ detail: { time, playing, speed } }) => {
    [page.speed.value, previous, rested] = [speed, null, 0];
    change({ time: Math.min(time, state.flight?.iterations ?? 0), playing });
  });
  page.speed.addEventListener("change", () => steer());

  const goTo = (time) => steer({ playing: false, time: clamp(time, 0, state.flight?.iterations ?? 0) });
  const choose = (chosen, watched) => steer({ chosen, watched, playing: false, time: Math.max(Math.round(state.time), 1) });
  const chooseNext = (by) => {
    const count = scene.panels.length && state.flight?.pulls && state.flight.particles;
    if (count) choose(((state.chosen ?? (by > 0 ? -1 : 0)) + by + count) % count, state.watched);
  };
  function changeSpeed(by) {
    page.speed.selectedIndex = clamp(page.speed.selectedIndex + by, 0, SPEEDS.length - 1);
    steer();
  }
  const actions = {
    start: () => goTo(0),
    back: () => goTo(Math.ceil(state.time) - 1),
    forward: () => goTo(Math.floor(state.time) + 1),
    play() {
      if (state.playing) goTo(Math.ceil(state.time));
      else steer({ playing: true, time: state.time < state.flight?.iterations ? state.time : 0 });
    },
    zoom: () => change({ zoomed: !state.zoomed }),
  };
  const keys = {
    " ": actions.play, ArrowLeft: actions.back, ArrowRight: actions.forward, Home: actions.start, z: actions.zoom,
    End: () => goTo(Infinity), n: () => chooseNext(1), p: () => chooseNext(-1), Escape: () => change({ chosen: null }),
    "+": () => changeSpeed(1), "=": () => changeSpeed(1), "-": () => changeSpeed(-1),
  };

  for (const [name, action] of Object.entries(actions)) page[name].addEventListener("click", action);
  page.scrub.addEventListener("input", () => goTo(page.scrub.valueAsNumber));
  root.addEventListener("keydown", (event) => {
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    const native = event.target === page.speed || (event.key === " " && event.target.tagName === "BUTTON");
    const idle = event.key === "Escape" && state.chosen === null;
    if (!action || native || idle || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
  page.panels.forEach((canvas, index) => {
    const under = ({ clientX, clientY }) => {
      const { left, top, width } = canvas.getBoundingClientRect();
      const [x, y] = [clientX - left, clientY - top].map((offset) => (offset * canvas.clientWidth) / width);
      const distance = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
      if (!state.flight?.pulls) return undefined;
      return (spots[index] ?? []).filter((spot) => distance(spot) < 16).sort((a, b) => distance(a) - distance(b))[0];
    };
    canvas.addEventListener("pointermove", (event) => (canvas.style.cursor = under(event) ? "pointer" : ""));
    canvas.addEventListener("pointerdown", (event) => {
      const spot = under(event);
      if (spot) choose(spot.particle, index);
      else change({ chosen: null });
    });
    canvas.addEventListener("click", () => root.focus({ preventScroll: true }));
  });

  const sight = new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    change();
  });
  const [size, look] = [new ResizeObserver(() => change()), new MutationObserver(() => change())];
  host.append(root);
  sight.observe(root);
  size.observe(root);
  look.observe(document.body, { attributeFilter: ["data-jp-theme-light", "data-jp-theme-name"] });

  const curves = (data, read) => ({ ...data, gap: read(data.gap), spread: read(data.spread) });
  return {
    /** A new run keeps the old one's place, so a slider's effect shows in the very same frame. */
    flight(data) {
      const flight = data.positions ? new Flight(data, scene.panels) : null;
      const time = flight ? Math.min(data.rewind ? 0 : state.time, flight.iterations) : state.time;
      (data.rewind ? steer : change)({ flight, time, scale: data.scale ?? state.scale, chosen: flight?.pulls && state.chosen < flight.particles ? state.chosen : null });
    },
    band: (data) => change({ band: data.gap ? curves(data, (rows) => rows.map((row) => unpack(row))) : null }),
    pins(list) {
      page.pins.replaceChildren(...list.map(({ name, label }) => element("div", {}, element("b", {}, `Pin ${name}: `), `${label}.`)));
      change({ pins: list.map((pin) => curves(pin, unpack)) });
    },
    message: (message) => change({ message }),
    destroy() {
      cancelAnimationFrame(request);
      for (const observer of [sight, size, look]) observer.disconnect();
      root.remove();
    },
  };
}

export default {
  render({ model, el }) {
    const parts = ["flight", "band", "pins", "message"];
    let player, scene;
    function update(changed) {
      if (scene !== model.get("scene")) {
        player?.destroy();
        [scene, changed] = [model.get("scene"), parts];
        player = createPlayer(el, scene);
      }
      for (const name of changed) player[name](model.get(name));
    }
    for (const name of parts) model.on(`change:${name}`, () => update([name]));
    model.on("change:scene", () => update([]));
    update(parts);
    return () => player.destroy();
  },
};
