"""Leaving the layout out, and saying what goes with it."""

from collections.abc import Iterator

from converter.formats.text.grammar import stray_lines
from converter.model.document import Stream
from converter.model.finding import Finding, Report, report_within
from converter.model.kinds import states
from converter.model.messages import quoted
from converter.model.names import COUNT, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding


def without_layout(stream: Stream, report: Report) -> Stream:
    def sections() -> Iterator[Section]:
        for top in stream.sections:
            report_within(top, strip_layout(top), report)
            yield top
        for dropped in dropped_text(stream.layout.after if stream.layout else None):
            report(dropped)

    return Stream(sections())


def strip_layout(top: Section) -> list[Finding]:
    """In place. Gives the stray lines that went with it."""
    dropped = list(dropped_lines(top))
    for section in walk(top):
        section._origin.layout = None
    return dropped


def dropped_lines(top: Section) -> Iterator[Finding]:
    for section in walk(top):
        if layout := section._origin.layout:
            for line in (layout.open, *layout.lines.values(), layout.close):
                yield from dropped_text(line.lead if line else None)


def dropped_text(text: str | None) -> Iterator[Finding]:
    return (finding("left-out", f"the stray line {quoted(line, 200)} is left out") for line in stray_lines(text or ""))


def with_right_count(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Correct the count in the TAIL that ends the file, or add a TAIL if there is none."""
    count, has_tail = 0, False
    held: Section | None = None
    for section in sections:
        if held is not None:
            yield held
        count += section.name == NOTICE
        has_tail |= section.name == TAIL
        held = section
    if held is not None and held.name == TAIL:
        given = held.get(COUNT) or ""
        if not states(given, count):
            report(finding("changed", f"{COUNT} is corrected from {quoted(given)} to {count}", key=COUNT))
            held[COUNT] = count
    if held is not None:
        yield held
    if not has_tail:
        report(finding("changed", f"a TAIL with {COUNT} = {count} is added", key=TAIL))
        yield Section.of(TAIL, t_num_notices=count)
