"""The fast way to read XML, for a notice that stands exactly as enotice writes one without layout.

As for text, the result is used only if writing it gives the very same characters.
"""

import re
from functools import lru_cache

from converter.formats.xml.writer import INDENT, frame_of, needs_no_escapes
from converter.model.limits import MAX_DEPTH
from converter.model.names import NOTICE, clean_key
from converter.model.section import Section

OPENING, CLOSING = f"{INDENT}<{NOTICE}>\n", f"</{NOTICE}>\n"
_SECTION_TAG = re.compile(r"<(/?[A-Z][A-Z_]*)>\n")
_KEY_TAG = re.compile(r'(t_[a-z0-9_]+)(?: azm="([0-9]{1,3})")?')


def read_regular(text: str, line: int) -> tuple[Section, int] | None:
    """The notice and the number of the next line; None if it is not regular."""
    pieces = _SECTION_TAG.split(text)
    parents = [Section("")]
    spelt = []
    for name, body in zip(pieces[1::2], pieces[2::2], strict=True):
        if name.startswith("/"):
            if len(parents) == 1:
                return None
            section = parents.pop()
            spelt.append(frame_of(section.name, section.keys, len(parents)).closing)
            line += 1
            continue
        cells = body.replace("<", ">").split(">")  # four for each line: indentation, tag, value, end tag
        keys, values = _keys(tuple(cells[1::4])), tuple(cells[2::4])
        if keys is None or len(keys) != len(values) or len(parents) > MAX_DEPTH or not needs_no_escapes(values):
            return None
        section = Section(name, keys, values, [], line, range(line + 1, line + 1 + len(keys)))
        spelt.append(frame_of(name, keys, len(parents)).template.fill(values))
        parents[-1].sections.append(section)
        parents.append(section)
        line += 1 + len(keys)
    found = parents[0].sections
    return (found[0], line) if len(parents) == len(found) == 1 and "".join(spelt) == text else None


@lru_cache(maxsize=512)
def _keys(tags: tuple[str, ...]) -> tuple[str, ...] | None:
    matches = [match for tag in tags if (match := _KEY_TAG.fullmatch(tag))]
    if len(matches) != len(tags):
        return None
    return tuple(clean_key(f"{match[1]}@azm{match[2]}" if match[2] else match[1]) for match in matches)
