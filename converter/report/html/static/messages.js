// The words of the scripts, in the reader's language. The page carries their translations; in English there are none.
// A message is a literal in double quotes and without escapes, since report/html/page.py looks for just that.

let translations;

export function loadTranslations() {
  translations = JSON.parse(document.getElementById("translations").textContent);
}

loadTranslations();

export function _(text, values = {}) {
  return fillIn(translations[text] ?? text, values);
}

// A plural comes with its form for each count below 200. Above that, the last two digits decide.
export function ngettext(one, many, count, values = {}) {
  const english = count === 1 ? one : many;
  return fillIn(translations[one]?.[Math.min(count, 100 + (count % 100))] ?? english, { count, ...values });
}

// As in Python, `{count:,}` groups the digits.
function fillIn(text, values) {
  const grouped = (number) => number.toLocaleString("en").replaceAll(",", translations[","] ?? ",");
  return text.replace(/\{(\w+)(:,)?\}/g, (all, name, isGrouped) => (isGrouped ? grouped(values[name]) : values[name]));
}
