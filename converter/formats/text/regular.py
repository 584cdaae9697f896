"""The fast way to read text, for a notice in which every line follows the style.

It cuts the text apart without looking closely, then has the writer's templates spell the result. Only if that gives
the very same text is the result used, so it can differ from the general parser in nothing but speed.
"""

from functools import lru_cache

from converter.formats.cleaning import is_clean, is_one_trimmed_line
from converter.formats.text.speller import Speller, key_role
from converter.model.errors import WriteError
from converter.model.limits import MAX_DEPTH
from converter.model.names import BLANKS, NOTICE, WHITE_SPACE, clean_key, upper
from converter.model.section import Section


class RegularReader:
    def __init__(self, speller: Speller) -> None:
        self.speller = speller
        self.closing = speller.tag(NOTICE, closes=True) + speller.tag_trail
        self._line_end = speller.style.newline[-1]
        leads = [speller.lead(key_role(depth)) for depth in range(MAX_DEPTH)]
        self._separators = [speller.key_trail + lead for lead in leads]
        self._steps = [1 + lead.count(self._line_end) for lead in leads]

    def read(self, text: str, line: int) -> tuple[Section, bool, int] | None:
        """The notice, whether all its values are clean, and the number of the next line; None if it is not regular."""
        above, *pieces = text.split("<")
        line += above.count(self._line_end)
        parents = [Section("")]
        all_clean = True
        for piece in pieces:
            name, _, body = piece.partition(">")
            if name.startswith("/"):
                if len(parents) == 1:
                    return None
                parents.pop()
            elif len(parents) > MAX_DEPTH or (section := self._section(name, body, line, len(parents) - 1)) is None:
                return None
            else:
                if not is_clean(section):
                    all_clean = False
                    if not all(map(is_one_trimmed_line, section.values)):
                        return None
                parents[-1].sections.append(section)
                parents.append(section)
            line += piece.count(self._line_end)
        found = parents[0].sections
        return (found[0], all_clean, line) if found and self._spells(found[0], text) else None

    def _section(self, name: str, body: str, line: int, depth: int) -> Section | None:
        separator, step = self._separators[depth], self._steps[depth]
        body = body.strip(WHITE_SPACE)
        cells = body.replace(self.speller.style.equals, separator).split(separator) if body else []
        if len(cells) % 2:
            return None
        keys = _clean_keys(tuple(cells[0::2]))
        lines = range(line + step, line + step * (len(keys) + 1), step)
        return Section(upper(name), keys, tuple(cells[1::2]), [], line, lines)

    def _spells(self, notice: Section, text: str) -> bool:
        try:
            return notice.name == NOTICE and self.speller.spell(notice) == text
        except WriteError:
            return False


@lru_cache(maxsize=512)
def _clean_keys(written: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(clean_key(key.rstrip(BLANKS)) for key in written)
