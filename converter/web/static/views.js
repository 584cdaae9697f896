// Which file and which view are shown. Both are kept in the URL, so that Back and a reload come back to them.

import { showBatch } from "./batch.js";
import { focusField, showForm } from "./editor.js";
import { focusRow, resetOverview, showOverview, updateOverview } from "./overview.js";
import { showReading } from "./reading.js";
import { showChanges } from "./results.js";
import { $, ask, currentFile, state } from "./server.js";

const VIEWS = ["overview", "editor", "changes", "reading"]; // of a file
const PAGES = ["welcome", "batch"];
let isRestoring = false;
let isLeaving = false; // Back was pressed, and a step that was under way must not undo that

export function showFiles() {
  const file = currentFile();
  const names = JSON.stringify(state.files.map(({ id, name }) => [id, name]));
  if ($("#files").names !== names) {
    $("#files").replaceChildren(Object.assign(new Option("…", ""), { hidden: true }), ...state.files.map(({ id, name }) => new Option(name, id)));
    $("#files").names = names;
  }
  if ($("#files").value !== String(state.file ?? "")) $("#files").value = state.file ?? "";
  $("#files").hidden = !state.files.length;
  $("#start").hidden = state.view === "welcome";
  $("#show-batch").hidden = !state.hasBatch || state.view === "batch";
  $("#close").hidden = !file;
  $("#unsaved").hidden = !file?.isUnsaved;
  for (const control of document.querySelectorAll("[data-needs=notices], nav, aside")) control.hidden = !file?.isRead;
  document.title = file ? `${file.isUnsaved ? "• " : ""}${file.name} – enotice` : "enotice";
}

export async function showPage(page) {
  Object.assign(state, { file: null, block: null });
  resetOverview();
  if (page === "batch") await showBatch();
  reveal(page);
}

export async function openFile(number, view = "overview", block = null) {
  const from = state.file;
  if (number !== from) {
    resetOverview();
    for (const pane of document.querySelectorAll("aside, #work main")) pane.scrollTo(0, 0);
  }
  state.file = number;
  if (!currentFile()) return showPage(state.hasBatch ? "batch" : "welcome");
  if (number !== from || view === "editor") state.block = null;
  const answer = await ask("view", { block: view === "editor" ? block : null });
  state.revision = answer.revision;
  if (!currentFile().isRead) return showView("reading", from ?? "");
  state.view = view;
  await showAnswer(answer);
}

// An answer with the file's new state.
export async function showAnswer(answer) {
  state.revision = answer.revision;
  updateOverview(answer);
  $("#undo").ariaDisabled = !answer.canUndo;
  $("#redo").ariaDisabled = !answer.canRedo;
  if (answer.form) openForm(answer);
  else await showView(state.view === "editor" ? "overview" : state.view);
}

function openForm({ block, form }) {
  showForm(form, block !== state.block);
  state.block = block;
  reveal("editor");
}

export async function showView(view, ...details) {
  const from = state.block;
  state.block = null;
  if (view === "reading") await showReading(...details); // first, so that another file's form is never seen
  reveal(view);
  const shown = { overview: showOverview, changes: showChanges }[view]?.(...details);
  if (view === "overview" && from !== null) focusRow(from);
  await shown;
}

// The present view keeps its fields, and so its focus and all that is typed, even while this is under way.
export async function showInNewLanguage() {
  if (!currentFile()) return showPage(state.view);
  const answer = await ask("view");
  if (answer.revision !== state.revision) return restore(); // another tab has changed the file
  if (state.view !== "reading") return showAnswer(answer);
  if (currentFile().isRead) updateOverview(answer);
  await showReading("", { keepsTyping: true });
}

export async function goToField(block, addresses) {
  if (block !== state.block) {
    const answer = await ask("form", { block });
    if (answer.revision !== state.revision) await openFile(state.file, "editor", block);
    else if (answer.form) openForm(answer);
  }
  if (state.block === block) focusField(addresses);
}

function reveal(view) {
  state.view = view;
  const isOfFile = VIEWS.includes(view);
  $("#work").hidden = !isOfFile;
  if (isOfFile && $(`#${view}`).hidden) $("#work main").scrollTo(0, 0);
  for (const name of [...VIEWS, ...PAGES]) $(`#${name}`).hidden = name !== view;
  for (const tab of document.querySelectorAll("nav button")) tab.ariaCurrent = tab.dataset.view === view;
  remember(isOfFile ? `#${state.file}/${view}/` : `#${view}`, state.block ?? "");
  showFiles();
}

// Going from one notice to the next is no step in the browser's history, so Back leads to the table.
function remember(place, block) {
  if (isLeaving) return;
  const isSamePlace = isRestoring || location.hash.startsWith(place);
  if (!isSamePlace && state.view === "editor" && !location.hash.startsWith(`#${state.file}/`)) {
    history.pushState(null, "", `#${state.file}/overview/`);
  }
  history[isSamePlace ? "replaceState" : "pushState"](null, "", place + block);
}

export function leave() {
  isLeaving = true;
}

export async function restore() {
  const [place, view, block] = location.hash.slice(1).split("/");
  const known = state.files.find((each) => each.id === Number(place));
  [isRestoring, isLeaving] = [true, false];
  try {
    if (known) await openFile(known.id, VIEWS.includes(view) ? view : "overview", Number(block));
    else if (place === "welcome" || (place === "batch" && state.hasBatch)) await showPage(place);
    else await openFile(state.files[0]?.id ?? null);
  } finally {
    isRestoring = false;
  }
}
