// Paints a relief (see charts/relief.py) pixel by pixel, so that its terraces are smooth at any size.

import { channelsOf } from "./canvas_pen.js";
import { unpack } from "./flight.js";
import { clamp } from "./numbers.js";

const NO_VALUE = 2 ** 16 - 1;
const HATCH = 7; // pixels between the strokes, where there is no value
const SHADOW = 4.5; // pixels that a terrace shades the one below it
const painted = new WeakMap(); // for each mark, its grid and its last two pictures

/** On a dark page a faint gold looks brown, so the bottom is left dark, and the hills glow. */
const terracesFor = (pen, terraces) =>
  pen.dark ? terraces.map(([, strength], i) => [terraces[Math.max(i, terraces.length >> 1)][0], 1.4 * (strength - 0.08)]) : terraces;

/** `read` gives the height between the grid's points, or NaN. A blur takes the steps out of that edge. */
function gridOf({ heights, columns, steps }) {
  const grid = unpack(heights, Uint16Array);
  const rows = grid.length / columns;
  const known = (row, column) => grid[clamp(row, 0, rows - 1) * columns + clamp(column, 0, columns - 1)] !== NO_VALUE;
  const blurred = Float32Array.from(grid, (_, i) => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    let sum = 0;
    for (const up of [-1, 0, 0, 1]) for (const right of [-1, 0, 0, 1]) sum += known(row + up, column + right);
    return sum / 16;
  });
  const read = (x, y) => {
    const column = Math.min(Math.floor((x = clamp(x, 0, columns - 1))), columns - 2);
    const row = Math.min(Math.floor((y = clamp(y, 0, rows - 1))), rows - 2);
    let sum = 0, weight = 0, cover = 0;
    for (let corner = 0; corner < 4; corner++) {
      const right = corner & 1, above = corner >> 1, at = (row + above) * columns + column + right;
      const share = (right ? x - column : column + 1 - x) * (above ? y - row : row + 1 - y);
      cover += share * blurred[at];
      if (grid[at] === NO_VALUE) continue;
      sum += share * grid[at];
      weight += share;
    }
    return cover < 0.45 ? NaN : sum / weight / steps;
  };
  return { read, rows, columns };
}

/** `window` is the part of the grid to show, as (left, right, bottom, top) shares of it. */
function paintRelief({ read, rows, columns }, { window, width, height, ratio, grey, inks, strengths }) {
  const [left, right, bottom, top] = window;
  const stride = width + 1;
  const field = new Float32Array(stride * (height + 1));
  for (let y = 0; y <= height; y++) {
    const row = (top + ((y + 0.5) / height) * (bottom - top)) * (rows - 1);
    for (let x = 0; x <= width; x++) field[y * stride + x] = read((left + ((x + 0.5) / width) * (right - left)) * (columns - 1), row);
  }

  const image = new ImageData(width, height);
  const last = strengths.length - 1;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const here = field[y * stride + x], beside = field[y * stride + x + 1], below = field[(y + 1) * stride + x];
      let colour = grey, alpha;
      if (Number.isNaN(here + beside + below)) {
        const onEdge = !Number.isNaN(here) || !Number.isNaN(beside) || !Number.isNaN(below);
        alpha = onEdge ? 0.6 : 0.04 + 0.3 * clamp(1.1 - Math.abs((((x + y) / ratio) % HATCH) - HATCH / 2), 0, 1);
      } else {
        const slope = ratio * Math.sqrt((beside - here) ** 2 + (below - here) ** 2) + 1e-9;
        const terrace = Math.min(Math.floor(here), last);
        const toLower = terrace > 0 ? (here - terrace) / slope : Infinity; // in pixels
        const toHigher = terrace < last ? (terrace + 1 - here) / slope : Infinity;
        const contour = clamp(1 - Math.min(toLower, toHigher) / 0.9, 0, 1);
        const shadow = clamp(1 - toHigher / SHADOW, 0, 1) ** 2;
        colour = inks[terrace];
        alpha = strengths[terrace] + (0.24 * contour + 0.14 * shadow) / (1 + 4 * slope);
      }
      const at = 4 * (y * width + x);
      for (let channel = 0; channel < 3; channel++) image.data[at + channel] = colour[channel];
      image.data[at + 3] = 255 * alpha;
    }
  }
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** Draw a relief in a view. It fades as a close-up narrows to a few cells, which would be guesswork. */
export function drawRelief(pen, mark, { box, frame }, whole) {
  const [from, to] = mark.points;
  const window = frame.map((edge, i) => (edge - from[i >> 1]) / (to[i >> 1] - from[i >> 1]));
  const strength = whole ? 1 : clamp(((window[1] - window[0]) * mark.columns - 4) / 8, 0, 1);
  const ratio = whole ? Math.min(pen.ratio, 2) : 0.75; // a close-up is painted afresh for every frame
  const [width, height] = [Math.round(box[2] * ratio), Math.round(box[3] * ratio)];
  if (!strength || width < 1 || height < 1) return;
  const terraces = terracesFor(pen, mark.terraces);
  const colours = { grey: pen.channels("muted"), inks: terraces.map(([hex]) => channelsOf(hex)), strengths: terraces.map(([, alpha]) => alpha) };
  const order = { window, width, height, ratio, ...colours };
  const key = JSON.stringify(order);
  const { grid, kept } = painted.get(mark) ?? { grid: gridOf(mark), kept: [] };
  const picture = kept.find((old) => old.key === key) ?? { key, canvas: paintRelief(grid, order) };
  painted.set(mark, { grid, kept: [picture, ...kept.filter((old) => old !== picture)].slice(0, 2) });
  pen.picture(picture.canvas, box, strength);
}

/** Draw the key on one line: from the lowest cost to the highest, and what the hatching means. */
export function drawKey(pen, { low, high, terraces, hatched, note }, [x, y]) {
  const write = (words, look) => (x += pen.text(words, [x, y], "muted", { align: "left", ...look })() + 4);
  const swatch = (wide) => [[x, y - 5], [x + wide, y - 5], [x + wide, y + 4], [x, y + 4]];
  const step = pen.width > 300 ? 6 : 3;
  x = clamp(pen.width - 6.2 * (low + high + hatched + note).length - step * terraces.length - 36, 0, x);
  if (low) write(low);
  if (high) {
    for (const [colour, strength] of terracesFor(pen, terraces)) {
      pen.area(swatch(step), `rgb(${channelsOf(colour)})`, strength);
      x += step;
    }
    x += 4;
    write(high);
  }
  x += 6;
  if (hatched) {
    pen.lines([0, 4, 8].map((shift) => [[x + shift, y + 4], [x + shift + 6, y - 5]]), "muted", { alpha: 0.7 });
    x += 18;
    write(hatched);
  }
  if (note) write(note, { room: pen.width - x });
}
