"""Applying a section's layout record, which in JSON also holds the order of lines and the spelling of numbers."""

from collections import defaultdict, deque
from operator import itemgetter

from converter.formats.common.context import Reading
from converter.formats.json.decoded import as_record
from converter.formats.json.vocabulary import LAYOUT, MARK, same_number
from converter.formats.layout import records
from converter.model.kinds import NUMBERS
from converter.model.layout import line_labels
from converter.model.places import place_name
from converter.model.section import Section
from converter.model.tree import SectionBuilder
from converter.spec.keys import kind_of


def apply_record(section: Section, record: object, reading: Reading) -> str:
    """Gives the text that the record puts below the section."""
    extras = records.apply_record(as_record(record, f"{place_name(section._origin.place)}.{LAYOUT}"), section, reading)
    if extras.order:
        _reorder(section, extras.order)
    if extras.exact:
        lines = zip(line_labels(section.keys), section.keys, section.values, strict=True)
        section.values = tuple(_respelt(key, value, extras.exact.get(label)) for label, key, value in lines)
    return extras.after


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
    builder = SectionBuilder(section.name, section._origin.place)
    for _, name, item in sorted(ranked, key=itemgetter(0)):
        if isinstance(item, Section):
            builder.add_section(item)
        else:
            builder.add(name, item, None)
    ordered = builder.finish()
    section.keys, section.values, section.sections = ordered.keys, ordered.values, ordered.sections
