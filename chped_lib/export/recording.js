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
  const write = () => (reading.textContent = input.ariaValueText = stops[input.value]);
  row.append(element("label", {}, label, input, reading));
  input.addEventListener("input", write);
  write();
  return input;
}

/** Fill `host` with a recording's sliders, charts and players. Returns a function that empties it. */
window.mountRecording = (host, recording) => {
  const [stops, above, pair] = [div("stops"), div("above"), div("pair")];
  const root = host.appendChild(div("recording", stops, recording.chart_size ? above : "", pair));
  const sliders = recording.controls.map((control) => addSlider(stops, control));
  const state = () => recording.states[sliders.reduce((sum, slider) => sum * (Number(slider.max) + 1) + slider.valueAsNumber, 0)];
  const charts = recording.chart_size && createChartRow(above, recording.chart_size, () => state().row);
  const players = recording.scenes.map((scene) => createPlayer(pair.appendChild(element("div")), scene));
  const landscapes = decoded(recording.landscapes ?? []);

  function show() {
    charts?.draw();
    players.forEach((player, i) => {
      const { landscape, ...run } = recording.runs[state().runs[i]];
      for (const [part, data] of Object.entries(decoded(run))) player[part](data);
      player.landscape(landscapes[landscape] ?? []);
    });
  }
  stops.addEventListener("input", show);
  show();
  return () => {
    for (const part of [charts, ...players]) part?.destroy();
    root.remove();
  };
};
