"""HEAD and TAIL from rows. Their columns may be filled in one row or in all, but a file has only one of each."""

from collections.abc import Iterator

from converter.formats.common.cleaning import char_set_finding
from converter.formats.common.context import Reading
from converter.model.finding import Finding
from converter.model.messages import quoted
from converter.model.names import CHAR_SET, COUNT, HEAD, TAIL
from converter.model.places import place_name
from converter.model.section import Origin, Section
from converter.spec.codes import finding


class Frame:
    def __init__(self, reading: Reading) -> None:
        self.head = Section(HEAD, _origin=Origin(key_places=[]))
        self._tail = Section(TAIL, _origin=Origin(key_places=[]))
        self._reading = reading
        self._char_sets: set[str] = set()

    def tail(self, notices: int) -> Section:
        if COUNT not in self._tail:
            self._tail[COUNT] = notices
        return self._tail

    def take(self, sections: dict[str, Section]) -> list[Finding]:
        """Take HEAD and TAIL out of a row's sections. Gives the faults of a row that contradicts an earlier one."""
        return [fault for name in (HEAD, TAIL) if name in sections for fault in self._add(sections.pop(name))]

    def _add(self, given: Section) -> Iterator[Finding]:
        frame = self.head if given.name == HEAD else self._tail
        for key in dict.fromkeys(given.keys):
            values, place = given.get_all(key), given._origin.place_of(given.keys.index(key))
            if key == CHAR_SET:
                new = sorted(set(values) - self._char_sets)
                self._reading.note(*(char_set_finding(value, place, is_judged=False) for value in new))
                self._char_sets.update(new)
            elif key not in frame:
                frame._origin.key_places = [*(frame._origin.key_places or ()), *[place] * len(values)]
                frame.keys, frame.values = frame.keys + (key,) * len(values), (*frame.values, *values)
            elif frame.get_all(key) != values:
                earlier = f"{quoted(frame[key])} at {place_name(frame._origin.place_of(frame.keys.index(key)))}"
                advice = f"a file has one {given.name}; keep these rows in two files"
                yield finding("bad-cell", f"{key} is {quoted(values[0])}, but {earlier}", advice, key=key, at=place)
