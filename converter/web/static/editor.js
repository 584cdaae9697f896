// The form of one notice. What is typed goes to the server as it comes, and the form that comes back has the findings.

import { drawMap } from "./map.js";
import { _ } from "./messages.js";
import { morph, parseHtml } from "./morph.js";
import { polarPlot } from "./polar.js";
import { $, complain } from "./server.js";

const PAUSE = 250; // milliseconds without a key, after which the text so far is checked
const editor = $("#editor");
const held = new Map(); // the fields whose text the server does not have in its final form, each with its latest edit
const emptied = new Set(); // the fields whose lines are still to be removed
const drawn = new WeakMap();
let timer = null;
let gesture = "";

export function isTyping() {
  return timer !== null;
}

export function showForm(markup, isAnother) {
  if (isAnother) {
    held.clear();
    emptied.clear();
    editor.replaceChildren();
  }
  morph(editor, parseHtml(markup), (field) => held.has(field));
  for (const holder of editor.querySelectorAll(".plot, .outline")) draw(holder);
}

function draw(holder) {
  const { plot, outline } = holder.dataset;
  const wanted = document.documentElement.lang + (plot ?? outline);
  if (drawn.get(holder) === wanted) return;
  drawn.set(holder, wanted);
  const data = JSON.parse(plot ?? outline);
  const numbers = () => (data.marks[0].contour ?? []).map((place, index) => [index + 1, place]);
  holder.replaceChildren(...(!data ? [] : plot ? [polarPlot(data)] : [drawMap(data, "outline", numbers())]));
}

// Focus the first of these addresses that the form has.
export function focusField(addresses) {
  const all = [...editor.querySelectorAll("[data-address]")];
  const found = addresses.map((address) => all.find((each) => each.dataset.address === address)).find(Boolean) ?? editor;
  const field = found.matches("input, select") ? found : (found.querySelector("h2, input, select") ?? found.querySelector("button"));
  field.focus({ preventScroll: true });
  field.select?.();
  if (field.matches("h2")) editor.parentElement.scrollTo(0, 0);
  else field.scrollIntoView({ block: "center" });
}

// The block, the section and the key of the line that a control belongs to.
function keyOf(control) {
  const address = control.dataset.address ?? control.closest(".field")?.querySelector("[data-address]")?.dataset.address;
  return address ? JSON.stringify(JSON.parse(address).slice(0, 3)) : control;
}

// `edit` sends a command, after calling `beforeShown` when its answer has come.
export function connectEditor(edit) {
  function submit(field, isFinal, name = "set") {
    clearTimeout(timer);
    timer = null;
    const own = hold(field);
    const release = () => isFinal && held.get(field) === own && held.delete(field);
    edit({ name, address: field.dataset.address, text: field.value, gesture }, release);
  }

  function hold(field) {
    return held.set(field, Symbol()).get(field);
  }

  // To remove a line changes the addresses of the later lines of its key, so that waits until the focus has left them.
  function finish(field, next) {
    const staysAtKey = Boolean(next) && keyOf(field) === keyOf(next);
    if (field.dataset.address && held.has(field) && field.isEdited) {
      field.isEdited = false;
      if (!field.value.trim()) emptied.add(field);
      if (field.value.trim() || staysAtKey) submit(field, true);
    }
    if (staysAtKey) return;
    const lastFirst = [...editor.querySelectorAll("[data-address]")].filter((each) => emptied.delete(each)).reverse();
    for (const each of lastFirst) if (!each.value.trim()) submit(each, true, "remove");
  }

  editor.addEventListener("focusin", () => (gesture = crypto.randomUUID()));
  editor.addEventListener("input", ({ target }) => {
    if (target.dataset.sets) return target.value && edit({ name: "set", address: target.dataset.sets, text: target.value });
    hold(target);
    if (!target.dataset.address) return;
    target.isEdited = true;
    clearTimeout(timer);
    timer = setTimeout(() => submit(target, false), PAUSE);
  });
  editor.addEventListener("focusout", ({ target, relatedTarget }) => finish(target, relatedTarget));
  editor.addEventListener("keydown", ({ target, key }) => key === "Enter" && target.matches("input") && finish(target));
  editor.addEventListener("change", ({ target }) => {
    const { renames, adds } = target.dataset;
    if (!renames && !adds) return target.matches("select") && finish(target);
    const text = target.value;
    held.delete(target);
    if (text.trim()) edit({ name: renames ? "rename" : "add-line", address: renames ?? adds, text });
  });
  editor.addEventListener("paste", (event) => {
    const [field, text] = [event.target, event.clipboardData.getData("text")];
    const hasSeveralCells = /[\t;]|[\r\n].*\S/.test(text);
    const isTable = field.closest(".cells") && (hasSeveralCells || /\S\s+\S|,.*,/.test(text));
    const isPoints = field.dataset.pastes || (field.closest(".point") && hasSeveralCells);
    if (!isTable && !isPoints) {
      if (!field.dataset.address || !/\S\s*[\t\r\n]\s*\S/.test(text)) return;
      event.preventDefault(); // the browser would run the cells together
      return complain([_("This field takes one value, but several cells were pasted. Nothing is changed.")]);
    }
    event.preventDefault();
    finish(field);
    edit({ name: isTable ? "paste" : "paste-points", address: field.dataset.pastes ?? field.dataset.address, text });
  });
  return () => finish(document.activeElement);
}
