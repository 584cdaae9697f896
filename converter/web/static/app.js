// The page of `enotice open`: what each control does.

import { connectBatch } from "./batch.js";
import { finishMapTyping, mayReplaceMap } from "./columns.js";
import { connectDropping, sendFiles } from "./dropping.js";
import { connectEditor, focusField, isTyping } from "./editor.js";
import { connectLanguage } from "./language.js";
import { _ } from "./messages.js";
import { connectSelection, focusRow, neighbour, select } from "./overview.js";
import { connectReading } from "./reading.js";
import { HISTORY } from "./results.js";
import { $, ask, complain, currentFile, events, isBusy, say, send, state, step } from "./server.js";
import { goToField, leave, openFile, restore, showAnswer, showFiles, showPage, showView } from "./views.js";

const PULSE = 2000; // milliseconds

function edit(command, beforeShown = () => {}) {
  const file = state.file;
  return step(async () => {
    if (file !== state.file) return;
    const answer = await ask("edit", command).finally(beforeShown);
    const focused = document.activeElement;
    complain([]);
    await showAnswer(answer);
    if (answer.status) say(answer.status);
    if (answer.added != null) focusField([]);
    else if (!focused.isConnected) recoverFocus(command);
    if (answer.address) showUndone(answer.address);
  });
}

function showUndone(address) {
  const [block, path] = JSON.parse(address);
  if (state.view === "editor") focusField([address, JSON.stringify([block, path, null, 0])]);
  else if (state.view === "overview") focusRow(block);
}

// The control that was used has gone, as a fixed finding does.
function recoverFocus({ address, addresses }) {
  if (state.view === "editor" && (address || addresses)) focusField(addresses ?? [address]);
  else ($("#findings .finding:not([hidden]) button") ?? $("#save")).focus();
}

// Without a role, files that are dropped on the view of changes are to be compared with the open one.
function take(items, chosenRole) {
  finishTyping();
  if (items.length === 1 && /\.toml$/i.test(items[0].file?.name) && !mayReplaceMap()) return;
  const compared = $("#other").value === HISTORY ? HISTORY : "second";
  const role = chosenRole ?? (state.view === "changes" ? compared : "");
  step(async () => {
    const { isBatch, opened = [], problems = [], hasNewMap, status } = await sendFiles(items, role);
    const last = state.files.find((file) => file.id === opened.at(-1));
    complain(problems);
    say(status ?? "");
    if (isBatch) await showPage("batch");
    else if (!last) await (hasNewMap ? showView("reading") : restore());
    else if (role === HISTORY || (role === "second" && opened.length > 1)) await showView("changes", HISTORY, opened);
    else if (role === "second" && last.isRead) await showView("changes", String(last.id));
    else await openFile(last.id);
  });
}

function changeTerrain(request) {
  step(() => send("terrain", request).then(restore));
}

async function close() {
  const { name, isUnsaved, hasUnsavedMap } = currentFile();
  if (isUnsaved && !confirm(_("{name} has edits that were not downloaded. Close it all the same?", { name }))) return;
  if (hasUnsavedMap && !confirm(_("The map of {name} was not downloaded. Close it all the same?", { name }))) return;
  await ask("close");
  await openFile(state.files.at(-1)?.id ?? null);
}

async function begin() {
  const { file, added } = await send("begin", { type: $("#first-type").value });
  await openFile(file, "editor", added);
  focusField([]);
}

const BUTTONS = {
  start: () => step(() => showPage("welcome")),
  "show-batch": () => step(() => showPage("batch")),
  "remove-terrain": () => changeTerrain({ isRemoved: true }),
  begin: () => step(begin),
  close: () => step(close),
  skip: () => $("nav button").focus(),
  add: () => edit({ name: "add", type: $("#added-type").value }),
};

function onClick({ target }) {
  if (target.closest(".tick, summary")) return;
  const control = target.closest("[data-command], [data-select], [data-view], [data-step], [data-block], [data-notice]");
  // The map is the report's too, and calls a block a notice.
  const { command, select: selected, view, step: offset, notice, block = notice, addresses = "[]" } = control?.dataset ?? {};
  const visit = (id) => id !== undefined && step(() => goToField(id, JSON.parse(addresses)));
  const field = target.closest(".field")?.querySelector("[data-address]");
  if (command) edit({ addresses: field && [field.dataset.address], ...JSON.parse(command) });
  else if (selected) step(() => showView("overview").then(() => select(JSON.parse(selected))));
  else if (view) step(() => showView(view));
  else if (offset) visit(neighbour(state.block, Number(offset)));
  else if (block) visit(Number(block));
  else if (target.matches("#problem button")) complain([]);
  else BUTTONS[target.id]?.();
}

function onKey(event) {
  const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  const hasOwnUndo = event.target.matches("#reading :is(input, textarea), #search, #selection input, .name");
  if (!name || !(event.ctrlKey || event.metaKey) || hasOwnUndo || !currentFile()?.isRead || $("#saving").open) return;
  if (state.view === "reading") return;
  event.preventDefault();
  finishTyping();
  edit({ name });
}

// Tells whether the server is still there, and whether another tab has changed the file.
async function pulse() {
  const before = state.revision;
  if (!isBusy()) await send("pulse").catch(() => {});
  const isQuiet = !isBusy() && !isTyping() && before === state.revision && state.view !== "reading";
  if (isQuiet && state.file !== null && !(currentFile()?.revision <= state.revision)) {
    step(restore).then(() => say(_("The file was changed in another tab. This is its present state.")));
  }
  setTimeout(pulse, PULSE);
}

function finishAllTyping() {
  finishTyping();
  finishMapTyping();
}

const finishTyping = connectEditor(edit);
connectSelection(edit);
connectReading(openFile);
connectBatch(openFile);
connectDropping(take);
connectLanguage(finishAllTyping);
events.addEventListener("files", showFiles);
events.addEventListener("stale", () => step(restore));
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
$("#files").addEventListener("change", ({ target: { value } }) => {
  finishAllTyping();
  step(() => openFile(Number(value)));
});
$("#terrain").addEventListener("change", ({ target }) => changeTerrain({ gaps: target.value }));
addEventListener("popstate", () => {
  finishTyping();
  leave();
  step(restore);
});
addEventListener("beforeunload", (event) => {
  const isPending = isTyping() || isBusy();
  finishTyping();
  if (isPending || state.files.some((file) => file.isUnsaved || file.hasUnsavedMap)) event.preventDefault();
});
step(() => send("pulse").then(restore)).then(pulse);
