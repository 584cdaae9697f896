"""The style of a text: spelling lines in one, and finding the one that most lines follow."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from converter.formats.common.output import Template
from converter.formats.text.lines import PARSED_LINES, KeyLine, Tag, can_be_key, can_be_tag, lines_of
from converter.model.errors import WriteError
from converter.model.layout import CASES, Style, is_sound
from converter.model.memo import Memo
from converter.model.messages import Message, quoted
from converter.model.names import BLANKS, HEAD, LOOSE, TOP_LEVEL, is_itu_key, split_azimuth
from converter.model.section import Section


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
        if azimuth is not None:
            name += f"@azm{azimuth:0{self.style.azimuth_digits}}"
        return CASES[self.style.key_case](name)

    def _frame(self, name: str, keys: tuple[str, ...], depth: int) -> tuple[Template, str]:
        """A template for the opening tag and the keys, and the closing tag."""
        require_writable(name, keys, depth)
        lead = self.lead(key_role(depth))
        written_keys = [self.names[key] for key in keys]
        lines = [(lead + written + self.equals(written), self.key_trail) for written in written_keys]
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


def tag_role(name: str, closes: bool, depth: int) -> str:
    """The name under which a style keeps the blank lines and indentation above such a tag."""
    if closes:
        return f"close{depth}"
    # HEAD is apart, since a file with a blank line between its sections has none above the first.
    return "head" if name == HEAD else f"open{depth}"


def key_role(depth: int) -> str:
    return f"key{depth}"


Votes = defaultdict[str, Counter[Any]]


def infer_style(text: str, fallback: Style) -> Style:
    """Choose each trait by majority. One that the text does not show, or that is not sound, comes from `fallback`."""
    traits: Votes = defaultdict(Counter)
    leads: Votes = defaultdict(Counter)
    depth, blank_lines = 0, ""
    for content, newline in lines_of(text):
        traits["newline"][newline] += 1
        line = PARSED_LINES[content]
        if line is None:
            blank_lines = "" if content.strip(BLANKS) else f"{blank_lines[-80:]}{content}\n"
            continue
        if isinstance(line, Tag):
            if line.closes and depth:
                depth -= 1
            leads[tag_role(line.name, line.closes, depth)][blank_lines + line.indent] += 1
            if not line.closes:
                depth += 1
            _vote_on_tag(line, traits)
        else:
            leads[key_role(max(depth - 1, 0))][blank_lines + line.indent] += 1
            _vote_on_key(line, traits)
        blank_lines = ""
    return _elect(traits, leads, fallback)


def _vote_on_tag(line: Tag, traits: Votes) -> None:
    traits["tag_trail"][line.blanks] += 1
    traits["tag_case"].update(_cases(line.name, line.written.strip("</>" + BLANKS)))


def _vote_on_key(line: KeyLine, traits: Votes) -> None:
    if line.value:
        traits["key_trail"][line.blanks] += 1
        traits["equals"][0, line.equals] += 1
        padding = len(line.equals) - len(line.equals.lstrip(" "))
        traits["aligned"][len(line.written) + padding, line.equals[padding:]] += 1
    if is_itu_key(line.key):
        name, azimuth = split_azimuth(line.key)
        traits["key_case"].update(_cases(name, line.written[: len(name)]))
        if azimuth is not None and azimuth < 100:
            digits = len(line.written) - line.written.index("@") - len("@azm")
            traits["azimuth_digits"].update(width for width in (3, 1, 2) if len(f"{azimuth:0{width}}") == digits)


def _cases(name: str, written: str) -> Iterable[str]:
    """The letter cases in which a name comes out as it is written."""
    return (case for case, spell in CASES.items() if spell(name) == written)


def _elect(traits: Votes, leads: Votes, style: Style) -> Style:
    changes: list[dict[str, Any]] = []
    if spacings := traits.pop("equals", Counter()) + traits.pop("aligned", Counter()):
        (width, equals), _ = spacings.most_common(1)[0]
        changes.append({"key_width": width, "equals": equals})
    changes += [{trait: votes.most_common(1)[0][0]} for trait, votes in traits.items() if votes]
    elected = dict(style.leads) | {role: votes.most_common(1)[0][0] for role, votes in leads.items()}
    changes.append({"leads": tuple(sorted((role, lead) for role, lead in elected.items() if lead))})
    for change in changes:
        if is_sound(changed := style._replace(**change)):
            style = changed
    return style
