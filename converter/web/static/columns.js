// The form for a list's map, and the map's text. The server keeps both, and each change goes there at once.

import { _ } from "./messages.js";
import { morph, parseHtml } from "./morph.js";
import { NumberedText } from "./numbered.js";
import { $, ask, currentFile, saveAs, send, state, step } from "./server.js";

const PAUSE = 300; // milliseconds without a key, after which the text so far is sent
const form = $("#columns");
const text = new NumberedText($("#map-text"));
let typing = null; // the change that waits for a pause
let timer;
const changes = new Set(); // that the server has not answered yet
let shownFile = null;

export function showColumns({ map, columns }) {
  if (shownFile !== state.file) form.replaceChildren();
  shownFile = state.file;
  $("#mapping").hidden = map === null;
  if (map === null) return form.replaceChildren();
  const isBeingTyped = (field) => field === document.activeElement && field.matches("input");
  morph(form, parseHtml(columns), (field) => field.matches(".own") || isBeingTyped(field));
  if (!typing && !changes.size) text.show(map);
}

export function changeMap(change) {
  finishMapTyping();
  const file = state.file;
  changes.add(change);
  step(async () => {
    const answer = await send(`files/${file}/map`, { ...change, revision: state.revision }).finally(() => changes.delete(change));
    if (file === state.file) state.revision = answer.revision;
    // An answer that is out of date already would set back what has been chosen since.
    if (file !== state.file || changes.size || typing) return;
    const row = document.activeElement.closest(".entry");
    showColumns(answer);
    if (row && document.activeElement === document.body) row.querySelector("select")?.focus();
  }).then(() => changes.delete(change)); // also if the step was dropped
}

export function finishMapTyping() {
  clearTimeout(timer);
  const change = typing;
  typing = null;
  if (change) changeMap(change);
}

function changeOf(control) {
  if (control === text.box) return { name: "text", value: control.value };
  return { value: control.type === "checkbox" ? control.checked : control.value, ...JSON.parse(control.dataset.map) };
}

function onInput({ target }) {
  if (!target.matches("[data-map], #map-text")) return;
  if (target.id === "list-sheet" && !mayReplaceMap()) return void (target.value = target.querySelector("[selected]")?.value ?? "");
  if (target.matches("select, [type=checkbox]")) return changeMap(changeOf(target));
  clearTimeout(timer);
  typing = changeOf(target);
  timer = setTimeout(finishMapTyping, PAUSE);
}

// Whether the map of the list that is shown may give way to another.
export function mayReplaceMap() {
  const { hasUnsavedMap } = currentFile() ?? {};
  return !hasUnsavedMap || confirm(_("The present map was not downloaded. Replace it all the same?"));
}

for (const part of [form, text.box]) {
  part.addEventListener("input", onInput);
  part.addEventListener("focusout", finishMapTyping);
}
form.addEventListener("click", ({ target }) => {
  if (target.matches("button[data-map]")) changeMap(changeOf(target));
  else if (target.id === "save-map") step(async () => saveAs((await ask("map-download")).url));
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const [entry, value, keeps] = [$("#filter-column").value, $("#filter-value").value, $("#filter-mode").value === "keep"];
  $("#filter-value").value = "";
  changeMap({ name: "filter", entry, value, keeps, isOn: true });
});
$("#draft").addEventListener("click", () => confirm(_("Replace this map with a new draft?")) && changeMap({ name: "draft" }));
// A request that is begun in the usual way would not outlast the page.
addEventListener("pagehide", () => {
  const revision = state.revision + changes.size;
  if (typing) navigator.sendBeacon(`files/${state.file}/map`, JSON.stringify({ ...typing, revision }));
});
