"""The differences in meaning between two files: first pairing their notices, then comparing each pair."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from converter.compare.meaning import SECTION_MARK, NormalValue, identity, normal_form
from converter.compare.results import Change, Difference
from converter.model.disk_store import DiskStore
from converter.model.kinds import is_count
from converter.model.messages import in_english
from converter.model.names import COUNT, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import identifier

_DEEPDIFF_CHANGES: dict[str, Change] = {
    "dictionary_item_added": "added",
    "dictionary_item_removed": "removed",
    "iterable_item_added": "added",
    "iterable_item_removed": "removed",
    "values_changed": "changed",
}


def compare_files(old: Iterator[Section], new: Iterator[Section]) -> Iterator[Difference]:
    """Both files are read in step. Only a notice whose counterpart has not come yet is put aside, on disk."""
    with DiskStore[Section]() as store:
        old_file, new_file = _Unpaired(store), _Unpaired(store)
        tails = []
        for before, after in _pair_sections(old, new, old_file, new_file):
            if before.name == TAIL:
                tails.append((before, after))
            else:
                yield from compare_sections(before, after)
        for before, after in tails:
            if is_count(before.get(COUNT), old_file.notices_read) and is_count(after.get(COUNT), new_file.notices_read):
                after[COUNT] = before[COUNT]  # a notice more or less is reported once, not again as a count
            yield from compare_sections(before, after)
        for section in old_file.remaining():
            yield difference_of("removed", section, None)
        for section in new_file.remaining():
            yield difference_of("added", None, section)


class _Unpaired:
    """The sections of one file that wait for their counterparts in the other."""

    def __init__(self, store: DiskStore[Section]) -> None:
        self.notices_read = 0
        self._store = store
        self._tickets: dict[str, int] = {}
        self._seen: Counter[str] = Counter()

    def assign_name(self, section: Section) -> str:
        """The name that its counterpart will get too. Duplicates are told apart by their order."""
        if section.name == NOTICE:
            self.notices_read += 1
        name = "\n".join(identity(section))  # one string takes a fraction of a tuple's memory
        self._seen[name] += 1
        return f"{name}\n{self._seen[name]}"

    def put(self, name: str, section: Section) -> None:
        self._tickets[name] = self._store.put(section)

    def take(self, name: str) -> Section | None:
        return self._store.get(self._tickets.pop(name)) if name in self._tickets else None

    def remaining(self) -> Iterator[Section]:
        return map(self._store.get, self._tickets.values())


def _pair_sections(
    olds: Iterator[Section], news: Iterator[Section], old_file: _Unpaired, new_file: _Unpaired
) -> Iterator[tuple[Section, Section]]:
    for old, new in zip_longest(olds, news):
        old_name = None if old is None else old_file.assign_name(old)
        new_name = None if new is None else new_file.assign_name(new)
        if old_name == new_name:
            yield old, new
            continue
        if old_name:
            if counterpart := new_file.take(old_name):
                yield old, counterpart
            else:
                old_file.put(old_name, old)
        if new_name:
            if counterpart := old_file.take(new_name):
                yield counterpart, new
            else:
                new_file.put(new_name, new)


def compare_sections(old: Section, new: Section) -> Iterator[Difference]:
    """The keys and sub-sections that differ between two counterparts."""
    if old == new:
        return
    before, after = normal_form(old), normal_form(new)
    if before == after:
        return
    from deepdiff import DeepDiff

    # deepdiff takes 20 ms for a whole notice, so it gets only the members that are unequal.
    names = [name for name in before | after if before.get(name) != after.get(name)]
    olds, news = ({name: side[name] for name in names if name in side} for side in (before, after))
    tree = DeepDiff(olds, news, view="tree", threshold_to_diff_deeper=0, ignore_private_variables=False)
    levels = [(level, change) for kind, change in _DEEPDIFF_CHANGES.items() for level in tree.get(kind, ())]
    for level, change in sorted(levels, key=lambda pair: _sort_key(pair[0].path(output_format="list"), names)):
        key = _key_path(level.path(output_format="list"), before, after)
        yield difference_of(change, old, new, key, _written_value(level.t1), _written_value(level.t2))


def _sort_key(path: list[Any], names: list[Any]) -> tuple[int, str]:
    """By the file's order at the top; below that, by name and number."""
    steps = (f"{step[0]}{step[1]:09}" for step in path[1:] if isinstance(step, tuple))
    return names.index(path[0]), "/".join(steps)


def _key_path(path: list[Any], before: Any, after: Any) -> str:
    """`POINT[2]/t_lat`. A name is numbered where either side has more than one."""
    steps = []
    for name, number in (step for step in path if isinstance(step, tuple)):
        is_numbered = (name, 2) in before or (name, 2) in after
        steps.append(name.removeprefix(SECTION_MARK) + (f"[{number}]" if is_numbered else ""))
        before, after = before.get((name, number), ()), after.get((name, number), ())
    return "/".join(steps)


def _written_value(item: object) -> str | None:
    """A value as its file has it. None for a whole sub-section, and for the side that lacks the item."""
    if isinstance(item, list):
        return ", ".join(value.written for value in item)
    return item.written if isinstance(item, NormalValue) else None


def difference_of(
    change: Change,
    old: Section | None,
    new: Section | None,
    key: str | None = None,
    before: str | None = None,
    after: str | None = None,
) -> Difference:
    """The record of one difference, named after the old section if there is one."""
    section = new if old is None else old
    assert section is not None
    is_notice = section.name == NOTICE
    return Difference(
        change=change,
        section=section.name,
        notice_type=section.get("t_notice_type") if is_notice else None,
        identifier=in_english(name) if is_notice and (name := identifier(section)) else None,
        old_notice=None if old is None else old._origin.number,
        new_notice=None if new is None else new._origin.number,
        key=key,
        old=before,
        new=after,
    )
