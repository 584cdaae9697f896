// The map: land, contours and sites, in a plate carrée that is true to scale at its middle latitude.
// Places are [longitude, latitude] in seconds of arc.

import { html, svg } from "./dom.js";
import { _ } from "./messages.js";

const USUAL_SIZE = [760, 620];
const GRID_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600].map((minutes) => minutes * 60);
const LEAST_SPAN = 7200; // around a lone site, so that some coast or border is likely in view
const MAX_SCALE = 3; // pixels for a second of arc
const DRAWING_ORDER = ["clean", "note", "warning", "error"];
const ARROWS = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] };

function formatAngle(seconds) {
  const minutes = Math.round(Math.abs(seconds) / 60);
  const rest = minutes % 60 ? `${String(minutes % 60).padStart(2, "0")}′` : "";
  return `${Math.floor(minutes / 60)}°${rest}`;
}

function longitudeLabel(seconds) {
  const angle = formatAngle(seconds);
  if (seconds === 0) return angle;
  return seconds > 0 ? _("{angle}E", { angle }) : _("{angle}W", { angle });
}

function latitudeLabel(seconds) {
  const angle = formatAngle(seconds);
  if (seconds === 0) return angle;
  return seconds > 0 ? _("{angle}N", { angle }) : _("{angle}S", { angle });
}

function gridLines(low, high, limit) {
  const step = GRID_STEPS.find((each) => (high - low) / each <= 8) ?? GRID_STEPS.at(-1);
  const lines = [];
  for (let at = Math.ceil(low / step) * step; at <= high; at += step) if (Math.abs(at) <= limit * 3600) lines.push(at);
  return lines;
}

function clamp(value, low, high) {
  return low > high ? (low + high) / 2 : Math.min(Math.max(value, low), high);
}

// What is in view. `extent` bounds the land that there is to draw.
class View {
  constructor(bounds, extent, leastSpan, [width, height]) {
    Object.assign(this, { bounds, extent, leastSpan, width, height });
    this.squeeze = Math.max(Math.cos(((bounds[1] + bounds[3]) / 7200) * (Math.PI / 180)), 0.1);
    this.reset();
  }

  reset() {
    const [west, south, east, north] = this.bounds;
    [this.long, this.lat] = [(west + east) / 2, (south + north) / 2];
    const across = Math.max((east - west) * this.squeeze, this.leastSpan);
    this.scale = 0.88 * Math.min(this.width / across, this.height / Math.max(north - south, this.leastSpan));
    const [left, bottom, right, top] = this.extent;
    this.leastScale = Math.min(this.scale, Math.max(this.width / ((right - left) * this.squeeze), this.height / (top - bottom)));
  }

  toScreen([long, lat]) {
    return [this.width / 2 + (long - this.long) * this.squeeze * this.scale, this.height / 2 - (lat - this.lat) * this.scale];
  }

  toPlace([x, y]) {
    return [this.long + (x - this.width / 2) / this.squeeze / this.scale, this.lat - (y - this.height / 2) / this.scale];
  }

  pan(right, down) {
    const [long, lat] = this.toPlace([this.width / 2 + right, this.height / 2 + down]);
    const [across, up] = [this.width / 2 / this.squeeze / this.scale, this.height / 2 / this.scale];
    this.long = clamp(long, this.extent[0] + across, this.extent[2] - across);
    this.lat = clamp(lat, this.extent[1] + up, this.extent[3] - up);
  }

  zoom(factor, pivot = [this.width / 2, this.height / 2]) {
    const place = this.toPlace(pivot);
    this.scale = clamp(this.scale * factor, this.leastScale, MAX_SCALE);
    const [x, y] = this.toScreen(place);
    this.pan(x - pivot[0], y - pivot[1]);
  }
}

function graticule(view) {
  const [[west, north], [east, south]] = [view.toPlace([0, 0]), view.toPlace([view.width, view.height])];
  const meridians = gridLines(west, east, 180).flatMap((long) => {
    const [x] = view.toScreen([long, 0]);
    const label = svg("text", { x: x + 4, y: view.height - 6 }, longitudeLabel(long));
    return [svg("line", { class: "graticule", x1: x, x2: x, y1: 0, y2: view.height }), label];
  });
  const parallels = gridLines(south, north, 90).flatMap((lat) => {
    const [, y] = view.toScreen([0, lat]);
    const line = svg("line", { class: "graticule", x1: 0, x2: view.width, y1: y, y2: y });
    return y < view.height - 24 ? [line, svg("text", { x: 4, y: y - 4 }, latitudeLabel(lat))] : [line];
  });
  return [...meridians, ...parallels];
}

