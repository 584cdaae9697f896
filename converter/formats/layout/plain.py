"""Leaving the layout out, and saying what goes with it."""

from collections.abc import Iterator

from converter.formats.text.lines import stray_lines
from converter.model.document import Stream, describe_correction
from converter.model.finding import Finding, Report, report_within
from converter.model.messages import Message, quoted
from converter.model.names import COUNT, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding


def without_layout(stream: Stream, report: Report) -> Stream:
    """The same data in the house style. Each stray line that goes with the layout is reported."""

    def sections() -> Iterator[Section]:
        for top in stream.sections:
            report_within(top, strip_layout(top), report)
            yield top
        for dropped in dropped_text_findings(stream.layout.after if stream.layout else None):
            report(dropped)

    return Stream(sections())


def strip_layout(top: Section) -> list[Finding]:
    """Remove a section's layout in place. Returns a finding for each stray line that went with it."""
    dropped = list(dropped_line_findings(top))
    for section in walk(top):
        section._origin.layout = None
    return dropped


def dropped_line_findings(top: Section) -> Iterator[Finding]:
    """A finding for each stray line in a section's layout."""
    for section in walk(top):
        if layout := section._origin.layout:
            for line in (layout.open, *layout.lines.values(), layout.close):
                yield from dropped_text_findings(line.lead if line else None)


def dropped_text_findings(text: str | None) -> Iterator[Finding]:
    """A finding for each stray line in a piece of layout."""
    for line in stray_lines(text or ""):
        yield finding("left-out", Message("the stray line {line} is left out", line=quoted(line, 200)))


def with_right_count(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Correct the count in the TAIL that ends the file, or add a TAIL if there is none."""
    count, has_tail = 0, False
    held: Section | None = None
    for section in sections:
        if held is not None:
            yield held
        if section.name == NOTICE:
            count += 1
        elif section.name == TAIL:
            has_tail = True
        held = section
    if held is not None and held.name == TAIL and (message := describe_correction(held.get(COUNT, ""), count)):
        report(finding("changed", message, key=COUNT))
        held[COUNT] = count
    if held is not None:
        yield held
    if not has_tail:
        report(finding("changed", Message("a TAIL with {key} = {count} is added", key=COUNT, count=count), key=TAIL))
        yield Section.of(TAIL, t_num_notices=count)
