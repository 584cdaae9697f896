// The view of many files. It asks for further rows until the batch is done.

import { morph, parseHtml } from "./morph.js";
import { $, saveAs, send, state, step } from "./server.js";

const PAUSE = 300; // milliseconds
const rows = $("#batch-files tbody");
let shown = null; // the number of the batch whose rows are there
let shownIn = ""; // their language
let timer;

export async function showBatch() {
  clearTimeout(timer);
  const language = document.documentElement.lang;
  const answer = await send("batch", { batch: shown, known: language === shownIn ? rows.children.length : 0 });
  [shown, shownIn] = [answer.batch, language];
  morph($("#batch-head"), parseHtml(answer.head));
  if (answer.first === 0) rows.replaceChildren();
  rows.append(parseHtml(answer.rows));
  if (!answer.isDone) timer = setTimeout(() => state.view === "batch" && step(showBatch), PAUSE);
}

export function connectBatch(openFile) {
  $("#batch").addEventListener("click", ({ target }) => {
    const opener = target.closest("[data-row]") ?? target.closest("tbody tr")?.querySelector("[data-row]");
    if (opener) {
      const request = { batch: shown, row: opener.dataset.row, isConverted: "converted" in opener.dataset };
      step(async () => openFile((await send("batch-open", request)).file));
    } else if (target.dataset.start) {
      step(() => send("batch-start", JSON.parse(target.dataset.start)).then(showBatch));
    } else if (target.id === "download-all") {
      step(async () => saveAs((await send("batch-download", { batch: shown })).url));
    }
  });
}
