"""Running data through the three schemas, a notice at a time."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from converter.model.finding import Report, Severity, counted, report_within
from converter.model.kinds import is_number
from converter.model.messages import in_runs
from converter.model.names import COUNT, HEAD, NOTICE, TAIL
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copied
from converter.schema.engines import rejections
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, Family, family_of, notice_type

_MESSAGE_LENGTH = 300


def checking_schemas(sections: Iterator[Section], report: Report) -> Iterator[Section]:
    """Each notice is checked in a file of its own, so memory stays flat and one fault cannot hide another."""
    good_head, good_tail = Section.of(HEAD, t_adm="SUI"), Section.of(TAIL, t_num_notices=1)
    sample: Section | None = None  # a notice that passed, to check the file's own HEAD and TAIL beside
    above: list[Section] = []
    below: list[Section] = []
    uncovered: dict[str, list[int]] = defaultdict(list)
    places: dict[str, Place] = {}
    notices = 0
    for section in sections:
        notices += section.name == NOTICE
        type_name = section.get("t_notice_type") or ""
        if section.name != NOTICE:
            (below if notices else above).append(section)
        elif type_name in ALL_TYPES and type_name not in COVERED_TYPES:
            uncovered[type_name].append(notices)
            places.setdefault(type_name, section._origin.place)
        elif not section._origin.broken:
            passed = _passes([good_head, section, good_tail], section, report)
            sample = section if passed and (sample is None or family_of(type_name) is Family.DIGITAL) else sample
        yield section
    if sample is not None and not any(section._origin.broken for section in above + below):
        _passes(
            [*above, sample, *(_counting_one(section, notices) for section in below)],
            Section("", _origin=Origin((above or [sample])[0]._origin.place)),
            report,
        )
    for type_name, numbers in uncovered.items():
        message = f"the schemas do not cover {type_name}: {counted(len(numbers), 'notice')} ({in_runs(numbers)})"
        found = finding("schema-not-covered", message, key="t_notice_type", at=places[type_name])
        found.notice = numbers[0]
        report(found)


def _counting_one(section: Section, notices: int) -> Section:
    """A TAIL that is as right or wrong for one notice as it was for all."""
    section = copied(section)
    if section.name == TAIL and is_number(stated := section.get(COUNT) or ""):
        section[COUNT] = abs(Decimal(stated) - notices) + 1
    return section


def _passes(sections: list[Section], subject: Section, report: Report) -> bool:
    spec = notice_type(subject.get("t_notice_type"))
    severity: Severity = "warning" if spec and spec.provisional else "error"
    objections = rejections(sections)
    for schema, reason in objections.items():
        message = f"{schema} rejects {'the notice' if subject.name else 'HEAD or TAIL'}: {reason[:_MESSAGE_LENGTH]}"
        report_within(
            subject, [finding("schema", message, at=subject._origin.place, severity=severity, source=schema)], report
        )
    return not objections
