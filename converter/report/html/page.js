"use strict";
// Users' text enters the page only through textContent. A notice is drawn when it is opened, so the page opens at once.

const details = JSON.parse(document.getElementById("details").textContent);
const rows = [...document.querySelectorAll("tr.notice")];
const search = document.getElementById("search");
const openAll = document.getElementById("open-all");
const RADIUS = 92;
const CAPTIONS = {
  ANT_HGT: "Effective height (m)",
  ANT_DIAGR_H: "Attenuation, horizontal (dB)",
  ANT_DIAGR_V: "Attenuation, vertical (dB)",
};

function html(name, ...children) {
  const node = document.createElement(name);
  node.append(...children);
  return node;
}

function svg(name, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) node.setAttribute(attribute, value);
  node.append(...children);
  return node;
}

function at(azimuth, radius) {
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

function polarPlot({ name, azimuths, values }) {
  const angles = azimuths.split(" ").map(Number);
  const written = values.split(" ");
  const [centre, rim] = scaleOf(name, written.map(Number));
  const points = angles.map((angle, index) => at(angle, (RADIUS * (written[index] - centre)) / (rim - centre)));
  const plot = svg("svg", { class: "polar", viewBox: "-118 -114 236 228", role: "img", "aria-label": CAPTIONS[name] });
  for (let azimuth = 0; azimuth < 360; azimuth += 30) {
    const [x2, y2] = at(azimuth, RADIUS);
    const [x, y] = at(azimuth, RADIUS + 13);
    plot.append(svg("line", { class: "graticule", x2, y2 }));
    plot.append(svg("text", { x, y, dy: 3, "text-anchor": "middle" }, azimuth ? `${azimuth}°` : "N"));
  }
  for (const part of [0.25, 0.5, 0.75, 1]) {
    plot.append(svg("circle", { class: "graticule", r: RADIUS * part }));
    plot.append(svg("text", { x: 3, y: 10 - RADIUS * part }, `${centre + (rim - centre) * part}`));
  }
  plot.append(svg("polygon", { class: "pattern", points: points.join(" ") }));
  points.forEach(([cx, cy], index) => {
    plot.append(svg("circle", { class: "sample", cx, cy, r: 1.8 }, svg("title", {}, `${angles[index]}°: ${written[index]}`)));
  });
  return html("figure", plot, html("figcaption", CAPTIONS[name]));
}

function opened(row) {
  const { lines, plots } = details[Number(row.id.slice(1))];
  const keys = html("div");
  keys.className = "lines";
  for (const [key, value] of lines) keys.append(html("div", html("span", `${key} = `), value));
  const cell = html("td", html("div", keys, ...plots.map(polarPlot)));
  cell.colSpan = row.cells.length;
  const detail = html("tr", cell);
  detail.className = "opened";
  return detail;
}

function isOpen(row) {
  return row.getAttribute("aria-expanded") === "true";
}

function setOpen(row, open) {
  if (open === isOpen(row)) return;
  if (open) row.after(opened(row));
  else row.nextElementSibling.remove();
  row.setAttribute("aria-expanded", open);
}

let searchable;
function filterRows() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  searchable ??= rows.map((row, index) =>
    [...[...row.cells].map((cell) => cell.textContent), ...details[index].lines.map((line) => line[1])].join("\n").toLowerCase(),
  );
  rows.forEach((row, index) => {
    row.hidden = !words.every((word) => searchable[index].includes(word));
    if (row.hidden) setOpen(row, false);
  });
  document.getElementById("shown").textContent = words.length ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
}

function filterFindings() {
  for (const box of document.querySelectorAll("#severities input")) {
    for (const item of document.querySelectorAll(`.finding.${box.value}`)) item.hidden = !box.checked;
  }
}

function jumpTo(row) {
  if (row.hidden) {
    search.value = "";
    filterRows();
  }
  setOpen(row, true);
  row.scrollIntoView({ block: "center" });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-notice]");
  const row = event.target.closest("tr.notice");
  if (link) {
    event.preventDefault();
    jumpTo(rows[Number(link.dataset.notice)]);
  } else if (row) {
    setOpen(row, !isOpen(row));
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("tr.notice")) setOpen(event.target, !isOpen(event.target));
});
openAll.addEventListener("click", () => {
  const shown = rows.filter((row) => !row.hidden);
  const open = !shown.every(isOpen);
  for (const row of shown) setOpen(row, open);
  openAll.textContent = open ? "Close all shown" : "Open all shown";
});
search.addEventListener("input", filterRows);
document.getElementById("severities").addEventListener("change", filterFindings);

// A short file shows every plot, which is also what gets printed. A long one shows its first notice as a hint.
for (const row of rows.slice(0, rows.length <= 20 ? rows.length : 1)) setOpen(row, true);
