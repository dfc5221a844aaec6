// The player's pen. It redraws hundreds of marks on every frame, which a canvas does fastest.

import { add, mix } from "./numbers.js";

export const channelsOf = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));

/** The font and the colours of theme.css. A hex code is lightened on a dark page. */
export function readTheme(root) {
  const [style, known] = [getComputedStyle(root), {}];
  const named = (name) => style.getPropertyValue(`--${name}`).trim();
  const lifted = (hex) => `rgb(${channelsOf(hex).map((channel) => Math.round(mix(channel, 255, Number(named("lift")))))})`;
  const paint = (colour) => (known[colour] ??= colour.startsWith("#") ? lifted(colour) : named(colour) || colour);
  return { font: style.fontFamily, paint, dark: Number(named("lift")) > 0 };
}

/** Match a canvas to its size on screen, clear it, and return a pen as marks.js describes. */
export function canvasPen(canvas, { font, paint, dark }) {
  const holder = canvas.parentElement;
  const size = { width: holder.clientWidth, height: holder.clientHeight };
  // A slide or a full screen shows the player larger than it is laid out.
  const enlargement = Math.round((50 * holder.getBoundingClientRect().width) / size.width) / 50 || 1;
  const ratio = (window.devicePixelRatio || 1) * enlargement;
  const [across, down] = [Math.round(size.width * ratio), Math.round(size.height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${size.width}px`, height: `${size.height}px` }); // whole pixels stay sharp
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, size.width, size.height);
  Object.assign(context, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });

  function trace(paths) {
    context.beginPath();
    for (const path of paths) path.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
  }
  function dip({ fill = "paper", rim = "paper", width = 1, alpha = 1, dash = [] }) {
    Object.assign(context, { fillStyle: paint(fill), strokeStyle: paint(rim), lineWidth: width, globalAlpha: alpha });
    context.setLineDash(dash);
  }
  return {
    ...size,
    ratio,
    dark,
    textSize: 11,
    /** A colour's red, green and blue. A canvas writes any colour back as a hex code. */
    channels(colour) {
      dip({ fill: colour });
      return channelsOf(context.fillStyle);
    },
    picture(image, box, alpha) {
      dip({ alpha });
      context.drawImage(image, ...box);
    },
    lines(paths, colour, look) {
      dip({ rim: colour, ...look });
      trace(paths);
      context.stroke();
    },
    area(points, colour, alpha) {
      dip({ fill: colour, alpha });
      trace([points]);
      context.fill();
    },
    symbols(points, shape, look) {
      dip(look);
      for (const at of points) {
        trace(shape.paths?.map((path) => path.map((corner) => add(at, corner))) ?? []);
        if (shape.radius) context.arc(...at, shape.radius, 0, 2 * Math.PI);
        if (look.fill) context.fill();
        if (look.rim) context.stroke();
      }
    },
    text(words, [x, y], colour, { height = this.textSize, align = "center", bold, upright, rimmed = bold, room = bold ? size.width - 44 : undefined } = {}) {
      dip({ fill: colour, width: 3 });
      Object.assign(context, { font: `${bold ? 600 : 400} ${height}px ${font}`, textAlign: align });
      context.save();
      context.translate(x, y);
      if (upright) context.rotate(-Math.PI / 2);
      if (rimmed) context.strokeText(words, 0, 0, room);
      context.fillText(words, 0, 0, room); // a unit's long name is squeezed
      context.restore();
      return () => context.measureText(words).width;
    },
    within(outline, draw) {
      context.save();
      trace([outline]);
      context.clip();
      draw();
      context.restore();
    },
  };
}
