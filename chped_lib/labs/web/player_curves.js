// The player's two curves, by iteration: the "gap" to the optimum, and the swarm's "spread".

import { drawDots, viewOf } from "./marks.js";
import { FLOOR, add, brief, decade, fewTicks } from "./numbers.js";

const PIN_DASHES = [[5, 3], [1, 3], [8, 3, 1, 3]];

/** Only the `lowest` of the charts numbers the iterations. */
export function drawCurves(pen, key, { flight, band, pins, time, scale }, lowest) {
  const isGap = key === "gap";
  const last = Math.max(flight?.iterations ?? 1, ...pins.map((pin) => pin[key].length - 1));
  const factor = isGap ? scale.money : scale.output;
  const highest = (flight?.[key] ?? []).reduce((most, value) => (value > most ? value : most), factor);
  const top = Math.max(isGap ? 4 : 2.6, Math.log10(highest / factor)); // a swarm that flies apart stays on the chart
  const [left, ceiling, bottom] = [34, 18, pen.height - (lowest ? 18 : 10)];
  const view = viewOf([left, ceiling, pen.width - 48, bottom - ceiling], [0, last, Math.log10(FLOOR), top]);
  const at = (step, value) => view.to([step, Math.min(Math.log10(Math.max(value / factor, FLOOR)), top)]);
  const curve = (values) => Array.from(values, (value, step) => at(step, value)).filter(([, y]) => !Number.isNaN(y));
  function level(value, colour, look) {
    pen.lines([[at(0, value), at(last, value)]], colour, look);
    pen.text(decade(value), add(at(0, value), [-4, 0]), "muted", { align: "right" });
  }

  pen.text(isGap ? `Gap${flight ? ` to the ${flight.target}` : ""}, $/h` : "Spread of the swarm, MW", [0, 8], "ink", { align: "left", height: 12 });
  for (const tick of [FLOOR, 1, top > 3.5 ? 1e3 : 1e-3]) level(tick * factor, "faint");
  if (!flight) return;
  if (lowest) {
    for (const step of fewTicks(0, last).slice(1)) pen.text(brief(step, 4), [at(step, 1)[0], bottom + 10], "muted");
    pen.text("iteration", [left - 12, bottom + 10], "muted", { align: "left" });
  }

  const { colour } = flight;
  for (const [low, high] of band ? [[0, 3], [1, 2]] : []) pen.area([...curve(band[key][low]), ...curve(band[key][high]).toReversed()], colour, 0.15);
  if (isGap) level(flight.reached, "muted", { dash: [2, 4] });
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
  const reading = !known ? "nothing feasible" : value < FLOOR * factor ? `below ${decade(FLOOR * factor)}` : brief(value, 3);
  pen.text(reading, [pen.width - 2, 8], known ? colour : "wrong", { align: "right", height: 12, bold: true });
}
