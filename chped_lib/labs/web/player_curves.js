// The player's two curves, by iteration: the "gap" to the optimum, and the swarm's "spread".
// Where no optimum is known, the first shows the best value, which is sent less a `baseline`.

import { drawDots, viewOf } from "./marks.js";
import { FLOOR, add, brief, clamp, compact, decade, fewTicks } from "./numbers.js";

const PIN_DASHES = [[5, 3], [1, 3], [8, 3, 1, 3]];

/** A scale has its two `ends` and its `ticks`, and gives each value a `height` and a `reading`. */
function logScale(values, factor, leastTop) {
  const highest = values.reduce((most, value) => (value > most ? value : most), factor);
  const top = Math.max(leastTop, Math.log10(highest / factor)); // a swarm that flies apart stays on the chart
  return {
    ends: [Math.log10(FLOOR), top],
    ticks: [FLOOR, 1, top > 3.5 ? 1e3 : 1e-3].map((tick) => [tick * factor, decade(tick * factor)]),
    height: (value) => Math.log10(Math.max(value / factor, FLOOR)),
    reading: (value) => (value < FLOOR * factor ? `below ${decade(FLOOR * factor)}` : brief(value, 3)),
  };
}

/** Plain values, of either sign. They get a log scale only if they are all positive, and far apart. */
function valueScale(curves, baseline) {
  const known = curves.flatMap((curve) => [...curve]).filter((value) => Math.abs(value) < 1e30);
  const [least, most] = [Math.min(0, ...known), Math.max(0, ...known)];
  const reading = (value) => brief(baseline + value, 6);
  if (baseline + least > 0 && baseline + most > 1000 * (baseline + least)) {
    const height = (value) => Math.log10(baseline + value);
    const ends = [height(least), height(most)];
    const powers = fewTicks(...ends).filter(Number.isInteger).map((power) => 10 ** power);
    return { ends, ticks: powers.map((power) => [power - baseline, decade(power)]), height, reading };
  }
  const margin = 0.04 * (most - least || Math.abs(baseline) || 1);
  const ends = [least - margin, most + margin];
  const ticks = fewTicks(baseline + ends[0], baseline + ends[1]);
  const words = new Set(ticks.map(compact)).size < ticks.length ? (tick) => brief(tick, 9) : compact;
  return { ends, ticks: ticks.map((tick) => [tick - baseline, words(tick)]), height: (value) => value, reading };
}

/** Only the `lowest` of the charts numbers the iterations. */
export function drawCurves(pen, key, words, { flight, band, pins, time, scale }, lowest) {
  const isGap = key === "gap";
  const noOptimum = isGap && flight?.baseline !== undefined;
  const last = Math.max(flight?.iterations ?? 1, ...pins.map((pin) => pin[key].length - 1));
  const axis = noOptimum
    ? valueScale([flight.gap, band?.gap[0] ?? [], band?.gap[2] ?? [], ...pins.map((pin) => pin.gap)], flight.baseline)
    : logScale(flight?.[key] ?? [], isGap ? scale.money : scale.output, isGap ? 4 : 2.6);
  const left = Math.max(34, ...axis.ticks.map(([, label]) => noOptimum * (5 + 7 * label.length)));
  const [ceiling, bottom] = [18, pen.height - (lowest ? 18 : 10)];
  const view = viewOf([left, ceiling, pen.width - left - 14, bottom - ceiling], [0, last, ...axis.ends]);
  const at = (step, value) => view.to([step, clamp(axis.height(value), ...axis.ends)]);
  const curve = (values) => Array.from(values, (value, step) => at(step, value)).filter(([, y]) => !Number.isNaN(y));
  function level([value, label], colour, look) {
    pen.lines([[at(0, value), at(last, value)]], colour, look);
    pen.text(label, add(at(0, value), [-4, 0]), "muted", { align: "right" });
  }

  const gap = noOptimum ? "Best value so far" : `Gap${flight ? ` to the ${flight.target}` : ""}${words.money && `, ${words.money}`}`;
  pen.text(isGap ? gap : `Spread of the swarm, ${words.spread}`, [0, 8], "ink", { align: "left", height: 12 });
  for (const tick of axis.ticks) level(tick, "faint");
  if (!flight) return;
  if (lowest) {
    for (const step of fewTicks(0, last).slice(1)) pen.text(brief(step, 4), [at(step, 1)[0], bottom + 10], "muted");
    pen.text("iteration", [left - 12, bottom + 10], "muted", { align: "left" });
  }

  const { colour } = flight;
  for (const [low, high] of band ? [[0, 3], [1, 2]] : []) pen.area([...curve(band[key][low]), ...curve(band[key][high]).toReversed()], colour, 0.15);
  if (isGap && !noOptimum) level([flight.reached, decade(flight.reached)], "muted", { dash: [2, 4] });
  for (const pin of pins) {
    const points = curve(pin[key]);
    pen.lines([points], "ink", { width: 1.2, alpha: 0.75, dash: PIN_DASHES[pin.look] });
    const spot = points[Math.floor((points.length - 1) * (0.55 + 0.15 * pin.look))];
    if (spot) pen.text(pin.name, spot, "ink", { bold: true, height: 12 });
  }
  const [step, [now]] = [Math.floor(time), at(time, 1)];
  const value = flight[key][step];
  const known = !Number.isNaN(value);
  pen.lines([curve(flight[key])], colour, { width: 1.6, alpha: 0.55 });
  pen.lines([curve(flight[key].subarray(0, step + 1))], colour, { width: 2.4 });
  pen.lines([[[now, ceiling], [now, bottom]]], "muted", { alpha: 0.6 });
  if (known) drawDots(pen, [at(step, value)], colour, "o", 3.5, { rim: "paper" });
  const reading = known ? axis.reading(value) : words.empty;
  pen.text(reading, [pen.width - 2, 8], known ? colour : "wrong", { align: "right", height: 12, bold: true });
}
