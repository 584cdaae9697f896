"""Reporting a count that shows notices to be missing, for the jobs that write a new one over it."""

from collections.abc import Iterator

from converter.model.finding import Report, counted
from converter.model.kinds import states
from converter.model.messages import quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.spec.codes import finding

_ADVICE = "see that no notice is lost, since the new count will not show it"


def watching_count(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    total = since_head = 0
    is_closed = False
    for section in sections:
        if section.name == NOTICE:
            total, since_head, is_closed = total + 1, since_head + 1, False
        elif section.name == HEAD:  # files joined end to end each have their own count
            since_head = 0
        elif section.name == TAIL:
            stated, is_closed = section.get(COUNT), True
            if not states(stated, total) and not states(stated, since_head):
                said = "missing" if stated is None else quoted(stated)
                message = f"{COUNT} is {said}, and the file has {counted(total, 'notice')}"
                report(finding("wrong-count", message, _ADVICE, key=COUNT, at=section._origin.place))
        yield section
    if not is_closed:
        report(
            finding("missing-section", f"the file does not end with a <{TAIL}>, and may be cut off", _ADVICE, key=TAIL)
        )
