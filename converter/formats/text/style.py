"""Finding the style that most lines of a text follow."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from converter.formats.text.grammar import PARSED_LINES, KeyLine, Tag, lines_of
from converter.formats.text.speller import key_role, tag_role
from converter.model.layout import CASES, Style, is_sound
from converter.model.names import BLANKS, is_itu_key, split_azimuth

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
