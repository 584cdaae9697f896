// The switch of languages. The words are exchanged in place, since a reload would lose what is typed but not yet sent.

import { loadTranslations } from "./messages.js";
import { $, send, step } from "./server.js";
import { showInNewLanguage } from "./views.js";

const WORDED_ATTRIBUTES = ["aria-label", "title", "placeholder", "data-too-much"];
const YEAR = 365 * 24 * 3600; // seconds
const words = wordsOf(document); // taken before any script adds to the page, so that it pairs with a fresh one

// The text nodes and the attributes that hold words, in their order.
function wordsOf(page) {
  return [...page.querySelectorAll("*")].flatMap((element) => [
    ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE),
    ...[...element.attributes].filter(({ name }) => WORDED_ATTRIBUTES.includes(name)),
  ]);
}

function remember(language) {
  document.cookie = `enotice-language=${language}; path=/; max-age=${YEAR}; samesite=lax`;
  document.cookie = `enotice-language-now=${language}; path=${location.pathname}; samesite=lax`;
}

async function switchTo(language) {
  const { html } = await send("page", { language }).catch((error) => {
    $("#language").value = document.documentElement.lang;
    throw error;
  });
  remember(language);
  const fresh = wordsOf(new DOMParser().parseFromString(html, "text/html"));
  if (fresh.length !== words.length) return location.reload(); // an add-on of the browser has changed the page
  words.forEach((node, index) => (node.nodeValue = fresh[index].nodeValue));
  document.documentElement.lang = language;
  loadTranslations();
  await showInNewLanguage();
}

// `finishTyping` sends what waits for a pause.
export function connectLanguage(finishTyping) {
  $("#language").addEventListener("change", ({ target: { value } }) => {
    finishTyping();
    step(() => switchTo(value));
  });
}
