// Searching and sorting the table of notices, and filtering the list of findings.

const COLLATOR = new Intl.Collator(undefined, { numeric: true });

function sortValue(cell) {
  const text = cell.dataset.sort ?? cell.textContent;
  return /^[+-]?\d+(\.\d*)?$/.test(text) ? Number(text) : text;
}

// Numbers come before text. Empty cells come last, whichever the direction.
function compare(a, b, direction) {
  if (a === "" || b === "") return (a === "") - (b === "");
  if (typeof a !== typeof b) return direction * (typeof a === "number" ? -1 : 1);
  return direction * (typeof a === "number" ? a - b : COLLATOR.compare(a, b));
}

// The rows in the order that the table's header asks for.
export function sorted(table, rows) {
  const header = table.tHead.querySelector("[aria-sort]");
  if (!header) return rows;
  const direction = header.getAttribute("aria-sort") === "ascending" ? 1 : -1;
  const keyed = rows.map((row) => [sortValue(row.cells[header.cellIndex]), row]);
  return keyed.sort(([a], [b]) => compare(a, b, direction)).map(([, row]) => row);
}

export function onSort(table, listener) {
  table.tHead.addEventListener("click", (event) => {
    const header = event.target.closest("th");
    const order = header.getAttribute("aria-sort") === "ascending" ? "descending" : "ascending";
    table.tHead.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", order);
    listener();
  });
}

// A test of whether a row has every word of a search, in its cells or in the further text that `moreOf` gives.
const searchable = new WeakMap();
export function matcher(search, moreOf = () => []) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (row) => {
    if (words.length && !searchable.has(row)) {
      searchable.set(row, [...[...row.cells].map((cell) => cell.textContent), ...moreOf(row)].join("\n").toLowerCase());
    }
    return words.every((word) => searchable.get(row).includes(word));
  };
}

export function filterFindings() {
  for (const box of document.querySelectorAll("#severities input")) {
    for (const item of document.querySelectorAll(`#findings .finding.${box.value}`)) item.hidden = !box.checked;
  }
}
