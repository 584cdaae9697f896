// The view of changes, and downloads.

import { html } from "./dom.js";
import { _ } from "./messages.js";
import { parseHtml } from "./morph.js";
import { $, ask, paragraphs, state, step } from "./server.js";

let isSubmission = false;

function comparison() {
  return { other: $("#other").value, isOtherNew: $("#other-is-new").checked, suppress: $("#suppress").checked };
}

export async function showChanges(chosen = $("#other").value) {
  const others = state.files.filter((file) => file.isRead && file.id !== state.file);
  $("#other").replaceChildren(new Option(_("this file as it was opened"), ""), ...others.map((file) => new Option(file.name, file.id)));
  $("#other").value = others.some((file) => file.id === Number(chosen)) ? chosen : "";
  $("#direction").hidden = !$("#other").value;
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

$("#changes").addEventListener("change", () => step(() => showChanges()));
$("#changes").addEventListener("click", ({ target }) => target.id === "save-changes" && offerFormats(true));
$("#save").addEventListener("click", () => offerFormats(false));
$("#saving").addEventListener("click", ({ target }) => {
  const format = target.closest("[data-format]")?.dataset.format;
  if (format) step(() => download(format));
});
