// The summary, the findings, the map, and the table with its selection.

import { html } from "./dom.js";
import { drawMap } from "./map.js";
import { _, ngettext } from "./messages.js";
import { morph, parseHtml } from "./morph.js";
import { $, ask, state } from "./server.js";
import { filterFindings, matcher, onSort, sorted } from "./table.js";

const BATCH = 100; // rows laid out at a time; all of them are searched and sorted
const MAP_SIZE = [500, 250];
const table = $("#notices table");
let rows = new Map();
let listed = []; // as searched and sorted
let shown = BATCH;
let charted = "";
let selected = new Set(); // of ids
let lastTicked = null; // the row from which Shift selects a run

export function resetOverview() {
  [rows, shown, selected, $("#search").value] = [new Map(), BATCH, new Set(), ""];
}

function idOf(row) {
  return Number(row.dataset.block);
}

export function updateOverview(view) {
  morph($("#summary"), parseHtml(view.summary).firstChild);
  morph($("#findings"), parseHtml(view.findings).firstChild);
  morph($("#terrain"), parseHtml(view.terrain));
  filterFindings();
  $("#key-names").replaceChildren(...view.keys.map(([name, label]) => new Option(label, name)));
  for (const row of [...parseHtml(view.rows).children]) rows.set(idOf(row), row);
  if (view.order) {
    rows = new Map(view.order.map((id) => [id, rows.get(id)]));
    view.order.forEach((id, index) => (rows.get(id).cells[0].firstChild.data = index + 1));
    selected = new Set([...selected].filter((id) => rows.has(id)));
  }
  const labels = { HEAD: _("HEAD: sender"), TAIL: _("TAIL: count"), "": _("Loose keys") };
  const links = view.otherBlocks.map(([id, name]) => {
    const button = Object.assign(html("button", labels[name] ?? name), { type: "button" });
    button.dataset.block = id;
    return button;
  });
  $("#other-blocks").replaceChildren(...links);
}

export function showOverview() {
  listRows();
  const wanted = `${state.file} ${state.revision} ${document.documentElement.lang}`;
  if (charted === wanted) return;
  return ask("chart").then(({ chart }) => {
    charted = wanted;
    $("#places").hidden = !chart;
    $("#chart").replaceChildren(...(chart ? [drawMap(chart, "map", [], MAP_SIZE)] : []));
  });
}

function listRows() {
  const search = $("#search").value;
  listed = sorted(table, [...rows.values()].filter(matcher(search, (row) => [row.dataset.values])));
  table.tBodies[0].replaceChildren(...listed.slice(0, shown));
  for (const row of table.tBodies[0].rows) row.tabIndex = row === listed[0] ? 0 : -1; // the arrows reach the others
  $("#shown").textContent = search.trim() ? _("{shown} of {total}", { shown: listed.length, total: rows.size }) : "";
  const further = Math.max(listed.length - shown, 0);
  $("#more").hidden = further === 0;
  $("#more").textContent = ngettext("Show more ({count:,} further notice)", "Show more ({count:,} further notices)", further);
  showSelection();
}

function showSelection() {
  for (const row of table.tBodies[0].rows) {
    const cell = row.cells[0];
    if (!cell.querySelector("input")) {
      const box = Object.assign(html("input"), { type: "checkbox", tabIndex: -1 });
      cell.append(Object.assign(html("label", box), { className: "tick" }));
    }
    const ariaLabel = _("Select notice {number}", { number: cell.textContent });
    Object.assign(cell.querySelector("input"), { checked: selected.has(idOf(row)), ariaLabel });
  }
  const unlisted = selected.size - listed.filter((row) => selected.has(idOf(row))).length;
  $("#selection").hidden = !selected.size;
  $("#selected").textContent = unlisted
    ? ngettext("{count:,} selected ({unlisted:,} outside the search)", "{count:,} selected ({unlisted:,} outside the search)", selected.size, { unlisted })
    : ngettext("{count:,} selected", "{count:,} selected", selected.size);
  $("#select-all").hidden = !listed.length;
  $("#select-all").textContent = ngettext("Select {count:,}", "Select all {count:,}", listed.length);
}

export function select(ids) {
  selected = new Set(ids);
  showSelection();
  if (selected.size) $("#selection-key").focus();
}

function toggle(row, isRun) {
  const ends = [row, isRun && listed.includes(lastTicked) ? lastTicked : row].map((each) => listed.indexOf(each));
  const change = selected.has(idOf(row)) ? "delete" : "add";
  for (const each of listed.slice(Math.min(...ends), Math.max(...ends) + 1)) selected[change](idOf(each));
  lastTicked = row;
  showSelection();
}

export function connectSelection(edit) {
  $("#selection").addEventListener("submit", (event) => event.preventDefault());
  $("#selection").addEventListener("click", ({ target: { id, dataset } }) => {
    if (id === "select-none") select([]);
    if (dataset.all) edit({ name: dataset.all, selected: [...selected], key: $("#selection-key").value, text: $("#selection-value").value });
  });
}

// The notice before or after one, in the order of the table.
export function neighbour(block, step) {
  const ids = listed.map(idOf).filter((id) => rows.has(id));
  const order = ids.includes(block) ? ids : [...rows.keys()];
  return order[order.indexOf(block) + step];
}

export function focusRow(block) {
  rows.get(block)?.focus();
}

$("#search").addEventListener("input", listRows);
$("#more").addEventListener("click", () => {
  shown += 5 * BATCH;
  listRows();
});
$("#findings").addEventListener("change", filterFindings);
onSort(table, listRows);
$("#select-all").addEventListener("click", () => select(listed.map(idOf)));
table.addEventListener("click", ({ target, shiftKey }) => target.matches("input") && toggle(target.closest("tr"), shiftKey));
table.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.matches("tr") || !["Enter", " ", "ArrowDown", "ArrowUp"].includes(key)) return;
  event.preventDefault();
  if (key === "Enter") target.click();
  else if (key === " ") toggle(target, event.shiftKey);
  else (key === "ArrowDown" ? target.nextElementSibling : target.previousElementSibling)?.focus();
});
