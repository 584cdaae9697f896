// How a file becomes notices: its encoding, its columns, the repair of its lines, or contours from its outlines.

import { changeMap, finishMapTyping, showColumns } from "./columns.js";
import { _ } from "./messages.js";
import { morph, parseHtml } from "./morph.js";
import { NumberedText } from "./numbered.js";
import { $, ask, complain, currentFile, paragraphs, state, step } from "./server.js";

const excerpt = new NumberedText($("#excerpt"));
let excerptOf = ""; // the state of the file that it is from; what is typed stays until that changes

// `target` is the file that outlines are likely to be for.
export async function showReading(target = "", { keepsTyping = false } = {}) {
  const answer = await ask("reading");
  state.revision = answer.revision;
  $("#shapes").hidden = !answer.shapes;
  $("#source").hidden = Boolean(answer.shapes);
  if (answer.shapes && keepsTyping) return morph($("#shapes"), parseHtml(answer.shapes), () => true);
  if (answer.shapes) {
    $("#shapes").replaceChildren(parseHtml(answer.shapes));
    $("#shapes-target").value = target;
    $("#shapes-target").selectedIndex = Math.max($("#shapes-target").selectedIndex, 0);
    return;
  }
  $("#refusal").replaceChildren(...paragraphs(answer.refusal));
  if (!keepsTyping) $("#encoding").value = answer.encoding;
  $("#repair").hidden = !answer.excerpt;
  if (answer.excerpt && excerptOf !== `${state.file} ${state.revision}`) {
    excerptOf = `${state.file} ${state.revision}`;
    excerpt.show(answer.excerpt.text, answer.excerpt.firstLine, answer.excerpt.likelyLine);
    requestAnimationFrame(() => excerpt.scrollToMark()); // once it is shown
  }
  showColumns(answer);
}

export function connectReading(openFile) {
  function read(job, request) {
    finishMapTyping();
    const { isUnsaved, isRead } = currentFile();
    if (isUnsaved && isRead && !confirm(_("Reading the file again discards your edits. Go on?"))) return;
    step(async () => {
      const answer = await ask(job, request);
      complain([]);
      if (answer.isRead) return openFile(state.file);
      await showReading();
      $("#work main").scrollTo(0, 0);
    });
  }

  function onSubmit(form, handler) {
    $(form).addEventListener("submit", (event) => {
      event.preventDefault();
      handler(event.target);
    });
  }

  const readWithEncoding = () => read("read", { encoding: $("#encoding").value });
  onSubmit("#encoding-form", readWithEncoding);
  onSubmit("#repair", () => read("repair", { text: excerpt.box.value }));
  onSubmit("#shapes", (form) => {
    const request = Object.fromEntries(new FormData(form));
    step(async () => {
      const { file, added } = await ask("contours", request);
      complain([]);
      await openFile(file, request.allotment ? "editor" : "overview", added);
    });
  });
  $("#columns").addEventListener("click", ({ target }) => target.id === "make-notices" && readWithEncoding());
  $("#encoding").addEventListener("change", ({ target: { value } }) => $("#mapping").hidden || changeMap({ name: "encoding", value }));
}
