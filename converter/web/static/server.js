// Talking to the server, which holds all the files. Steps run one after another, each on the state the last one left.

import { html } from "./dom.js";
import { _ } from "./messages.js";

export const $ = (selector) => document.querySelector(selector);
// `block` is the id of the top-level section whose form is open.
export const state = { files: [], hasBatch: false, file: null, revision: null, view: "overview", block: null };
export const events = new EventTarget();

export function currentFile() {
  return state.files.find((file) => file.id === state.file);
}

export class Refusal extends Error {
  constructor(lines, status) {
    super(lines.join("\n"));
    Object.assign(this, { lines, status });
  }
}

export async function send(path, body) {
  let response, answer;
  try {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    const headers = { "Enotice-Language": document.documentElement.lang };
    response = await fetch(path, body === undefined ? { headers } : { headers, method: "POST", body: content });
    answer = await response.json();
  } catch {
    response = null;
  }
  // A 403 comes from a later run on the same port, which has another token.
  $("#stopped").hidden = Boolean(response) && response.status !== 403;
  if (!$("#stopped").hidden) throw new Refusal([]);
  if (answer.files) Object.assign(state, { files: answer.files, hasBatch: answer.hasBatch });
  events.dispatchEvent(new Event("files"));
  if (!response.ok) throw new Refusal(answer.error, response.status);
  return answer;
}

export function ask(job, request = {}) {
  return send(`files/${state.file}/${job}`, { revision: state.revision, block: state.block, ...request });
}

let queue = Promise.resolve();
let waiting = 0;

export function isBusy() {
  return waiting > 0;
}

// A step that was meant for a state which another tab has since changed is dropped, with those behind it.
let era = 0;

export function step(work) {
  const own = era;
  document.body.ariaBusy = ++waiting > 0;
  queue = queue
    .then(() => own === era && work())
    .catch((error) => {
      complain(error.lines ?? [_("Internal fault: {error}", { error })]);
      if (error.status !== 409) return;
      era++;
      events.dispatchEvent(new Event("stale"));
    })
    .finally(() => (document.body.ariaBusy = --waiting > 0));
  return queue;
}

export function paragraphs(lines) {
  return lines.map((line) => html("p", line));
}

export function complain(lines) {
  $("#problem div").replaceChildren(...paragraphs(lines));
  $("#problem").hidden = !lines.length;
}

let fading;

export function say(text) {
  $("#status").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => ($("#status").textContent = ""), 8000);
}

export function saveAs(href) {
  Object.assign(html("a"), { href, download: "" }).click();
}
