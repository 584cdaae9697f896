"""Reporting a count that shows notices to be missing, for the jobs that write a new one over it."""

from collections.abc import Iterator

from converter.model.finding import Report
from converter.model.kinds import is_count
from converter.model.messages import Message, Plural, quoted
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.spec.codes import finding

_ADVICE = Message("see that no notice is lost, since the new count will not show it")


def check_count(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Pass the sections on, and report a wrong count or a missing TAIL."""
    total = since_head = 0
    is_closed = False
    for section in sections:
        if section.name == NOTICE:
            total, since_head, is_closed = total + 1, since_head + 1, False
        elif section.name == HEAD:  # files joined end to end each have their own count
            since_head = 0
        elif section.name == TAIL:
            stated, is_closed = section.get(COUNT), True
            if not is_count(stated, total) and not is_count(stated, since_head):
                message = _describe_wrong_count(stated, total)
                report(finding("wrong-count", message, _ADVICE, key=COUNT, at=section._origin.place))
        yield section
    if not is_closed:
        message = Message("the file does not end with a <TAIL>, and may be cut off")
        report(finding("missing-section", message, _ADVICE, key=TAIL))


def _describe_wrong_count(stated: str | None, notices: int) -> Message:
    if stated is None:
        return Plural(
            "{key} is missing, and the file has {count:,} notice",
            "{key} is missing, and the file has {count:,} notices",
            notices,
            key=COUNT,
        )
    return Plural(
        "{key} is {value}, and the file has {count:,} notice",
        "{key} is {value}, and the file has {count:,} notices",
        notices,
        key=COUNT,
        value=quoted(stated),
    )
