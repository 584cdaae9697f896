// The summary, the findings, the table and the map.

import { html } from "./dom.js";
import { drawMap } from "./map.js";
import { morph, parsed } from "./morph.js";
import { $, ask, state } from "./server.js";
import { filterFindings, matcher, onSort, sorted } from "./table.js";

const BATCH = 100; // rows laid out at a time; all of them are searched and sorted
const FRAME_NAMES = { HEAD: "HEAD: sender", TAIL: "TAIL: count" };
const table = $("#notices table");
let rows = new Map();
let listed = []; // as searched and sorted
let shown = BATCH;
let charted = "";

export function resetOverview() {
  [rows, shown, $("#search").value] = [new Map(), BATCH, ""];
}

export function updateOverview(view) {
  morph($("#summary"), parsed(view.summary).firstChild);
  morph($("#findings"), parsed(view.findings).firstChild);
  filterFindings();
  for (const row of [...parsed(view.rows).children]) rows.set(Number(row.id.slice(1)), row);
  if (view.order) {
    rows = new Map(view.order.map((id) => [id, rows.get(id)]));
    view.order.forEach((id, index) => (rows.get(id).cells[0].firstChild.data = index + 1));
  }
  const links = view.frame.map(([id, name]) => {
    const button = Object.assign(html("button", FRAME_NAMES[name] ?? name), { type: "button" });
    button.dataset.notice = id;
    return button;
  });
  $("#frame").replaceChildren(...links);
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
  listed = sorted(table, [...rows.values()].filter(matcher(search, (row) => [row.dataset.more])));
  table.tBodies[0].replaceChildren(...listed.slice(0, shown));
  for (const row of table.tBodies[0].rows) row.tabIndex = row === listed[0] ? 0 : -1; // the arrows reach the others
  $("#shown").textContent = search.trim() ? `${listed.length} of ${rows.size}` : "";
  $("#more").hidden = listed.length <= shown;
  $("#more").textContent = `Show more (${(listed.length - shown).toLocaleString("en")} further notices)`;
}

// The notice before or after one, in the order of the table.
export function neighbour(page, step) {
  const ids = listed.map((row) => Number(row.id.slice(1))).filter((id) => rows.has(id));
  const order = ids.includes(page) ? ids : [...rows.keys()];
  return order[order.indexOf(page) + step];
}

export function focusRow(page) {
  rows.get(page)?.focus();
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
