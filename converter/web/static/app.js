// The page of `enotice open`: what each control does.

import { connectEditor, focusField, isTyping } from "./editor.js";
import { _ } from "./messages.js";
import { neighbour } from "./overview.js";
import { connectReading, upload } from "./reading.js";
import { HISTORY } from "./results.js";
import { $, ask, complain, events, isBusy, say, send, state, step } from "./server.js";
import { currentFile, goToField, openFile, restore, showAnswer, showFiles, showView } from "./views.js";

const PULSE = 2000; // milliseconds

// A command that names a finding by its number holds only for the findings that were shown.
function edit(command, beforeShown = () => {}) {
  const [file, seen] = [state.file, state.revision];
  return step(async () => {
    if (file !== state.file) return;
    if ("finding" in command && seen !== state.revision) return say(_("The findings have just changed. Choose again."));
    const answer = await ask("edit", command).finally(beforeShown);
    const focused = document.activeElement;
    complain([]);
    await showAnswer(answer);
    if (answer.status) say(answer.status);
    if (answer.added != null) focusField([]);
    else if (!focused.isConnected) recoverFocus(command);
    if (command.name === "delete") say(_("Deleted. Undo brings it back."));
  });
}

// The control that was used has gone, as a fixed finding does.
function recoverFocus({ address, addresses }) {
  if (state.view === "editor" && (address || addresses)) focusField(addresses ?? [address]);
  else ($("#findings .finding:not([hidden]) button") ?? $("#save")).focus();
}

// `role` is "second" or HISTORY for files that the open one is to be compared with.
async function open(files, role) {
  const { numbers, map } = await upload(files);
  const last = state.files.find((file) => file.id === numbers.at(-1));
  complain([]);
  if (!last) return currentFile() ? showView("reading", map) : complain([_("A map is for a station list. Drop the two together.")]);
  if (role === HISTORY || (role && numbers.length > 1)) return showView("changes", HISTORY, numbers);
  return role && last.isRead ? showView("changes", String(last.id)) : openFile(last.id);
}

function pick(role = null) {
  Object.assign($("#picker"), { filesRole: role, value: "" }).click();
}

async function close() {
  const { name, isUnsaved } = currentFile();
  if (isUnsaved && !confirm(_("{name} has edits that were not downloaded. Close it all the same?", { name }))) return;
  await ask("close");
  await openFile(state.files.at(-1)?.id ?? null);
}

async function begin() {
  const { file, added } = await send("begin", { type: $("#first-type").value });
  await openFile(file, "editor", added);
  focusField([]);
}

const BUTTONS = {
  choose: () => pick(),
  browse: () => pick(),
  "choose-map": () => pick(),
  "choose-other": () => pick("second"),
  "choose-history": () => pick(HISTORY),
  start: () => step(() => openFile(null)),
  begin: () => step(begin),
  close: () => step(close),
  skip: () => $("nav button").focus(),
  add: () => edit({ name: "add", type: $("#added-type").value }),
};

function onClick({ target }) {
  const control = target.closest("[data-command], [data-view], [data-step], [data-block], [data-notice]");
  // The map is the report's too, and calls a block a notice.
  const { command, view, step: offset, notice, block = notice, addresses = "[]" } = control?.dataset ?? {};
  const visit = (id) => id !== undefined && step(() => goToField(id, JSON.parse(addresses)));
  const field = target.closest(".field")?.querySelector("[data-address]");
  if (command) edit({ addresses: field && [field.dataset.address], ...JSON.parse(command) });
  else if (view) step(() => showView(view));
  else if (offset) visit(neighbour(state.block, Number(offset)));
  else if (block) visit(Number(block));
  else if (target.matches("#problem button")) complain([]);
  else BUTTONS[target.id]?.();
}

function onKey(event) {
  const name = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  const hasOwnUndo = event.target.matches("textarea, #search, #encoding, .name");
  if (!name || !(event.ctrlKey || event.metaKey) || hasOwnUndo || !currentFile()?.isRead || $("#saving").open) return;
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

const finishTyping = connectEditor(edit);
connectReading(() => openFile(state.file));
events.addEventListener("files", showFiles);
events.addEventListener("stale", () => step(restore));
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
$("#files").addEventListener("change", ({ target: { value } }) => step(() => openFile(Number(value))));
$("#picker").addEventListener("change", ({ target }) => {
  const files = [...target.files];
  if (files.length) step(() => open(files, target.filesRole));
});
document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  finishTyping();
  const role = $("#other").value === HISTORY ? HISTORY : "second";
  step(() => open(files, currentFile() && state.view === "changes" ? role : null));
});
addEventListener("beforeunload", (event) => {
  const isPending = isTyping() || isBusy();
  finishTyping();
  if (isPending || state.files.some((file) => file.isUnsaved)) event.preventDefault();
});
step(() => send("pulse").then(restore)).then(pulse);
