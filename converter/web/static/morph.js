// Bringing elements up to date in place, so that focus, a caret and a click under way all survive.

// The server's HTML, in which users' text is escaped.
export function parseHtml(markup) {
  return Object.assign(document.createElement("template"), { innerHTML: markup }).content;
}

// `isHeld` tells the fields whose text is the user's, and newer than the server's.
export function morph(parent, wanted, isHeld = () => false) {
  const byId = new Map([...parent.children].filter((child) => child.id).map((child) => [child.id, child]));
  const wantedIds = new Set([...wanted.children].map((child) => child.id));
  for (const [id, child] of byId) if (!wantedIds.has(id)) child.remove();
  let next = parent.firstChild;
  for (const node of [...wanted.childNodes]) {
    const old = node.id ? byId.get(node.id) : next?.id ? null : next;
    if (old?.nodeName !== node.nodeName) {
      parent.insertBefore(node, next);
      continue;
    }
    if (old.compareDocumentPosition(next ?? old) & Node.DOCUMENT_POSITION_PRECEDING) {
      while (next !== old && !next.id) [next] = [next.nextSibling, next.remove()];
    }
    if (old === next) next = next.nextSibling;
    else parent.insertBefore(old, next);
    update(old, node, isHeld);
  }
  while (next) [next] = [next.nextSibling, next.remove()];
}

function update(old, node, isHeld) {
  if (!(node instanceof Element)) {
    if (old.data !== node.data) old.data = node.data;
    return;
  }
  if (!node.querySelector("input, select") && !node.matches("input, select") && old.isEqualNode(node)) return;
  const [value, typed] = [node.value, old.value];
  // Whether a <details> is open is the user's choice.
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  if (!node.matches(".plot, .outline")) morph(old, node, isHeld); // the script draws into those
  if (node.matches("[type=checkbox][data-map]")) old.checked = node.hasAttribute("checked");
  if (!node.matches("input:not([type=checkbox]), select")) return;
  const shown = isHeld(old) ? typed : value;
  if (old.value !== shown) old.value = shown;
}
