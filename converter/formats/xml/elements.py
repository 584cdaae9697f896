"""One top-level XML element to a section, however the XML was written."""

from lxml import etree

from converter.formats.common.cleaning import name_finding, tidy
from converter.formats.common.context import Reading
from converter.formats.layout import records
from converter.formats.xml import vocabulary
from converter.formats.xml.vocabulary import EXTRA_KEY, EXTRA_SECTION, LAYOUT_TARGET
from converter.model import limits
from converter.model.finding import Severity, quoted
from converter.model.layout import line_labels
from converter.model.names import LOOSE, WHITE_SPACE, clean_key, is_itu_key, lower, split_azimuth, upper
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.codes import finding

Element = etree._Element
_EXACT_LINES = 65535  # from here on libxml2 gives an element the line on which the next text ends


class ElementReader:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.skipped_lines = 0  # read the fast way, so that the parser never saw them
        self.after = ""
        self._keys: dict[tuple[object, ...], str] = {}

    def top_level(self, element: Element) -> Section | None:
        if self._is_section(element):
            section = self._section(element, 0)
        else:
            builder = SectionBuilder(LOOSE, self.line(element))
            record = self._add_key(builder, element)
            section = self._finish(builder, record)
            if not is_itu_key(section.keys[0]):
                self.left_out(f"{quoted(section.keys[0])}, outside every section,", element)
                return None
        self._reading.note(*tidy(section))
        return section

    def line(self, node: Element) -> int:
        line = node.sourceline or 1
        if line >= _EXACT_LINES and isinstance(node.tag, str):
            line -= (node.text or ("" if len(node) else node.tail) or "").count("\n")
        return line + self.skipped_lines

    def aside(self, node: Element) -> str | None:
        """Take a comment or processing instruction. Gives the text of a layout record."""
        if isinstance(node, etree._ProcessingInstruction) and node.target == LAYOUT_TARGET:
            return node.text or ""
        what = "comment" if isinstance(node, etree._Comment) else "processing instruction"
        self.left_out(f"the XML {what} {quoted((node.text or '').strip())}", node, "note")
        return None

    def check_text(self, text: str | None, node: Element) -> None:
        if text and (stray := text.strip(WHITE_SPACE)):
            self.left_out(f"the text {quoted(stray)} between elements", node)

    def check_attributes(self, element: Element, *known: str) -> None:
        for name in element.attrib:
            if name not in known:
                harmless = name.startswith("{http://www.w3.org/")
                self.left_out(
                    f"the attribute {quoted(name.rpartition('}')[2])}", element, "note" if harmless else "warning"
                )

    def left_out(self, what: str, node: Element, severity: Severity = "warning") -> None:
        self._reading.note(
            finding("left-out", f"{what} has no place in the output", at=self.line(node), severity=severity)
        )

    def _is_section(self, element: Element) -> bool:
        if element.tag in (EXTRA_KEY, EXTRA_SECTION):
            return element.tag == EXTRA_SECTION or _has_elements(element)
        name = _name(element)
        if _has_elements(element):
            return True
        return not is_itu_key(lower(name)) and name != lower(name) and not _text(element).strip(WHITE_SPACE)

    def _section(self, element: Element, depth: int) -> Section:
        line = self.line(element)
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(self._reading.where(line))
        written = _name(element)
        builder = SectionBuilder(upper(written), line)
        if len(written) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        if not written:
            self._reading.refuse(finding("bad-syntax", "a section has no name", at=line))
        elif written != upper(written):
            self._reading.note(name_finding(written, upper(written), line))
        self.check_attributes(element, *(["name"] if element.tag == EXTRA_SECTION else []))
        self.check_text(element.text, element)
        record = None
        for child in element:
            if (tail := child.tail) and not tail.isspace():
                self.check_text(tail, child)
            # The same few hundred tags and azimuths recur throughout a file.
            if not len(child) and (key := self._keys.get((child.tag, *child.items()))):
                self._add_value(builder, key, child.text or "", child)
            elif not isinstance(child.tag, str):
                record = self.aside(child) or record
            elif self._is_section(child):
                builder.add_section(self._section(child, depth + 1))
            else:
                self._add_key(builder, child)
        return self._finish(builder, record)

    def _add_key(self, builder: SectionBuilder, element: Element) -> str | None:
        written, azimuth = _name(element), element.get("azm")
        key = clean_key(written if azimuth is None else f"{written}@azm{azimuth.strip(WHITE_SPACE)}")
        name = split_azimuth(key)[0]
        is_extra = element.tag == EXTRA_KEY
        self.check_attributes(element, "azm", *(["name"] if is_extra else []))
        if not is_extra and "@" not in name and written != name:
            self._reading.note(name_finding(written, name, self.line(element)))
        elif is_itu_key(key) and len(element.attrib) == (azimuth is not None) and len(self._keys) < 4096:
            self._keys[element.tag, *element.items()] = key
        self._add_value(builder, key, _text(element), element)
        return next(filter(None, [self.aside(node) for node in element]), None)

    def _add_value(self, builder: SectionBuilder, key: str, value: str, element: Element) -> None:
        line = self.line(element)
        if max(len(key), len(value)) > limits.MAX_LINE:
            raise limits.line_too_long(self._reading.where(line))
        builder.add(key, value, line)

    def _finish(self, builder: SectionBuilder, record: str | None) -> Section:
        section = builder.finish()
        if record is not None:
            extras = records.apply_record(records.load(record), section, self._reading)
            self.after = extras.after or self.after
            lines = zip(line_labels(section.keys), section.values, strict=True)
            section.values = tuple(_restored(value, extras.exact.get(label)) for label, value in lines)
        return section


def _restored(value: str, exact: str | None) -> str:
    return exact if exact is not None and vocabulary.shown(exact) == value.strip(WHITE_SPACE) else value


def _name(element: Element) -> str:
    if element.tag in (EXTRA_KEY, EXTRA_SECTION):
        return vocabulary.name_from_attribute(element.get("name", ""))
    name = str(element.tag).rpartition("}")[2]
    return f"{element.prefix}:{name}" if element.prefix else name


def _has_elements(element: Element) -> bool:
    return any(isinstance(child.tag, str) for child in element)


def _text(element: Element) -> str:
    """All of a leaf's text, which a comment may interrupt."""
    return (element.text or "") + "".join(node.tail or "" for node in element)
