"""The differences between two sections that are each other's counterpart."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from converter.compare.difference import Change, Difference, difference_of
from converter.compare.meaning import Meaning, meaning
from converter.model.section import Section


def within_pair(old: Section, new: Section) -> Iterator[Difference]:
    if old == new or (before := meaning(old)) == (after := meaning(new)):
        return
    from deepdiff import DeepDiff

    written = meaning(old, as_written=True), meaning(new, as_written=True)
    tree = DeepDiff(
        *_without_common(before, after),
        view="tree",
        threshold_to_diff_deeper=0,
        zip_ordered_iterables=True,
        ignore_private_variables=False,
    )
    paths = [level.path(output_format="list") for levels in tree.values() for level in levels]
    order = {name: rank for rank, name in enumerate({**before, **after})}
    for path in sorted(paths, key=lambda path: (order[path[0]], [str(step).zfill(6) for step in path])):
        yield from _described(path, written, old, new)


def _without_common(before: Meaning, after: Meaning) -> tuple[Meaning, Meaning]:
    """deepdiff takes 20 ms for a whole notice, so it gets only what is unequal."""
    old: dict[str, Any] = {name: items for name, items in before.items() if items != after.get(name)}
    new: dict[str, Any] = {name: items for name, items in after.items() if items != before.get(name)}
    for name in old.keys() & new.keys():
        if name.endswith("=") and len(old[name]) == len(new[name]):
            old[name], new[name] = map(list, zip(*map(_without_common, old[name], new[name]), strict=True))
    return old, new


def _described(path: list[Any], written: tuple[Meaning, Meaning], old: Section, new: Section) -> Iterator[Difference]:
    """A path runs name, index, name, index ...; it ends on a name where one side lacks that name altogether."""
    nodes: list[Any] = list(written)
    steps: list[str] = []
    for name, index in zip_longest(path[0::2], path[1::2]):
        items = [node.get(name, []) for node in nodes]
        longest = max(map(len, items))
        label = name[1:-2] if name.endswith("=") else name
        for position in range(longest) if index is None else [index]:
            step = f"{label}[{position + 1}]" if longest > 1 else label
            nodes = [each[position] if position < len(each) else None for each in items]
            if index is None or not all(isinstance(node, dict) for node in nodes):
                change: Change = "added" if nodes[0] is None else "removed" if nodes[1] is None else "changed"
                values = [node if isinstance(node, str) else None for node in nodes]
                yield difference_of(change, old, new, "/".join([*steps, step]), *values)
        steps.append(step)
