// The view of changes, and downloads.

import { html } from "./dom.js";
import { _ } from "./messages.js";
import { parseHtml } from "./morph.js";
import { $, ask, paragraphs, state, step } from "./server.js";

let isSubmission = false;

export const HISTORY = "history";
const sent = new Set(); // the ids of the files that are ticked as a part of the history

function others() {
  return state.files.filter((file) => file.id !== state.file);
}

function comparison() {
  const history = others().map((file) => file.id).filter((id) => sent.has(id));
  return { other: $("#other").value, history, isOtherNew: $("#other-is-new").checked, suppress: $("#suppress").checked };
}

function tickBox({ id, name }) {
  const box = Object.assign(html("input"), { type: "checkbox", checked: sent.has(id) });
  box.addEventListener("change", () => (box.checked ? sent.add(id) : sent.delete(id)));
  return html("label", box, ` ${name}`);
}

// A file that could not be read is ticked too, so that the history is refused and not quietly cut short.
export async function showChanges(chosen = $("#other").value, added = []) {
  for (const id of added) sent.add(id);
  const choices = [
    new Option(_("this file as it was opened"), ""),
    ...others().filter((file) => file.isRead).map((file) => new Option(file.name, file.id)),
    ...(others().length ? [new Option(_("several files, as a history"), HISTORY)] : []),
  ];
  $("#other").replaceChildren(...choices);
  $("#other").value = choices.some((choice) => choice.value === chosen) ? chosen : "";
  $("#direction").hidden = ["", HISTORY].includes($("#other").value);
  $("#history").hidden = $("#other").value !== HISTORY;
  $("#history div").replaceChildren(...others().map(tickBox));
  await showComparison();
}

async function showComparison() {
  $("#comparison").replaceChildren(); // if the request is refused, no earlier result may stay in view
  $("#comparison").replaceChildren(parseHtml((await ask("compare", comparison())).html));
}

function offerFormats(ofChanges) {
  isSubmission = ofChanges;
  $("#saving-title").textContent = ofChanges ? _("Download the changes") : _("Download");
  $("#verdict").replaceChildren();
  $("#saving").showModal();
}

async function download(format) {
  $("#verdict").replaceChildren(html("p", _("Writing the file, and proving it…")));
  try {
    const answer = await ask("download", { format, isSubmission, transliterate: $("#transliterate").checked, ...comparison() });
    $("#verdict").replaceChildren(parseHtml(answer.html));
    if (answer.passed) $("#verdict a").click();
  } catch (error) {
    $("#verdict").replaceChildren(Object.assign(html("div", ...paragraphs(error.lines ?? [])), { className: "refused" }));
    if (error.status === 422) return;
    $("#saving").close();
    throw error;
  }
}

$("#changes").addEventListener("change", ({ target }) => step(target.closest("#history") ? showComparison : () => showChanges()));
$("#changes").addEventListener("click", ({ target }) => target.id === "save-changes" && offerFormats(true));
$("#save").addEventListener("click", () => offerFormats(false));
$("#saving").addEventListener("click", ({ target }) => {
  const format = target.closest("[data-format]")?.dataset.format;
  if (format) step(() => download(format));
});
