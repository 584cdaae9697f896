"""Saying what XML holds beside sections and keys, since no output has a place for it."""

from lxml import etree

from converter.formats.common.context import Reading
from converter.formats.common.left_out import left_out, names_a_key
from converter.formats.xml.vocabulary import LAYOUT_TARGET, NAMESPACE
from converter.model.finding import Severity
from converter.model.messages import quoted
from converter.model.names import WHITE_SPACE

Element = etree._Element

_EXACT_LINES = 65535  # from here on libxml2 gives an element the line on which the next text ends
_SHOWN = 200
_XSI, _XML = "{http://www.w3.org/2001/XMLSchema-instance}", "{http://www.w3.org/XML/1998/namespace}"
_ABOUT_THE_XML = {
    *(_XSI + name for name in ("schemaLocation", "noNamespaceSchemaLocation", "type", "nil")),
    *(_XML + name for name in ("space", "lang")),
}


class Leftovers:
    """A note for what is about the XML itself, an error for what is plainly notice data, and else a warning."""

    def __init__(self, reading: Reading) -> None:
        self.skipped_lines = 0  # read the fast way, so that the parser never saw them
        self._reading = reading
        self._namespaces = {"", NAMESPACE}

    def line(self, node: Element) -> int:
        line = node.sourceline or 1
        if line >= _EXACT_LINES and isinstance(node.tag, str):
            line -= (node.text or ("" if len(node) else node.tail) or "").count("\n")
        return line + self.skipped_lines

    def aside(self, node: Element) -> str | None:
        """Take a comment or processing instruction. Gives the text of a layout record."""
        text = (node.text or "").strip()
        if isinstance(node, etree._ProcessingInstruction):
            if node.target == LAYOUT_TARGET:
                return text
            self.say("the XML processing instruction", f"{node.target} {text}".strip(), node, "note")
        else:
            self.say("the XML comment", text, node, "note")
        return None

    def text(self, text: str | None, node: Element, *, is_data: bool = False) -> None:
        if text and (stray := text.strip(WHITE_SPACE)):
            severity: Severity = "error" if is_data or "=" in stray or names_a_key(stray) else "warning"
            self.say("the text", stray, node, severity, "each value stands in the element of its key")

    def attributes(self, element: Element, *known: str, of_key: bool = False) -> None:
        for name, value in element.items():
            if name not in known:
                local, advice = name.rpartition("}")[2], ""
                severity: Severity = "note" if name in _ABOUT_THE_XML else "error" if of_key else "warning"
                if severity != "note" and names_a_key(f"{local} {value}"):
                    severity, advice = "error", "a key is an element, not an attribute"
                self.say(f"the attribute {quoted(local)} with the value", value, element, severity, advice)

    def namespace(self, element: Element) -> None:
        if (name := namespace_of(element)) not in self._namespaces:
            self._namespaces.add(name)
            self.say("the namespace", name, element, "note")

    def say(self, what: str, content: str, node: Element, severity: Severity, advice: str = "") -> None:
        subject = f"{what} {quoted(content, _SHOWN)}"
        self._reading.note(left_out(subject, content, self.line(node), severity, advice))


def namespace_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]
