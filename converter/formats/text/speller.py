"""A style put to work: the parts of each line as the style writes them."""

from functools import lru_cache

from converter.formats.common.output import Template
from converter.formats.text.grammar import can_be_key, can_be_tag
from converter.model.errors import WriteError
from converter.model.layout import CASES, Style
from converter.model.memo import Memo
from converter.model.messages import Message, quoted
from converter.model.names import HEAD, LOOSE, TOP_LEVEL, is_itu_key, split_azimuth
from converter.model.section import Section


def tag_role(name: str, closes: bool, depth: int) -> str:
    """The name under which a style keeps the blank lines and indentation above such a tag."""
    if closes:
        return f"close{depth}"
    # HEAD is apart, since a file with a blank line between its sections has none above the first.
    return "head" if name == HEAD else f"open{depth}"


def key_role(depth: int) -> str:
    return f"key{depth}"


class Speller:
    """Spells lines in one style. A depth is always that of the section: 0 for a notice, its tags and its keys."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.key_trail = style.key_trail + style.newline
        self.tag_trail = style.tag_trail + style.newline
        self.names = Memo(self._name)
        self.frame = lru_cache(maxsize=512)(self._frame)
        self._leads = {role: lead.replace("\n", style.newline) for role, lead in style.leads}

    def lead(self, role: str) -> str:
        return self._leads.get(role, "")

    def tag(self, name: str, closes: bool) -> str:
        return f"<{'/' if closes else ''}{CASES[self.style.tag_case](name)}>"

    def equals(self, written_key: str) -> str:
        return " " * (self.style.key_width - len(written_key)) + self.style.equals

    def spell(self, section: Section, depth: int = 0) -> str:
        """A section with its keys above its sub-sections and no line that departs from the style."""
        template, closing = self.frame(section.name, section.keys, depth)
        parts = [template.fill(section.values)]
        for child in section.sections:
            parts.append(self.spell(child, depth + 1))
        parts.append(closing)
        return "".join(parts)

    def _name(self, key: str) -> str:
        if not is_itu_key(key):
            return key
        name, azimuth = split_azimuth(key)
        return CASES[self.style.key_case](
            name if azimuth is None else f"{name}@azm{azimuth:0{self.style.azimuth_digits}}"
        )

    def _frame(self, name: str, keys: tuple[str, ...], depth: int) -> tuple[Template, str]:
        """A template for the opening tag and the keys, and the closing tag."""
        require_writable(name, keys, depth)
        lead = self.lead(key_role(depth))
        lines = [
            (lead + written + self.equals(written), self.key_trail) for written in map(self.names.__getitem__, keys)
        ]
        opening, closing = (
            "" if name == LOOSE else self.lead(tag_role(name, closes, depth)) + self.tag(name, closes) + self.tag_trail
            for closes in (False, True)
        )
        return Template.of_lines(opening, lines), closing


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
