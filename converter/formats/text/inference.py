"""Finding the style that most lines of a text follow.

Each line votes on the traits that it shows. Without their values, the same lines and sections recur in file after
file, so their votes are remembered.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from converter.formats.text.lines import PARSED_LINES, KeyLine, Tag, lines_of
from converter.formats.text.style import key_role, tag_role
from converter.model.layout import CASES, Style, is_sound
from converter.model.memo import LongMemo, Memo
from converter.model.names import BLANKS, is_itu_key, split_azimuth

Vote = tuple[str, Any]  # a trait or the role of a line, and the choice for it

_EQUALS = re.compile(f"=[{BLANKS}]{{0,80}}")
_SAMPLE_LENGTH = 512
_END_OF_TAG = re.compile(f"(>[{BLANKS}]*+(?:\r\n|\r|\n))")


@dataclass(eq=False, repr=False)
class _Poll:
    """The votes of the lines up to a tag, in the order in which they were first cast."""

    votes: Counter[Vote]
    depth: int  # after those lines


def infer_style(text: str, fallback: Style) -> Style:
    """Choose each trait by majority. One that the text does not show, or that is not sound, comes from `fallback`."""
    polls = []
    depth = 0
    for lines in _cut_after_tags(_without_values(text)):
        poll = _POLLS[lines, depth]
        polls.append(poll)
        depth = poll.depth
    votes: dict[Vote, int] = {}
    for poll, times in Counter(polls).items():
        for vote, count in poll.votes.items():
            votes[vote] = votes.get(vote, 0) + count * times
    return _style_of(_elect(votes), fallback)


def _without_values(text: str) -> str:
    """The text with 0 for its values. Those after a rare form of the equals sign may stay, which only costs time."""
    forms = _EQUALS.findall(text, 0, _SAMPLE_LENGTH) or ["="]
    equals = max(forms, key=forms.count)
    return _value_after(equals).sub(equals + "0", text)


@lru_cache(maxsize=16)
def _value_after(equals: str) -> re.Pattern[str]:
    return re.compile(f"{equals}[^{BLANKS}\r\n][^\r\n]*(?<![{BLANKS}])")


def _cut_after_tags(text: str) -> Iterator[str]:
    pieces = [*_END_OF_TAG.split(text), ""]
    return map(str.__add__, pieces[0::2], pieces[1::2])


def _poll(text: str, depth: int) -> _Poll:
    votes: list[Vote] = []
    blank_lines = ""
    for content, newline in lines_of(text):
        votes.append(("newline", newline))
        line = PARSED_LINES[content]
        if line is None:
            blank_lines = "" if content.strip(BLANKS) else f"{blank_lines[-80:]}{content}\n"
            continue
        if isinstance(line, KeyLine):
            role = key_role(max(depth - 1, 0))
        elif line.closes:
            depth = max(depth - 1, 0)
            role = tag_role(line.name, True, depth)
        else:
            role = tag_role(line.name, False, depth)
            depth += 1
        votes += ((role, blank_lines + line.indent), *_VOTES_OF_LINES[content])
        blank_lines = ""
    return _Poll(Counter(votes), depth)


def _votes_of_line(content: str) -> Iterator[Vote]:
    """The votes that do not depend on where a line stands."""
    line = PARSED_LINES[content]
    if isinstance(line, Tag):
        yield "tag_trail", line.blanks
        yield from _votes_on_case("tag_case", line.name, line.written.strip("</>" + BLANKS))
    elif line:
        yield from _votes_of_key(line)


def _votes_of_key(line: KeyLine) -> Iterator[Vote]:
    if line.value:
        yield "key_trail", line.blanks
        yield "spacing", (0, line.equals)
        padding = len(line.equals) - len(line.equals.lstrip(" "))
        yield "aligned", (len(line.written) + padding, line.equals[padding:])
    if is_itu_key(line.key):
        name, azimuth = split_azimuth(line.key)
        yield from _votes_on_case("key_case", name, line.written[: len(name)])
        if azimuth is not None and azimuth < 100:
            digits = len(line.written) - line.written.index("@") - len("@azm")
            yield from (("azimuth_digits", width) for width in (3, 1, 2) if len(f"{azimuth:0{width}}") == digits)


def _votes_on_case(trait: str, name: str, written: str) -> Iterator[Vote]:
    """One vote for each letter case in which a name comes out as it is written."""
    return ((trait, case) for case, spell in CASES.items() if spell(name) == written)


_POLLS: LongMemo[tuple[str, int], _Poll] = LongMemo(lambda lines: _poll(*lines), lambda lines: len(lines[0]))
_VOTES_OF_LINES = Memo(lambda content: tuple(_votes_of_line(content)))


def _elect(votes: dict[Vote, int]) -> tuple[Vote, ...]:
    """The winner of each trait and role. In a tie the earlier one wins, and values count as not lined up."""
    winners: dict[str, Vote] = {}
    for vote, count in votes.items():
        if vote[0] not in winners or count > votes[winners[vote[0]]]:
            winners[vote[0]] = vote
    aligned = winners.pop("aligned", None)
    if aligned and votes[aligned] > votes[winners["spacing"]]:
        winners["spacing"] = "spacing", aligned[1]
    return tuple(winners.values())


@lru_cache(maxsize=64)
def _style_of(winners: tuple[Vote, ...], fallback: Style) -> Style:
    changes: list[dict[str, Any]] = []
    leads = dict(fallback.leads)
    for trait, choice in winners:
        if trait == "spacing":
            changes.append({"key_width": choice[0], "equals": choice[1]})
        elif trait in Style._fields:
            changes.append({trait: choice})
        else:
            leads[trait] = choice
    changes.append({"leads": tuple(sorted((role, lead) for role, lead in leads.items() if lead))})
    style = fallback
    for change in changes:
        if is_sound(changed := style._replace(**change)):
            style = changed
    return style
