// Getting files to the server, from a drop or from a dialog. web/dropping.py describes the request.

import { ngettext } from "./messages.js";
import { $, Refusal, say, send, state } from "./server.js";

const MANY = 200;
const pickers = [$("#picker"), $("#folder-picker")];
const limits = $("#picker").dataset;

// Each file that lies below an entry of a drop, with its path. One that cannot be read has null for its file.
async function filesBelow(entry, tally) {
  const call = (object, method) => new Promise((done, fail) => object[method](done, fail)).catch(() => null);
  const path = entry.fullPath.slice(1);
  if (entry.isFile && ++tally.files > Number(limits.maxFiles)) throw new Refusal([limits.tooMuch]);
  if (entry.isFile) return [[path, await call(entry, "file")]];
  const [reader, found] = [entry.createReader(), []];
  for (;;) {
    const entries = await call(reader, "readEntries"); // it gives a hundred at a time
    if (!entries) return [...found, [path, null]];
    if (!entries.length) return found;
    found.push(...(await Promise.all(entries.map((inner) => filesBelow(inner, tally)))).flat());
  }
}

async function gather(items) {
  const tally = { files: 0 };
  const below = ({ entry, file }) => (entry?.isDirectory ? filesBelow(entry, tally) : [[file.webkitRelativePath || file.name, file]]);
  return (await Promise.all(items.map(below))).flat();
}

async function ifReadable(file) {
  return file?.slice(0, 1).arrayBuffer().then(() => file, () => null);
}

export async function sendFiles(items, role) {
  const named = await gather(items);
  const bytes = named.reduce((sum, [, file]) => sum + (file?.size ?? 0), 0);
  if (named.length > Number(limits.maxFiles) || bytes > Number(limits.maxBytes)) throw new Refusal([limits.tooMuch]);
  const post = (files) => {
    const list = named.map(([name], index) => [name, files[index]?.size ?? null]);
    const body = new Blob([`${JSON.stringify(list)}\n`, ...files.filter(Boolean)]);
    return send(`drop?${new URLSearchParams({ role, file: state.file ?? "" })}`, body);
  };
  if (named.length > MANY) say(ngettext("Reading {count:,} file…", "Reading {count:,} files…", named.length));
  const files = named.map(([, file]) => file);
  // A single file that cannot be read fails the whole request. Finding it is slow, so that is done only then.
  return post(files).catch(async (error) => {
    if (error.status) throw error;
    return post(await Promise.all(files.map(ifReadable)));
  });
}

// `take` gets the items for `sendFiles`, and their role; that is null unless the user has chosen one.
export function connectDropping(take) {
  document.addEventListener("click", ({ target }) => {
    const { pick, folder } = target.closest("[data-pick]")?.dataset ?? {};
    if (pick !== undefined) Object.assign(pickers[folder === undefined ? 0 : 1], { filesRole: pick, value: "" }).click();
  });
  for (const picker of pickers) {
    picker.addEventListener("change", () => {
      if (picker.files.length) take([...picker.files].map((file) => ({ file })), picker.filesRole ?? "");
      picker.filesRole = null;
    });
  }
  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    if (!items.length) return;
    event.preventDefault();
    const role = event.target.closest?.("[data-drop]")?.dataset.drop ?? null;
    take(items.map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() })), role);
  });
}
