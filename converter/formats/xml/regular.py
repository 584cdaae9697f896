"""The fast way to read XML, for a notice of nothing but sections and keys, however it is indented.

The values are cut out, and what is left of each section is checked once for all the sections that share it. Whatever
is not plain (an entity, a comment, another attribute) is left to the general reader.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from converter.model.limits import MAX_DEPTH
from converter.model.names import NOTICE, clean_key, split_azimuth
from converter.model.section import Origin, Section

CLOSING = f"</{NOTICE}>"
_SECTION_TAG = re.compile(r"<(/?(?!T_|RRC_)[A-Z][A-Z_]*)>")
_VALUE = re.compile(r">([^<>&\x00-\x08\x0a-\x1f\ufffe\uffff]*+)</")
_KEY = re.compile(r"""([ \t\n]*)<((?:t|rrc)_[a-z0-9_]+)(?: azm=(["'])([0-9]{1,3})\3)?\0\2>""")  # \0 for its value


class _Run(NamedTuple):
    """The keys between two section tags."""

    keys: tuple[str, ...]
    lines: tuple[int, ...]  # counted from the tag above
    height: int


def read_regular(text: str, line: int) -> tuple[Section, int] | None:
    """The notice and the line on which it ends; None if it is not regular."""
    above, *pieces = _SECTION_TAG.split(text)
    if above.strip(" \t\n") or pieces[0] != NOTICE:
        return None
    line += above.count("\n")
    parents = [Section("")]
    for tag, body in zip(pieces[0::2], pieces[1::2], strict=True):
        cells = _VALUE.split(body)
        if (run := _parse_run(tuple(cells[0::2]))) is None or len(parents) > MAX_DEPTH:
            return None
        values, lines = tuple(cells[1::2]), [line + offset for offset in run.lines]
        if not tag.startswith("/"):
            section = Section(tag, run.keys, values, [], Origin(line, lines))
            parents[-1].sections.append(section)
            parents.append(section)
        elif parents.pop().name != tag[1:]:
            return None
        elif values:
            _add_below_sections(parents[-1], run.keys, values, lines)
        line += run.height
    return (parents[0].sections[0], line) if len(parents) == 1 else None


@lru_cache(maxsize=1024)
def _parse_run(markup: tuple[str, ...]) -> _Run | None:
    """The keys in the markup that is left around the values; None if it holds anything but plain keys."""
    text = "\0".join(markup)
    keys, lines = [], []
    position = height = 0
    while match := _KEY.match(text, position):
        gap, name, _, azimuth = match.groups()
        key = clean_key(f"{name}@azm{azimuth}" if azimuth else name)
        if split_azimuth(key)[0] != name:  # a spelling, which has a finding
            return None
        position, height = match.end(), height + gap.count("\n")
        keys.append(key)
        lines.append(height)
    if text[position:].strip(" \t\n") or len(keys) != len(markup) - 1:
        return None
    return _Run(tuple(keys), tuple(lines), text.count("\n"))


def _add_below_sections(section: Section, keys: tuple[str, ...], values: tuple[str, ...], lines: list[int]) -> None:
    """Add keys that stand below some of a section's sub-sections."""
    for child in section.sections:
        if child._origin.keys_above is None:
            child._origin.keys_above = len(section.keys)
    section.keys += keys
    section.values += values
    section._origin.key_places = [*(section._origin.key_places or ()), *lines]
