"""The differences between two files: pairing their notices by identity."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from converter.compare.meaning import SECTION_MARK, NormalValue, identity, meaning
from converter.compare.results import Change, Difference, difference_of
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


_CHANGES: dict[str, Change] = {
    "dictionary_item_added": "added",
    "dictionary_item_removed": "removed",
    "iterable_item_added": "added",
    "iterable_item_removed": "removed",
    "values_changed": "changed",
}


def within_pair(old: Section, new: Section) -> Iterator[Difference]:
    if old == new or (before := meaning(old)) == (after := meaning(new)):
        return
    from deepdiff import DeepDiff

    # deepdiff takes 20 ms for a whole notice, so it gets only the members that are unequal.
    names = [name for name in before | after if before.get(name) != after.get(name)]
    olds, news = ({name: side[name] for name in names if name in side} for side in (before, after))
    tree = DeepDiff(olds, news, view="tree", threshold_to_diff_deeper=0, ignore_private_variables=False)
    levels = [(level, _CHANGES[kind]) for kind in _CHANGES for level in tree.get(kind, ())]
    for level, change in sorted(levels, key=lambda pair: _rank(pair[0].path(output_format="list"), names)):
        key = _label(level.path(output_format="list"), before, after)
        yield difference_of(change, old, new, key, _written(level.t1), _written(level.t2))


def _rank(path: list[Any], names: list[Any]) -> tuple[int, str]:
    """By the file's order at the top; below that, by name and number."""
    steps = (f"{step[0]}{step[1]:09}" for step in path[1:] if isinstance(step, tuple))
    return names.index(path[0]), "/".join(steps)


def _label(path: list[Any], before: Any, after: Any) -> str:
    """`POINT[2]/t_lat`. A name is numbered where either side has more than one."""
    steps = []
    for name, number in (step for step in path if isinstance(step, tuple)):
        is_numbered = (name, 2) in before or (name, 2) in after
        steps.append(name.removeprefix(SECTION_MARK) + (f"[{number}]" if is_numbered else ""))
        before, after = before.get((name, number), ()), after.get((name, number), ())
    return "/".join(steps)


def _written(item: object) -> str | None:
    """None for a whole sub-section, and for the side that lacks the item."""
    if isinstance(item, list):
        return ", ".join(value.written for value in item)
    return item.written if isinstance(item, NormalValue) else None
