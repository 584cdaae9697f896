"""The differences between two files: pairing their notices by identity."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from converter.compare.difference import Difference, difference_of
from converter.compare.meaning import identity
from converter.compare.pair import within_pair
from converter.model.disk_store import DiskStore
from converter.model.kinds import states
from converter.model.names import COUNT, NOTICE, TAIL
from converter.model.section import Section


def differences(old: Iterator[Section], new: Iterator[Section]) -> Iterator[Difference]:
    """Both files are read in step. Only a notice whose counterpart has not come yet is put aside, on disk."""
    with DiskStore[Section]() as store:
        sides = _Side(), _Side()
        tails = []
        for pair in zip_longest(old, new):
            for before, after in _paired(pair, sides, store):
                if before.name == TAIL:
                    tails.append((before, after))
                else:
                    yield from within_pair(before, after)
        for before, after in tails:
            if states(before.get(COUNT), sides[0].notices) and states(after.get(COUNT), sides[1].notices):
                after[COUNT] = before[COUNT]  # a notice more or less is reported once, not again as a count
            yield from within_pair(before, after)
        for ticket in sides[0].waiting.values():
            yield difference_of("removed", store.get(ticket), None)
        for ticket in sides[1].waiting.values():
            yield difference_of("added", None, store.get(ticket))


class _Side:
    def __init__(self) -> None:
        self.notices = 0
        self.waiting: dict[str, int] = {}
        self._seen: Counter[str] = Counter()

    def name_of(self, section: Section) -> str:
        """Twins are told apart by their order."""
        self.notices += section.name == NOTICE
        name = "\n".join(identity(section))  # one string takes a fraction of a tuple's memory
        self._seen[name] += 1
        return f"{name}\n{self._seen[name]}"


def _paired(
    pair: tuple[Section | None, Section | None], sides: tuple[_Side, _Side], store: DiskStore[Section]
) -> Iterator[tuple[Section, Section]]:
    names = [None if section is None else side.name_of(section) for section, side in zip(pair, sides, strict=True)]
    old, new = pair
    if old is not None and new is not None and names[0] == names[1]:
        yield old, new
        return
    for own, (section, name) in enumerate(zip(pair, names, strict=True)):
        if section is None or name is None:
            continue
        if (ticket := sides[1 - own].waiting.pop(name, None)) is None:
            sides[own].waiting[name] = store.put(section)
        else:
            yield (store.get(ticket), section) if own else (section, store.get(ticket))
