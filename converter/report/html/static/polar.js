// An azimuth table as a polar plot.

import { html, svg } from "./dom.js";
import { _ } from "./messages.js";

const RADIUS = 92;

function captionOf(table) {
  return {
    ANT_HGT: _("Effective height (m)"),
    ANT_DIAGR_H: _("Attenuation, horizontal (dB)"),
    ANT_DIAGR_V: _("Attenuation, vertical (dB)"),
  }[table];
}

function pointAt(azimuth, radius) {
  const angle = (azimuth * Math.PI) / 180;
  return [(radius * Math.sin(angle)).toFixed(1), (-radius * Math.cos(angle)).toFixed(1)];
}

// The values at the centre and at the rim. A diagram has 0 dB at the rim, so that it shows where the power goes.
function scaleOf(name, values) {
  const low = Math.min(0, ...values);
  const high = Math.max(0, ...values);
  if (name !== "ANT_HGT") return [Math.max(40, Math.ceil(high / 20) * 20), low];
  const step = high - low > 400 ? 200 : high - low > 200 ? 100 : 20;
  return [Math.floor(low / step) * step, Math.max(Math.ceil(high / step) * step, step)];
}

export function polarPlot({ name, azimuths, values }) {
  const angles = azimuths.split(" ").map(Number);
  const written = values.split(" ");
  const [centre, rim] = scaleOf(name, written.map(Number));
  const points = angles.map((angle, index) => pointAt(angle, (RADIUS * (written[index] - centre)) / (rim - centre)));
  const plot = svg("svg", { class: "polar", viewBox: "-118 -114 236 228", role: "img", "aria-label": captionOf(name) });
  for (let azimuth = 0; azimuth < 360; azimuth += 30) {
    const [x2, y2] = pointAt(azimuth, RADIUS);
    const [x, y] = pointAt(azimuth, RADIUS + 13);
    plot.append(svg("line", { class: "graticule", x2, y2 }));
    plot.append(svg("text", { x, y, dy: 3, "text-anchor": "middle" }, azimuth ? `${azimuth}°` : _("N")));
  }
  for (const part of [0.25, 0.5, 0.75, 1]) {
    plot.append(svg("circle", { class: "graticule", r: RADIUS * part }));
    plot.append(svg("text", { x: 3, y: 10 - RADIUS * part }, `${centre + (rim - centre) * part}`));
  }
  plot.append(svg("polygon", { class: "pattern", points: points.join(" ") }));
  points.forEach(([cx, cy], index) => {
    plot.append(svg("circle", { class: "sample", cx, cy, r: 1.8 }, svg("title", {}, `${angles[index]}°: ${written[index]}`)));
  });
  return html("figure", plot, html("figcaption", captionOf(name)));
}
