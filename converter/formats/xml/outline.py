"""Reading a notice without the XML parser, but for the odd pieces in it.

The values are cut out. The markup that is left is the same for many notices, so its outline is worked out once. Any
comment, processing instruction or unusual key in it goes to lxml and `ElementReader` by itself.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml import etree

from converter.formats.xml.elements import Element, ElementReader, SectionInProgress
from converter.model.limits import MAX_DEPTH
from converter.model.memo import LongMemo, Memo
from converter.model.names import NOTICE, clean_key, split_azimuth
from converter.model.places import LazyPlaces, Place
from converter.model.section import Origin, Section

# XML cannot hold these two characters, so they can stand for what has been cut out.
_VALUE_MARK, _ASIDE_MARK = "\0", "\1"
_ASIDE = re.compile(r"(?s)(<(?:\?.*?(?:\?>|\Z)|!--.*?(?:-->|\Z)))")  # a processing instruction or a comment
_VALUE = re.compile(r">([^<>\x00-\x08\x0a-\x1f\ufffe\uffff]*+)</(?=[a-z]|T_|RRC_)")
_SECTION_TAG = re.compile(r"<(/?(?!T_|RRC_)[A-Z][A-Z_]*)>")
_is_usual_key = re.compile(r"""<((?:t|rrc)_[a-z0-9_]+)(?: azm=(["'])([0-9]{1,3})\2)?>\0</\1>""").fullmatch
# These only find the end of an element without children. lxml judges the rest.
_UNCLOSED_START_TAG = r"<[^<>/!?\x01][^<>\x01]*+"
_CONTENT = r"(?:[^<\x01]++|<!\[CDATA\[[^\x01]*?\]\]>)*+"
_END_TAG = r"</[^<>\x01]*+>"
_LEAF = f"{_UNCLOSED_START_TAG}(?:(?<=/)>|>{_CONTENT}{_END_TAG})"
_PIECE = re.compile(f"(?P<gap>[ \t\n]*+)(?P<piece>{_ASIDE_MARK}|{_LEAF})")


class _Keys(NamedTuple):
    """Usual keys that follow one another."""

    keys: tuple[str, ...]
    line: int  # of the section tag above them
    lines: tuple[int, ...]  # of each key, counted from there
    values: slice


class _OddPiece(NamedTuple):
    markup: str
    line: int
    values: slice


@dataclass(slots=True)
class _Node:
    """The outline of a section. Its lines and values are counted from the start of the notice's text."""

    name: str
    line: int
    items: "list[_Keys | _OddPiece | _Node]" = field(default_factory=list)
    keys_then_sections: "tuple[_Keys, list[_Node]] | None" = None  # the items again, if they are just that


class _Outline(NamedTuple):
    notice: _Node
    odd_pieces: list[_OddPiece]  # all of them, in their order
    above: int  # how many of those stand above the notice


class OutlineReader:
    def __init__(self, elements: ElementReader, root: Element) -> None:
        self._elements = elements
        self._parser = etree.XMLParser(resolve_entities=False, no_network=True)
        self._wrapper = _start_tag_with_namespaces(root)
        # Of the notice that is being read:
        self._line = 0
        self._values: tuple[str, ...] = ()
        self._odd_nodes: Iterator[Element] = iter(())

    def read(self, text: str, line: int) -> Section | None:
        """The notice that the text ends with. If it gives None, nothing has been reported."""
        if _VALUE_MARK in text or _ASIDE_MARK in text:
            return None
        bare, asides = _take_out_asides(text)
        cells = _VALUE.split(bare)
        values = cells[1::2]
        if (outline := _OUTLINES[f">{_VALUE_MARK}</".join(cells[0::2])]) is None:
            return None
        try:
            nodes = self._parse_odd_pieces(outline.odd_pieces, values, asides) if outline.odd_pieces else []
            if "&" in bare:
                values = [self._parse(value).text or "" if "&" in value else value for value in values]
        except etree.XMLSyntaxError:
            return None
        self._line, self._values, self._odd_nodes = line, tuple(values), iter(nodes)
        for piece in outline.odd_pieces[: outline.above]:
            with self._elements.leftovers.counting_from(line + piece.line):
                self._elements.leftovers.report_aside_between_sections(next(self._odd_nodes))
        return self._fill(outline.notice, 0)

    def _parse_odd_pieces(self, pieces: list[_OddPiece], values: list[str], asides: list[str]) -> list[Element]:
        remaining = iter(asides)
        texts = [next(remaining) if each.markup == _ASIDE_MARK else _with_values(each, values) for each in pieces]
        return [self._parse(text)[0] for text in texts]

    def _parse(self, content: str) -> Element:
        return etree.fromstring(f"{self._wrapper}{content}</piece>", self._parser)

    def _fill(self, node: _Node, depth: int) -> Section:
        line = self._line
        if node.keys_then_sections:
            (keys, first, lines, values), children = node.keys_then_sections
            sections = [self._fill(child, depth + 1) for child in children] if children else []
            origin = Origin(line + node.line, _Lines(line + first, lines))
            return Section(node.name, keys, self._values[values], sections, origin)
        section = SectionInProgress(node.name, line + node.line, depth)
        for item in node.items:
            if isinstance(item, _Node):
                section.add_section(self._fill(item, depth + 1))
            elif isinstance(item, _Keys):
                section.extend(item.keys, self._values[item.values], map((line + item.line).__add__, item.lines))
            else:
                with self._elements.leftovers.counting_from(line + item.line):
                    self._elements.read_child(next(self._odd_nodes), section)
        return self._elements.finish(section)


class _Lines(LazyPlaces):
    __slots__ = ("_first", "_offsets")

    def __init__(self, first: int, offsets: tuple[int, ...]) -> None:
        self._first, self._offsets = first, offsets

    def __len__(self) -> int:
        return len(self._offsets)

    def place(self, index: int) -> Place:
        return self._first + self._offsets[index]


def _start_tag_with_namespaces(root: Element) -> str:
    attributes = []
    for prefix, name in root.nsmap.items():
        escaped = "".join(f"&#{ord(letter)};" for letter in name)
        attributes.append(f' xmlns:{prefix}="{escaped}"' if prefix else f' xmlns="{escaped}"')  # not a message
    return f"<piece{''.join(attributes)}>"


def _take_out_asides(text: str) -> tuple[str, list[str]]:
    """The text with a mark for each comment and processing instruction, and with its lines where they were."""
    if "?" not in text and "!" not in text:  # far quicker than the pattern
        return text, []
    pieces = _ASIDE.split(text)
    asides = pieces[1::2]
    pieces[1::2] = [_ASIDE_MARK + "\n" * aside.count("\n") for aside in asides]
    return "".join(pieces), asides


def _with_values(piece: _OddPiece, values: list[str]) -> str:
    first, *others = piece.markup.split(_VALUE_MARK)
    return first + "".join(map(str.__add__, values[piece.values], others))


def _outline_of(markup: str) -> _Outline | None:
    """None unless the markup is one notice, with nothing but asides above it."""
    top = _Node("", 0)
    parents, odd_pieces = [top], []
    line = first_value = 0
    pieces = _SECTION_TAG.split(markup)
    for stretch, tag in zip(pieces[0::2], pieces[1::2], strict=False):
        if (items := _ITEMS[stretch]) is None:
            return None
        for item in items:
            values = slice(first_value + item.values.start, first_value + item.values.stop)
            parents[-1].items.append(moved := item._replace(line=line + item.line, values=values))
            if isinstance(moved, _OddPiece):
                odd_pieces.append(moved)
        line, first_value = line + stretch.count("\n"), first_value + stretch.count(_VALUE_MARK)
        if not tag.startswith("/") and len(parents) <= MAX_DEPTH:
            parents[-1].items.append(node := _Node(tag, line))
            parents.append(node)
        elif tag == f"/{parents[-1].name}":
            _note_keys_then_sections(parents.pop())
        else:
            return None
    if len(parents) > 1 or pieces[-1] or not top.items:
        return None
    *above, notice = top.items
    if not isinstance(notice, _Node) or notice.name != NOTICE:
        return None
    are_asides = all(isinstance(item, _OddPiece) and item.markup == _ASIDE_MARK for item in above)
    return _Outline(notice, odd_pieces, len(above)) if are_asides else None


def _note_keys_then_sections(node: _Node) -> None:
    children = [item for item in node.items if isinstance(item, _Node)]
    if len(node.items) == len(children):
        node.keys_then_sections = _Keys((), 0, (), slice(0, 0)), children
    elif len(node.items) == len(children) + 1 and isinstance(keys := node.items[0], _Keys):
        node.keys_then_sections = keys, children


def _items_of(stretch: str) -> list[_Keys | _OddPiece] | None:
    """What stands between two section tags, counted from the first. None if that is more than leaves and asides."""
    items: list[_Keys | _OddPiece] = []
    keys: list[str] = []
    lines: list[int] = []
    position = line = values = 0

    def end_usual_keys() -> None:
        if keys:
            items.append(_Keys(tuple(keys), 0, tuple(lines), slice(values - len(keys), values)))
            del keys[:], lines[:]

    while match := _PIECE.match(stretch, position):
        position, line = match.end(), line + match["gap"].count("\n")
        if key := _USUAL_KEYS[match["piece"]]:
            keys.append(key)
            lines.append(line)
            values += 1
        else:
            end_usual_keys()
            piece = match["piece"]
            items.append(_OddPiece(piece, line, slice(values, values + piece.count(_VALUE_MARK))))
            line, values = line + piece.count("\n"), values + piece.count(_VALUE_MARK)
    end_usual_keys()
    return None if stretch[position:].strip(" \t\n") else items


def _usual_key(piece: str) -> str:
    """The key of an element that is written as enotice writes it, or else nothing."""
    if not (match := _is_usual_key(piece)):
        return ""
    name, _, azimuth = match.groups()
    key = clean_key(f"{name}@azm{azimuth}" if azimuth else name)
    return key if split_azimuth(key)[0] == name else ""  # another spelling has a finding


_OUTLINES: LongMemo[str, _Outline | None] = LongMemo(_outline_of, len)
_ITEMS: LongMemo[str, list[_Keys | _OddPiece] | None] = LongMemo(_items_of, len)
_USUAL_KEYS = Memo(_usual_key)
