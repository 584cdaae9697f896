"""The differences between two sections that are each other's counterpart."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from converter.compare.difference import Change, Difference, difference_of
from converter.compare.meaning import ORDERED_KEY, SECTION_MARK, Meaning, Value, meaning
from converter.model.section import Section

_CHANGES: dict[str, Change] = {
    "dictionary_item_added": "added",
    "dictionary_item_removed": "removed",
    "values_changed": "changed",
}
_WHOLE_SECTION = Value("", None)


def within_pair(old: Section, new: Section) -> Iterator[Difference]:
    if old == new or (before := meaning(old)) == (after := meaning(new)):
        return
    from deepdiff import DeepDiff

    # deepdiff takes 20 ms for a whole notice, so it gets only the lines that do not match, by their position here.
    lines = list(_unmatched(before, after, ""))
    sides = ({index: line[side].normal for index, line in enumerate(lines) if line[side]} for side in (1, 2))
    tree = DeepDiff(*sides, view="tree", threshold_to_diff_deeper=0)
    changes = {level.path(output_format="list")[0]: _CHANGES[kind] for kind, levels in tree.items() for level in levels}
    for index, change in sorted(changes.items()):
        path, was, now = lines[index]
        yield difference_of(change, old, new, path, was.written if was else None, now.written if now else None)


def _unmatched(before: Meaning, after: Meaning, above: str) -> Iterator[tuple[str, Any, Any]]:
    """The path of each value or sub-section that differs, with what either side has there."""
    for name in {**before, **after}:
        olds, news = before.get(name, []), after.get(name, [])
        if olds == news:
            continue
        is_section = name.startswith(SECTION_MARK)
        is_numbered = (is_section or name == ORDERED_KEY) and max(len(olds), len(news)) > 1
        if not is_section and name != ORDERED_KEY:
            olds, news = _without(olds, news), _without(news, olds)
        for number, (was, now) in enumerate(zip_longest(olds, news), 1):
            path = above + name.removeprefix(SECTION_MARK) + (f"[{number}]" if is_numbered else "")
            if not is_section:
                yield path, was, now
            elif was is None or now is None:
                yield path, None if was is None else _WHOLE_SECTION, None if now is None else _WHOLE_SECTION
            else:
                yield from _unmatched(was, now, f"{path}/")


def _without(values: list[Any], others: list[Any]) -> list[Any]:
    return list((Counter(values) - Counter(others)).elements())
