"""One decoded JSON object to a section."""

from collections import defaultdict, deque
from functools import lru_cache
from operator import itemgetter
from typing import Any

from converter.formats.common.cleaning import name_finding
from converter.formats.common.context import Reading
from converter.formats.json.decoded import BadSyntax, Members, Paths, as_record, require_distinct
from converter.formats.json.vocabulary import LAYOUT, MARK, same_number
from converter.formats.layout import records
from converter.model import limits
from converter.model.kinds import NUMBERS
from converter.model.layout import line_labels
from converter.model.names import clean_key, is_itu_key, split_azimuth, upper
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.keys import kind_of

_CONSTANTS = {True: "TRUE", False: "FALSE", None: ""}


class ObjectReader:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.after = ""

    def section(self, name: str, members: object, path: str, depth: int = 0) -> Section:
        if type(members) is not tuple:
            raise BadSyntax(f"{path} must be an object")
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(self._reading.where(path[:60]))
        names, contents = _unzipped(members)
        require_distinct(names, path)
        keys: list[str] = []
        values: list[str] = []
        section = Section(name, place=path)
        for member, key, content in zip(names, _clean_keys(names), contents, strict=True):
            if isinstance(content, str) and key == member:
                keys.append(key)
                values.append(content)
            elif member != LAYOUT:
                self._other_member(section, keys, values, member, key, content, depth)
        section.keys, section.values = tuple(keys), tuple(values)
        if LAYOUT in names:
            self._apply_record(section, contents[names.index(LAYOUT)])
        section.key_places = Paths(path, section.keys)
        return section

    def _other_member(
        self, section: Section, keys: list[str], values: list[str], member: str, key: str, content: object, depth: int
    ) -> None:
        path = f"{section.place}.{member}"
        is_array = type(content) is list
        for index, item in enumerate(content if isinstance(content, list) else [content]):
            if type(item) is tuple and not is_itu_key(member):
                if not member:
                    raise BadSyntax(f"a section in {section.place} has no name")
                name = upper(member)
                section.sections.append(self.section(name, item, f"{path}[{index}]" if is_array else path, depth + 1))
            elif type(item) is tuple:
                name = key
                _add_table(keys, values, key, item, path)
            else:
                name = key
                keys.append(key)
                values.append(_scalar(item, path))
            if index == 0 and name != member.removesuffix(MARK) and "@" not in name:
                self._reading.note(name_finding(member, name, path))

    def _apply_record(self, section: Section, record: object) -> None:
        extras = records.apply_record(as_record(record, f"{section.place}.{LAYOUT}"), section, self._reading)
        self.after = extras.after or self.after
        if extras.order:
            _reorder(section, extras.order)
        if extras.exact:
            lines = zip(line_labels(section.keys), section.keys, section.values, strict=True)
            section.values = tuple(_respelt(key, value, extras.exact.get(label)) for label, key, value in lines)


def _unzipped(members: Members) -> tuple[tuple[str, ...], tuple[Any, ...]]:
    names, contents = zip(*members, strict=True) if members else ((), ())
    return names, contents


@lru_cache(maxsize=512)
def _clean_keys(names: tuple[str, ...]) -> list[str]:
    return ["" if name == LAYOUT else clean_key(name.removesuffix(MARK)) for name in names]


def _add_table(keys: list[str], values: list[str], name: str, table: Members, path: str) -> None:
    azimuths, cells = _unzipped(table)
    require_distinct(azimuths, path)
    table_keys, order = _table_keys(name, azimuths)
    if order is None and set(map(type, cells)) == {str}:
        keys += table_keys
        values += cells
        return
    for key, index in zip(table_keys, order or range(len(cells)), strict=True):
        for cell in cells[index] if type(cells[index]) is list else [cells[index]]:
            keys.append(key)
            values.append(_scalar(cell, f'{path}["{azimuths[index]}"]'))


@lru_cache(maxsize=64)
def _table_keys(name: str, azimuths: tuple[str, ...]) -> tuple[list[str], list[int] | None]:
    """The keys by rising azimuth, and their indexes unless they came that way. Sorting puts "100" before "20"."""
    keys = [clean_key(f"{name}@azm{azimuth}") for azimuth in azimuths]
    order = sorted(range(len(keys)), key=lambda index: split_azimuth(keys[index])[1] or 0)
    return [keys[index] for index in order], None if order == list(range(len(keys))) else order


def _scalar(content: object, path: str) -> str:
    if isinstance(content, str):
        return content
    if isinstance(content, bool) or content is None:
        return _CONSTANTS[content]
    raise BadSyntax(f"{path} must be a string, a number, true or false")


def _respelt(key: str, value: str, exact: str | None) -> str:
    return exact if exact is not None and kind_of(key) in NUMBERS and same_number(exact, value) else value


def _reorder(section: Section, order: list[str]) -> None:
    """Put the lines in their recorded order. One that is new stays below the line that it follows."""
    ranks: dict[str, deque[int]] = defaultdict(deque)
    for rank, name in enumerate(order):
        ranks[name].append(rank)
    items: list[tuple[str, str | Section]] = [
        *section.items(),
        *((MARK + child.name, child) for child in section.sections),
    ]
    ranked = []
    rank = -1
    for name, item in items:
        rank = ranks[name].popleft() if ranks[name] else rank
        ranked.append((rank, name, item))
    builder = SectionBuilder(section.name, section.place)
    for _, name, item in sorted(ranked, key=itemgetter(0)):
        if isinstance(item, Section):
            builder.add_section(item)
        else:
            builder.add(name, item, None)
    ordered = builder.finish()
    section.keys, section.values, section.sections = ordered.keys, ordered.values, ordered.sections
