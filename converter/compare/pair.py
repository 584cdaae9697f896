"""The differences between two sections that are each other's counterpart."""

from collections.abc import Iterator
from typing import Any

from converter.compare.difference import Change, Difference, difference_of
from converter.compare.meaning import SECTION_MARK, Value, meaning
from converter.model.section import Section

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
    return item.written if isinstance(item, Value) else None
