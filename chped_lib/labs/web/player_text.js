// The player's words: the equation with its numbers, the best dispatch, and the message.

import { div, element } from "./elements.js";
import { brief, decimalsFor, fixed } from "./numbers.js";

const HINT =
  "Click a particle to see its pulls. Keys, once the picture is clicked: " +
  "space plays, ← → step, + − speed, N next particle, Z close-up, Esc lets go.";

export function writeText(page, scene, state) {
  const { flight, band, message, time } = state;
  page.equation.replaceChildren(...(flight?.equation ? equationParts(state) : []));
  page.dispatch.replaceChildren(...(flight ? dispatchParts(scene.units, state) : []));
  page.counter.textContent = flight ? `Iteration ${Math.ceil(time)} / ${flight.iterations}` : "No run";
  page.counter.style.setProperty("--digits", Math.max(String(flight?.iterations ?? 0).length, 2));
  page.target.textContent = flight?.target.replace(" cost", "") ?? "target";
  page.verdict.textContent = band?.verdict ?? "";
  const [said, aside] = [message.text ?? "", flight?.pulls ? asideFor(scene, state) : ""];
  // A screen reader would read the message again each time that it was written.
  if (page.message.textContent !== said + aside) page.message.replaceChildren(said, div("aside", aside));
  page.message.dataset.tone = message.tone;
}

function asideFor({ layout, panels }, { chosen, watched, message }) {
  if (chosen === null) return message.tone === "plain" ? HINT : "";
  const legend = layout === "full"
    ? `and the equation gives each in MW, MWth for ${panels[watched].title}`
    : "with inertia 1, own best 2, swarm's best 3, correction 4";
  return `Particle ${chosen}: the arrows add up to its last move, ${legend}. The square is its own best. Z zooms, Esc lets go.`;
}

const plain = (text, caption = "") => element("span", {}, text, element("small", {}, caption));

function equationParts({ flight, time, chosen, watched }) {
  const { number, constriction, leader, cauchy, correction } = flight.equation;
  const step = Math.max(Math.ceil(time), 1);
  const chain = chosen !== null && time > 0 ? flight.chain(step, chosen, watched) : null;
  const signed = (x) => (Math.abs(x) < 1e-9 * flight.scale.output ? "0" : (x > 0 ? "+" : "") + brief(x));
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
  const best = feasible ? `Best so far: ${fixed(cost, decimalsFor(4, flight.scale.money))} $/h` : "Best so far: NOT FEASIBLE";
  const names = element("tr", {}, element("th"), ...units.map(({ name }) => element("th", { scope: "col" }, name)));
  return [
    element("div", { class: "chped-best", "data-feasible": feasible }, best),
    element("table", {}, names, row("MW", 0, "heat"), row("MWth", 1, "power")),
  ];
}