function contourShapes({ notice, severity, title, contour, crossings }) {
  const outline = svg("polygon", { class: `contour ${severity}`, "data-notice": notice, points: contour.join(" ") });
  outline.append(svg("title", {}, title));
  const segments = crossings.map(([start, end]) => {
    const [[x1, y1], [x2, y2]] = [contour[start], contour[end]];
    const name = svg("title", {}, _("Crossing segment, from point {start} to {end}", { start: start + 1, end: end + 1 }));
    return svg("line", { class: "crossing", x1, y1, x2, y2 }, name);
  });
  return [outline, ...segments];
}

// The shape tells the severity too: a dot without findings, a triangle for warnings, a square for errors.
function siteShape({ notice, severity, title }, size) {
  const shapes = {
    error: ["rect", { x: -size, y: -size, width: 2 * size, height: 2 * size }],
    warning: ["polygon", { points: `0,${-1.5 * size} ${1.3 * size},${size} ${-1.3 * size},${size}` }],
  };
  const [name, geometry] = shapes[severity] ?? ["circle", { r: size }];
  return svg(name, { class: `site ${severity}`, "data-notice": notice, ...geometry }, svg("title", {}, title));
}

function steer(drawing, view, redraw) {
  const pointed = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
  const act = (event, change) => {
    event.preventDefault();
    change();
    redraw();
  };
  drawing.addEventListener("wheel", (event) => {
    const { x, y } = pointed(event);
    act(event, () => view.zoom(event.deltaY < 0 ? 1.4 : 1 / 1.4, [x, y]));
  });
  drawing.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) act(event, () => view.pan(...ARROWS[event.key]));
    else if ("+=-".includes(event.key)) act(event, () => view.zoom(event.key === "-" ? 0.5 : 2));
  });
  let grip;
  drawing.addEventListener("pointerdown", (event) => (grip = pointed(event)));
  drawing.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1 || !grip) return;
    const now = pointed(event);
    if (!drawing.hasPointerCapture(event.pointerId) && Math.hypot(grip.x - now.x, grip.y - now.y) < 3) return;
    drawing.setPointerCapture(event.pointerId); // so that the end of a drag is no click on a site
    act(event, () => view.pan(grip.x - now.x, grip.y - now.y));
    grip = now;
  });
}

function zoomButtons(view, redraw) {
  const actions = [
    ["+", _("Zoom in"), () => view.zoom(2)],
    ["−", _("Zoom out"), () => view.zoom(0.5)],
    [_("Reset"), _("Reset the view"), () => view.reset()],
  ];
  const buttons = actions.map(([text, label, change]) => {
    const button = Object.assign(html("button", text), { type: "button", title: label, ariaLabel: label });
    button.addEventListener("click", () => {
      change();
      redraw();
    });
    return button;
  });
  return Object.assign(html("div", ...buttons), { className: "zoom" });
}

// `labels` are pairs of a text and its place, such as the numbers of a contour's points. They ask for a closer view.
export function drawMap({ bounds, extent, land, marks }, id = "map", labels = [], size = USUAL_SIZE) {
  const view = new View(bounds, extent, labels.length ? LEAST_SPAN / 20 : LEAST_SPAN, size);
  const ordered = marks.toSorted((a, b) => DRAWING_ORDER.indexOf(a.severity) - DRAWING_ORDER.indexOf(b.severity));
  const sites = ordered.filter((mark) => mark.site).map((mark) => [siteShape(mark, marks.length > 100 ? 3 : 5), mark.site]);
  for (const [text, place] of labels) {
    sites.push([svg("g", { class: "label" }, svg("circle", { r: 15 }), svg("text", { dy: 6 }, text)), place]);
  }
  const ground = svg("g", {}, ...land.map((d) => svg("path", { class: "land", d })));
  const contours = svg("g", {}, ...ordered.filter((mark) => mark.contour).flatMap(contourShapes));
  const grid = svg("g", {});
  const label = _("Map of sites and contours. The arrow keys move it, plus and minus zoom.");
  const attributes = { id, viewBox: `0 0 ${view.width} ${view.height}`, role: "img", tabindex: 0, "aria-label": label };
  const drawing = svg("svg", attributes, ground, grid, contours);
  for (const [shape] of sites) drawing.append(shape);

  function redraw() {
    const [x, y] = view.toScreen([0, 0]);
    const matrix = `matrix(${view.squeeze * view.scale} 0 0 ${-view.scale} ${x} ${y})`;
    for (const layer of [ground, contours]) layer.setAttribute("transform", matrix);
    for (const [shape, place] of sites) shape.setAttribute("transform", `translate(${view.toScreen(place)})`);
    grid.replaceChildren(...graticule(view));
  }

  redraw();
  steer(drawing, view, redraw);
  return Object.assign(html("div", drawing, zoomButtons(view, redraw)), { className: "map" });
}
