// The summary, the findings, the table and the map.

import { html } from "./dom.js";
import { drawMap } from "./map.js";
import { _, ngettext } from "./messages.js";
import { morph, parseHtml } from "./morph.js";
import { $, ask, state } from "./server.js";
import { filterFindings, matcher, onSort, sorted } from "./table.js";

const BATCH = 100; // rows laid out at a time; all of them are searched and sorted
const BLOCK_NAMES = { HEAD: _("HEAD: sender"), TAIL: _("TAIL: count"), "": _("Loose keys") };
const table = $("#notices table");
let rows = new Map();
let listed = []; // as searched and sorted
let shown = BATCH;
let charted = "";

export function resetOverview() {
  [rows, shown, $("#search").value] = [new Map(), BATCH, ""];
}

export function updateOverview(view) {
  morph($("#summary"), parseHtml(view.summary).firstChild);
  morph($("#findings"), parseHtml(view.findings).firstChild);
  filterFindings();
  for (const row of [...parseHtml(view.rows).children]) rows.set(Number(row.id.slice(1)), row);
  if (view.order) {
    rows = new Map(view.order.map((id) => [id, rows.get(id)]));
    view.order.forEach((id, index) => (rows.get(id).cells[0].firstChild.data = index + 1));
  }
  const links = view.otherBlocks.map(([id, name]) => {
    const button = Object.assign(html("button", BLOCK_NAMES[name] ?? name), { type: "button" });
    button.dataset.block = id;
    return button;
  });
  $("#other-blocks").replaceChildren(...links);
}

export function showOverview() {
  listRows();
  const wanted = `${state.file} ${state.revision}`;
  if (charted === wanted) return;
  return ask("chart").then(({ chart }) => {
    charted = wanted;
    $("#places").hidden = !chart;
    $("#chart").replaceChildren(...(chart ? [drawMap(chart)] : []));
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
}

// The notice before or after one, in the order of the table.
export function neighbour(block, step) {
  const ids = listed.map((row) => Number(row.id.slice(1))).filter((id) => rows.has(id));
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
table.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.matches("tr") || !["Enter", "ArrowDown", "ArrowUp"].includes(key)) return;
  event.preventDefault();
  if (key === "Enter") target.click();
  else (key === "ArrowDown" ? target.nextElementSibling : target.previousElementSibling)?.focus();
});
