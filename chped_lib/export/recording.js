// Plays a reel (see reels.py) in a plain web page. `player` and `board` are the labs' own widgets.

/** The little of a Jupyter widget's model that the player and the board use. */
function modelOf(values) {
  const listeners = {};
  return {
    get: (name) => values[name],
    on: (event, listener) => (listeners[event] = listener),
    set() {},
    save_changes() {},
    show(changes) {
      for (const [name, value] of Object.entries(changes)) {
        values[name] = value;
        listeners[`change:${name}`]?.();
      }
    },
  };
}

function decoded(value) {
  if (value?.base64 !== undefined) return new DataView(Uint8Array.from(atob(value.base64), (c) => c.charCodeAt(0)).buffer);
  if (Array.isArray(value)) return value.map(decoded);
  if (value && typeof value === "object") return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, decoded(v)]));
  return value;
}

function box(parent, className) {
  return parent.appendChild(Object.assign(document.createElement("div"), { className }));
}

function addSlider(row, { label, stops, start }, moved) {
  const holder = row.appendChild(document.createElement("label"));
  const input = Object.assign(document.createElement("input"), { type: "range", min: 0, max: stops.length - 1, value: start });
  const reading = document.createElement("span");
  const write = () => (reading.textContent = input.ariaValueText = stops[input.value]);
  input.ariaLabel = label;
  reading.style.minWidth = `${Math.max(...stops.map((stop) => stop.length))}ch`;
  holder.append(label, input, reading);
  input.addEventListener("input", () => (write(), moved()));
  write();
  return input;
}

/** Fill `host` with a reel's sliders, charts and players. Returns a function that empties it. */
window.mountReel = (host, reel) => {
  const root = box(host, "chped-reel");
  const row = box(root, "chped-stops");
  const sliders = reel.controls.map((control) => addSlider(row, control, show));
  const charts = modelOf({ size: reel.board });
  const players = reel.scenes.map((scene) => modelOf({ scene }));

  function show() {
    const place = sliders.reduce((sum, slider) => sum * (Number(slider.max) + 1) + slider.valueAsNumber, 0);
    const { runs, sheet } = reel.states[place];
    // A chart with no name takes no clicks: here there is no Python to answer them.
    if (sheet) charts.show({ sheet: { ...sheet, charts: sheet.charts.map((chart) => ({ ...chart, name: "" })) } });
    players.forEach((model, i) => model.show(decoded(reel.runs[runs[i]])));
  }

  show();
  const endings = reel.board ? [board.render({ model: charts, el: box(root, "chped-sheet") })] : [];
  const pair = box(root, "chped-pair");
  endings.push(...players.map((model) => player.render({ model, el: box(pair, "") })));
  return () => {
    for (const end of endings) end();
    root.remove();
  };
};
