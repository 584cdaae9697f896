"""Spelling lines in a style."""

from functools import lru_cache
from typing import NamedTuple

from converter.formats.common.output import Template
from converter.formats.text.lines import can_be_key, can_be_tag
from converter.model.errors import WriteError
from converter.model.layout import CASES, Style
from converter.model.memo import Memo
from converter.model.messages import Message, quoted
from converter.model.names import HEAD, LOOSE, TOP_LEVEL, is_itu_key, split_azimuth
from converter.model.section import Section


class LineParts(NamedTuple):
    """All of a line but its value. `LineLayout` says what each part is."""

    lead: str
    name: str
    equals: str
    trail: str


class Frame(NamedTuple):
    """All of a section's text but its values and sub-sections."""

    opening: str
    heads: list[str]  # what stands before each value
    template: Template  # the opening tag and the keys
    closing: str


class Speller:
    """Spells lines in one style. A depth is always that of the section: 0 for a notice, its tags and its keys."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.key_trail = style.key_trail + style.newline
        self.names = Memo(self._name)
        self.frame = lru_cache(maxsize=512)(self._frame)
        self.tag_parts = lru_cache(maxsize=512)(self._tag_parts)
        self._leads = {role: lead.replace("\n", style.newline) for role, lead in style.leads}

    def lead(self, role: str) -> str:
        return self._leads.get(role, "")

    def key_height(self, depth: int) -> int:
        """How many lines a key takes, with the blank lines above it."""
        return 1 + self.lead(key_role(depth)).count(self.style.newline)

    def key_parts(self, key: str, depth: int) -> LineParts:
        written = self.names[key]
        padding = " " * (self.style.key_width - len(written))
        return LineParts(self.lead(key_role(depth)), written, padding + self.style.equals, self.key_trail)

    def spell(self, section: Section, depth: int = 0) -> str:
        """A section with its keys above its sub-sections and no line that departs from the style."""
        _, _, template, closing = self.frame(section.name, section.keys, depth)
        parts = [template.fill(section.values)]
        for child in section.sections:
            parts.append(self.spell(child, depth + 1))
        parts.append(closing)
        return "".join(parts)

    def _name(self, key: str) -> str:
        if not is_itu_key(key):
            return key
        name, azimuth = split_azimuth(key)
        if azimuth is not None:
            name += f"@azm{azimuth:0{self.style.azimuth_digits}}"
        return CASES[self.style.key_case](name)

    def _tag_parts(self, name: str, closes: bool, depth: int) -> LineParts:
        if name == LOOSE:
            return LineParts("", "", "", "")
        tag = f"<{'/' if closes else ''}{CASES[self.style.tag_case](name)}>"
        return LineParts(self.lead(tag_role(name, closes, depth)), tag, "", self.style.tag_trail + self.style.newline)

    def _frame(self, name: str, keys: tuple[str, ...], depth: int) -> Frame:
        require_writable(name, keys, depth)
        opening, closing = ("".join(self.tag_parts(name, closes, depth)) for closes in (False, True))
        heads = ["".join(self.key_parts(key, depth)[:-1]) for key in keys]
        return Frame(opening, heads, Template.of_lines(opening, [(head, self.key_trail) for head in heads]), closing)


speller_for = lru_cache(maxsize=16)(Speller)


def require_writable(name: str, keys: tuple[str, ...], depth: int) -> None:
    """Refuse names that text would read back as something else."""
    if depth and name in TOP_LEVEL:
        raise WriteError(Message("text cannot hold a {name} inside another section", name=name))
    if (depth or name != LOOSE) and not can_be_tag(name):
        raise WriteError(Message("text cannot hold a section named {name}", name=quoted(name)))
    for key in keys:
        if not can_be_key(key):
            raise WriteError(Message("text cannot hold a key named {name}", name=quoted(key)))


def tag_role(name: str, closes: bool, depth: int) -> str:
    """The name under which a style keeps the blank lines and indentation above such a tag."""
    if closes:
        return f"close{depth}"
    # HEAD is apart, since a file with a blank line between its sections has none above the first.
    return "head" if name == HEAD else f"open{depth}"


def key_role(depth: int) -> str:
    return f"key{depth}"
