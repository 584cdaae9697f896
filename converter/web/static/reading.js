// Getting files to the server, and choosing how one is read: its encoding and its map.

import { html } from "./dom.js";
import { _ } from "./messages.js";
import { $, Refusal, ask, paragraphs, send, state, step } from "./server.js";

const picker = $("#picker");

// Gives the numbers of the files. A map among them is for the sheets among them; alone, it is for the present file.
export async function upload(dropped) {
  const tooLarge = dropped.find((file) => file.size > Number(picker.dataset.limit));
  if (tooLarge) throw new Refusal([_("{first}: {second}", { first: tooLarge.name, second: picker.dataset.tooLarge })]);
  const [maps, files] = [true, false].map((wanted) => dropped.filter((file) => /\.toml$/i.test(file.name) === wanted));
  const map = maps.length ? (await send("map-text", maps[0])).text : "";
  const numbers = [];
  for (const file of files) {
    const { file: number } = await send(`upload?name=${encodeURIComponent(file.name)}`, file);
    await send(`files/${number}/read`, { revision: 0, map });
    numbers.push(number);
  }
  return { numbers, map };
}

export async function showReading(givenMap) {
  const { hasSource, isSheet, encoding, map, refusal, refusalKind } = await ask("settings");
  if (givenMap && !isSheet) throw new Refusal([_("A map is for a station list. Drop the two together.")]);
  $("#refusal").replaceChildren(...paragraphs(hasSource ? refusal : [_("This file was begun here, so there is nothing to read.")]));
  $("#mapping").hidden = !isSheet;
  $("#encoding").value = encoding;
  $("#map-text").value = givenMap || map;
  if (isSheet && refusal.length && !$("#map-text").value) {
    const needsMap = _("Its columns are not ITU's keys, so it needs a map. Here is a draft.");
    await draft(refusalKind === "NotANoticeFile" ? [needsMap] : refusal).catch(() => {});
  }
}

// `reasons` tell why a map is drafted, and stand above the notes on the draft.
async function draft(reasons = []) {
  const { text, notes } = await ask("draft", { type: $("#draft-type").value, encoding: $("#encoding").value });
  $("#map-text").value = $("#map-text").drafted = text;
  $("#refusal").replaceChildren(...paragraphs([...reasons, ...notes]));
}

function redraft() {
  const { value, drafted } = $("#map-text");
  if (!value.trim() || value === drafted || confirm(_("Replace this map with a new draft?"))) step(() => draft());
}

export function connectReading(onRead) {
  $("#draft").addEventListener("click", redraft);
  $("#draft-type").addEventListener("change", redraft);
  $("#save-map").addEventListener("click", () => {
    const href = URL.createObjectURL(new Blob([$("#map-text").value], { type: "application/toml" }));
    Object.assign(html("a"), { href, download: "map.toml" }).click();
  });
  $("#reading").addEventListener("submit", (event) => {
    event.preventDefault();
    const { isUnsaved } = state.files.find((file) => file.id === state.file);
    if (isUnsaved && !confirm(_("Reading the file again discards your edits. Go on?"))) return;
    step(async () => {
      const { refusal, revision } = await ask("read", { encoding: $("#encoding").value.trim(), map: $("#map-text").value });
      state.revision = revision;
      $("#refusal").replaceChildren(...paragraphs(refusal));
      if (!refusal.length) await onRead();
    });
  });
}
