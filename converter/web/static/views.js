// Which file and which view are shown. Both are kept in the address, so that a reload comes back to them.

import { land, showForm } from "./editor.js";
import { focusRow, resetOverview, showOverview, updateOverview } from "./overview.js";
import { showReading } from "./reading.js";
import { showChanges } from "./results.js";
import { $, ask, state } from "./server.js";

const VIEWS = ["overview", "editor", "changes", "reading"];

export function present() {
  return state.files.find((file) => file.id === state.file);
}

export function showFiles() {
  const file = present();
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

export async function openFile(number, view = "overview", page = null) {
  if (number !== state.file) {
    resetOverview();
    for (const pane of document.querySelectorAll("aside, #work main")) pane.scrollTo(0, 0);
  }
  Object.assign(state, { file: number, page: null });
  if (!present()) {
    state.file = null;
    return reveal(null);
  }
  const answer = await ask("view", { page: view === "editor" ? page : null });
  state.revision = answer.revision;
  if (!present().isRead) return go("reading");
  state.view = view;
  await take(answer);
}

// An answer with the file's new state.
export async function take(answer) {
  state.revision = answer.revision;
  updateOverview(answer);
  $("#undo").ariaDisabled = !answer.canUndo;
  $("#redo").ariaDisabled = !answer.canRedo;
  if (answer.form) takeForm(answer);
  else await go(state.view === "editor" ? "overview" : state.view);
}

function takeForm({ page, form }) {
  showForm(form, page !== state.page);
  state.page = page;
  reveal("editor");
}

export async function go(view, ...details) {
  const from = state.page;
  state.page = null;
  reveal(view);
  const shown = { overview: showOverview, changes: showChanges, reading: showReading }[view](...details);
  if (view === "overview" && from !== null) focusRow(from);
  await shown;
}

export async function goToField(page, spots) {
  if (page !== state.page) {
    const answer = await ask("form", { page });
    if (answer.revision !== state.revision) await openFile(state.file, "editor", page);
    else if (answer.form) takeForm(answer);
  }
  if (state.page === page) land(spots);
}

function reveal(view) {
  state.view = view ?? "overview";
  $("#welcome").hidden = view !== null;
  $("#work").hidden = view === null;
  if (view && $(`#${view}`).hidden) $("#work main").scrollTo(0, 0);
  for (const name of VIEWS) $(`#${name}`).hidden = name !== view;
  for (const tab of document.querySelectorAll("nav button")) tab.ariaCurrent = tab.dataset.view === view;
  history.replaceState(null, "", view ? `#${[state.file, view, state.page ?? ""].join("/")}` : "#");
  showFiles();
}

export function restore() {
  const [file, view, page] = location.hash.slice(1).split("/");
  const known = state.files.find((each) => each.id === Number(file));
  if (!known) return openFile(state.files[0]?.id ?? null);
  return openFile(known.id, VIEWS.includes(view) ? view : "overview", Number(page));
}
