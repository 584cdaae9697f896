// Which file and which view are shown. Both are kept in the URL, so that a reload comes back to them.

import { focusField, showForm } from "./editor.js";
import { focusRow, resetOverview, showOverview, updateOverview } from "./overview.js";
import { showReading } from "./reading.js";
import { showChanges } from "./results.js";
import { $, ask, state } from "./server.js";

const VIEWS = ["overview", "editor", "changes", "reading"];

export function currentFile() {
  return state.files.find((file) => file.id === state.file);
}

export function showFiles() {
  const file = currentFile();
  const names = JSON.stringify(state.files.map(({ id, name }) => [id, name]));
  if ($("#files").names !== names) {
    $("#files").replaceChildren(...state.files.map(({ id, name }) => new Option(name, id)));
    $("#files").names = names;
  }
  if ($("#files").value !== String(state.file ?? "")) $("#files").value = state.file ?? "";
  $("#files").hidden = !state.files.length;
  $("#close").hidden = !file;
  $("#unsaved").hidden = !file?.isUnsaved;
  for (const control of document.querySelectorAll("[data-needs=notices], nav, aside")) control.hidden = !file?.isRead;
  document.title = file ? `${file.isUnsaved ? "• " : ""}${file.name} – enotice` : "enotice";
}

export async function openFile(number, view = "overview", block = null) {
  if (number !== state.file) {
    resetOverview();
    for (const pane of document.querySelectorAll("aside, #work main")) pane.scrollTo(0, 0);
  }
  Object.assign(state, { file: number, block: null });
  if (!currentFile()) {
    state.file = null;
    return reveal(null);
  }
  const answer = await ask("view", { block: view === "editor" ? block : null });
  state.revision = answer.revision;
  if (!currentFile().isRead) return showView("reading");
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
  reveal(view);
  const shown = { overview: showOverview, changes: showChanges, reading: showReading }[view](...details);
  if (view === "overview" && from !== null) focusRow(from);
  await shown;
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
  state.view = view ?? "overview";
  $("#welcome").hidden = view !== null;
  $("#work").hidden = view === null;
  if (view && $(`#${view}`).hidden) $("#work main").scrollTo(0, 0);
  for (const name of VIEWS) $(`#${name}`).hidden = name !== view;
  for (const tab of document.querySelectorAll("nav button")) tab.ariaCurrent = tab.dataset.view === view;
  history.replaceState(null, "", view ? `#${[state.file, view, state.block ?? ""].join("/")}` : "#");
  showFiles();
}

export function restore() {
  const [file, view, block] = location.hash.slice(1).split("/");
  const known = state.files.find((each) => each.id === Number(file));
  if (!known) return openFile(state.files[0]?.id ?? null);
  return openFile(known.id, VIEWS.includes(view) ? view : "overview", Number(block));
}
