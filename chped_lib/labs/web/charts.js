// Draws a sheet of charts (see plots/sketch.py) as SVG, and reports drags and clicks to Python.

const MARGIN = { left: 50, right: 8, top: 20, bottom: 35 };
const ANCHORS = { left: "start", center: "middle", right: "end" };
const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

function make(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function div(className, style = "") {
  const node = Object.assign(document.createElement("div"), { className });
  node.style.cssText = style;
  return node;
}

/** A named colour follows the theme; a hex code is lightened on a dark page. */
const paint = (colour) =>
  colour.startsWith("#") ? `color-mix(in srgb, ${colour}, white calc(var(--lift) * 100%))` : `var(--${colour})`;
const list = (points) => points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
const write = (words, x, y, colour, more = {}) =>
  make("text", { x, y, "text-anchor": "middle", style: `fill:${paint(colour)}`, ...more }, words);

function symbol(shape, [x, y], size) {
  const around = (count, radius, turn) =>
    Array.from({ length: count }, (_, i) => {
      const angle = turn + (2 * Math.PI * i) / count;
      return [x + radius(i) * Math.sin(angle), y - radius(i) * Math.cos(angle)];
    });
  if (shape === "x") return `M${x - size},${y - size}l${2 * size},${2 * size}m0,${-2 * size}l${-2 * size},${2 * size}`;
  if (shape === "*") return `M${list(around(10, (i) => (i % 2 ? 0.45 * size : size), 0))}z`;
  if (shape === "D" || shape === "s") return `M${list(around(4, () => 1.3 * size, shape === "s" ? Math.PI / 4 : 0))}z`;
  return `M${x - size},${y}a${size},${size} 0 1 0 ${2 * size},0a${size},${size} 0 1 0 ${-2 * size},0`;
}

function drawMark(mark, to) {
  const points = mark.points.map(to);
  const [filled, stroked] = [`fill:${paint(mark.colour)}`, `fill:none;stroke:${paint(mark.colour)}`];
  const dashes = { "stroke-dasharray": mark.dashed ? "6 4" : undefined, "stroke-linejoin": "round" };
  if (!points.length) return make("g");
  switch (mark.kind) {
    case "line":
      return make("polyline", { points: list(points), style: stroked, "stroke-width": mark.width, opacity: mark.alpha, ...dashes });
    case "area":
      return make("polygon", { points: list(points), style: filled, opacity: mark.alpha });
    case "dots": {
      const style = { x: `${stroked};stroke-width:2`, ring: `${stroked};stroke-width:2`, "*": `${filled};stroke:#1f2430` };
      const d = points.map((point) => symbol(mark.shape, point, mark.size)).join("");
      return make("path", { d, style: style[mark.shape] ?? filled, opacity: mark.alpha });
    }
    case "arrow": {
      const [[x0, y0], [x1, y1]] = points;
      const [turn, head] = [Math.atan2(y1 - y0, x1 - x0), Math.min(11, Math.hypot(x1 - x0, y1 - y0))];
      const back = (angle, length = head) => [x1 - length * Math.cos(turn + angle), y1 - length * Math.sin(turn + angle)];
      return make(
        "g",
        {},
        make("polyline", { points: list([points[0], back(0, 0.8 * head)]), style: stroked, "stroke-width": 2.5, ...dashes }),
        make("polygon", { points: list([points[1], back(0.4), back(-0.4)]), style: filled }),
      );
    }
    default: {
      const [[x, y], [across, up]] = [points[0], mark.offset];
      const quiet = mark.colour === "muted";
      return write(mark.words, x + across, y - up, mark.colour, { "text-anchor": ANCHORS[mark.align], class: quiet ? undefined : "chped-note" });
    }
  }
}

function drawAxes(chart, to, [left, right, bottom, top]) {
  const rule = (points, colour) => make("polyline", { points: list(points), style: `fill:none;stroke:${paint(colour)}` });
  const nodes = [
    write(chart.title, left, 8, "ink", { "text-anchor": "start", "font-weight": 600 }),
    write(chart.across, (left + right) / 2, bottom + 26, "muted"),
    write(chart.up, 0, 0, "muted", { transform: `translate(7,${(top + bottom) / 2}) rotate(-90)` }),
  ];
  for (const [value, words] of chart.x_ticks) {
    const [x] = to([value, 0]);
    nodes.push(rule([[x, top], [x, bottom]], "faint"), write(words, x, bottom + 10, "muted"));
  }
  for (const [value, words] of chart.y_ticks) {
    const [, y] = to([0, value]);
    nodes.push(rule([[left, y], [right, y]], "faint"), write(words, left - 4, y, "muted", { "text-anchor": "end" }));
  }
  return [...nodes, rule([[left, top], [left, bottom], [right, bottom]], "muted")];
}

/** One chart. Its handles outlive each redraw, so that a drag or the focus is never dropped. */
function createChart(report) {
  const [drawing, grips] = [make("g"), make("g")];
  const svg = make("svg", { role: "group" }, drawing, grips);
  const holder = div("");
  const handles = new Map();
  let chart, answered, to, from;
  holder.append(svg);

  const pointed = (event) => {
    const corner = svg.getBoundingClientRect();
    return from([event.clientX - corner.left, event.clientY - corner.top]);
  };
  svg.addEventListener("click", (event) => chart.name && report("click", chart.name, pointed(event)));

  function createHandle(name) {
    const node = make("circle", { r: 8, class: "chped-handle", tabindex: 0, role: "button", "data-handle": name });
    const handle = { node, held: false, reported: 0 };
    const moveTo = (point) => {
      const { step } = handle.mark;
      const inside = point.map((value, i) => Math.min(Math.max(value, chart.frame[2 * i]), chart.frame[2 * i + 1]));
      handle.at = inside.map((value) => Number((Math.round(value / step) * step).toFixed(6)));
      handle.reported = report("drag", name, handle.at);
      handle.place();
    };
    handle.place = () => {
      // It stays where the reader put it until Python has answered their last move.
      const busy = handle.held || handle.reported > answered;
      if (!busy) handle.at = handle.mark.points[0];
      const [x, y] = to(handle.at);
      node.setAttribute("cx", x);
      node.setAttribute("cy", y);
    };
    node.addEventListener("pointerdown", (event) => {
      handle.held = true;
      node.setPointerCapture(event.pointerId);
    });
    node.addEventListener("pointermove", (event) => handle.held && moveTo(pointed(event)));
    node.addEventListener("lostpointercapture", () => {
      handle.held = false;
      node.focus({ preventScroll: true });
      handle.place();
    });
    node.addEventListener("keydown", (event) => {
      if (!ARROW_KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      const stride = handle.mark.step * (event.shiftKey ? 10 : 1);
      moveTo(handle.at.map((value, i) => value + stride * ARROW_KEYS[event.key][i]));
    });
    grips.append(node);
    return handle;
  }

  function draw(...latest) {
    [chart, answered] = latest;
    const { clientWidth: width, clientHeight: height } = holder;
    const [left, right, bottom, top] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom, MARGIN.top];
    const [x0, x1, y0, y1] = chart.frame;
    if (right <= left || bottom <= top) return;
    to = ([x, y]) => [left + ((x - x0) / (x1 - x0)) * (right - left), bottom + ((y - y0) / (y1 - y0)) * (top - bottom)];
    from = ([x, y]) => [x0 + ((x - left) / (right - left)) * (x1 - x0), y0 + ((y - bottom) / (top - bottom)) * (y1 - y0)];
    const clipTo = (points) => `clip-path:polygon(${points.map(([x, y]) => `${x}px ${y}px`)}) view-box`;
    const inFrame = make("g", { style: clipTo([[left, top], [right, top], [right, bottom], [left, bottom]]) });
    const shown = chart.marks.filter(({ kind }) => kind === "handle");
    for (const mark of chart.marks.filter(({ kind }) => kind !== "handle")) {
      const node = drawMark(mark, to);
      inFrame.append(mark.within ? make("g", { style: clipTo(mark.within.map(to)) }, node) : node);
    }
    drawing.replaceChildren(...drawAxes(chart, to, [left, right, bottom, top]), inFrame);
    for (const [name, value] of Object.entries({ width, height, "aria-label": chart.title })) svg.setAttribute(name, value);
    if (chart.name) svg.dataset.name = chart.name;

    for (const [name, { node }] of handles) {
      if (!shown.some((mark) => mark.name === name) && handles.delete(name)) node.remove();
    }
    for (const mark of shown) {
      if (!handles.has(mark.name)) handles.set(mark.name, createHandle(mark.name));
      const handle = Object.assign(handles.get(mark.name), { mark });
      handle.node.style.fill = paint(mark.colour);
      handle.node.setAttribute("aria-label", `${mark.label}: drag it, or use the arrow keys`);
      handle.place();
    }
  }
  return { holder, draw };
}

export default {
  render({ model, el }) {
    const { height, lines } = model.get("size");
    const root = div("chped-board chped-picture", `--height:${height}px;--lines:${lines}`);
    const [row, message] = [div("chped-charts"), div("chped-message")];
    const charts = [];
    // A busy kernel is sent only the last value, so each name keeps its own report.
    // The time makes each report new, so that a second click on one spot still reaches Python.
    const report = (kind, name, [x, y]) => {
      const time = performance.timeOrigin + performance.now();
      model.set("reports", { ...model.get("reports"), [name]: { kind, name, x, y, time } });
      model.save_changes();
      return time;
    };

    function draw() {
      const sheet = model.get("sheet");
      while (charts.length > sheet.charts.length) charts.pop().holder.remove();
      while (charts.length < sheet.charts.length) {
        charts.push(createChart(report));
        row.append(charts.at(-1).holder);
      }
      sheet.charts.forEach(({ width, widest }, i) => {
        Object.assign(charts[i].holder.style, { flex: `${width} 1 0`, maxWidth: widest ? `${widest * height}px` : "" });
      });
      sheet.charts.forEach((chart, i) => charts[i].draw(chart, sheet.answered));
      message.textContent = sheet.lines.join("\n");
      message.dataset.tone = sheet.tone;
    }

    message.setAttribute("role", "status");
    message.hidden = !lines;
    root.append(row, message);
    el.append(root);
    const size = new ResizeObserver(draw);
    size.observe(root);
    model.on("change:sheet", draw);
    return () => size.disconnect();
  },
};
