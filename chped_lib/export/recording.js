// Plays a recording (see recording.py) in a plain web page, with the labs' own charts and player.

import { createChartRow } from "../labs/web/charts.js";
import { div, element } from "../labs/web/elements.js";
import { createPlayer } from "../labs/web/player.js";

function decoded(value) {
  if (value?.base64 !== undefined) return new DataView(Uint8Array.from(atob(value.base64), (c) => c.charCodeAt(0)).buffer);
  if (Array.isArray(value)) return value.map(decoded);
  if (value && typeof value === "object") return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, decoded(v)]));
  return value;
}

function addSlider(row, { label, stops, start }) {
  const input = element("input", { type: "range", min: 0, max: stops.length - 1, value: start, "aria-label": label });
  const reading = element("span", { style: `min-width:${Math.max(...stops.map((stop) => stop.length))}ch` });
  row.append(element("label", {}, label, input, reading));
  return { input, write: () => (reading.textContent = input.ariaValueText = stops[input.value]) };
}

/** A held run shows where its swarm starts, and nothing of what comes of it. */
const heldBack = ({ flight }) => ({ flight: { ...flight, iterations: 0 }, band: {}, message: { text: "The swarm sets off on the next step." } });

/** Fill `host` with a recording's sliders, charts and players. */
window.mountRecording = (host, recording) => {
  const [stops, above, pair] = [div("stops"), div("above"), div("pair")];
  const root = host.appendChild(div("recording", stops, recording.chart_size ? above : "", pair));
  const sliders = recording.controls.map((control) => addSlider(stops, control));
  const state = () => recording.states[sliders.reduce((sum, { input }) => sum * (Number(input.max) + 1) + input.valueAsNumber, 0)];
  const charts = recording.chart_size && createChartRow(above, recording.chart_size, () => state().row);
  const names = recording.scenes.map(() => div("swarm-name"));
  const players = recording.scenes.map((scene, i) => createPlayer(pair.appendChild(element("div", {}, names[i])), scene));
  const landscapes = decoded(recording.landscapes ?? []);

  function show({ held = false, rewind = false } = {}) {
    for (const slider of sliders) slider.write();
    root.classList.toggle("chped-held", held);
    charts?.draw();
    players.forEach((player, i) => {
      const { landscape, name, ...run } = recording.runs[state().runs[i]];
      if (rewind) run.flight = { ...run.flight, rewind };
      for (const [part, data] of Object.entries(decoded(held ? heldBack(run) : run))) player[part](data);
      player.landscape(landscapes[landscape] ?? []);
      names[i].textContent = name ?? "";
    });
  }
  stops.addEventListener("input", () => show());
  show();
  return {
    /** Move the sliders, by default to their opening stops, and start the run again. */
    turnTo(places, held) {
      sliders.forEach(({ input }, i) => (input.value = places?.[i] ?? recording.controls[i].start));
      show({ held, rewind: true });
    },
    destroy() {
      for (const part of [charts, ...players]) part?.destroy();
      root.remove();
    },
  };
};
