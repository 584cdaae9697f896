// The report. A notice is drawn when it is opened, so the page opens at once.

import { html } from "./dom.js";
import { drawMap } from "./map.js";
import { _ } from "./messages.js";
import { polarPlot } from "./polar.js";
import { filterFindings, matcher, onSort, sorted } from "./table.js";

const { details, chart } = JSON.parse(document.getElementById("details").textContent);
const table = document.querySelector("#notices table");
const rows = [...document.querySelectorAll("tr.notice")];
const search = document.getElementById("search");
const openAll = document.getElementById("open-all");

function detailRow(row) {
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
  if (open) row.after(detailRow(row));
  else row.nextElementSibling.remove();
  row.setAttribute("aria-expanded", open);
}

function filterRows() {
  const matches = matcher(search.value, (row) => details[Number(row.id.slice(1))].lines.map(([, value]) => value));
  for (const row of rows) {
    row.hidden = !matches(row);
    if (row.hidden) setOpen(row, false);
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").textContent = search.value.trim() ? _("{shown} of {total}", { shown, total: rows.length }) : "";
}

function sortRows() {
  const ordered = sorted(table, rows).flatMap((row) => (isOpen(row) ? [row, row.nextElementSibling] : [row]));
  table.tBodies[0].replaceChildren();
  for (const row of ordered) table.tBodies[0].append(row);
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
  openAll.textContent = open ? _("Close all shown") : _("Open all shown");
});
search.addEventListener("input", filterRows);
document.getElementById("severities").addEventListener("change", filterFindings);
onSort(table, sortRows);
if (chart) document.getElementById("chart").append(drawMap(chart));

// A short file shows every plot, which is also what gets printed. A long one shows its first notice as a hint.
for (const row of rows.slice(0, rows.length <= 20 ? rows.length : 1)) setOpen(row, true);
