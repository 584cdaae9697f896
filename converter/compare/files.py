"""A file as `replay` and `changes` hold it: whole, in little memory, and of one administration."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

from converter.compare.meaning import Identity, identity
from converter.compare.targets import action_of, by_identifier, is_request, stated_target
from converter.formats.common.coverage import Coverage
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.kinds import is_date
from converter.model.memo import Memo
from converter.model.messages import Message, Plural, Text, all_of, labelled, quoted, sentences
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import describe, identifier, walk

_FAULTS_NAMED = 10
_SHARED_VALUES = Memo(str)


@dataclass(eq=False, repr=False)
class ComparedFile:
    """A submission of the history, or NEW."""

    name: str
    head: Section
    notices: list[Section]
    findings: list[Finding]  # of reading it
    coverage: Coverage

    @classmethod
    def of(cls, name: str, sections: Iterable[Section], findings: list[Finding], coverage: Coverage) -> Self:
        """Take in all sections. `findings` and `coverage` may be filled while they come."""
        heads, notices, strays = [], [], []
        for section in sections:
            if section.name == HEAD:
                heads.append(section)
            elif section.name == NOTICE:
                notices.append(_compacted(section))
            elif section.name != TAIL:
                cause = Message("{section} holds data that is in no notice", section=describe(section))
                strays.append(labelled(name, sentences(cause, Suggestion("`enotice validate` shows where"))))
        refuse_if_any(strays)
        if coverage.is_of_sheet and not notices and not heads[0].get("t_adm"):
            raise EnoticeError(Message("no row of {file} gives a notice, so it is not taken for a list", file=name))
        _require_sole_administration(name, heads)
        return cls(name, heads[-1], notices, findings, coverage)

    @property
    def administration(self) -> str:
        return self.head["t_adm"]

    @property
    def date_sent(self) -> str:
        """Empty unless HEAD has a valid one."""
        date = self.head.get("t_d_sent", "")
        return date if is_date(date) else ""


def _compacted(notice: Section) -> Section:
    """Keep each value only once, since most recur, and pack the numbers of the lines."""
    for section in walk(notice):
        section.values = tuple(map(_SHARED_VALUES.__getitem__, section.values))
        places = section._origin.key_places
        if isinstance(places, list) and set(map(type, places)) == {int}:
            section._origin.key_places = array("Q", places)
    return notice


def _require_sole_administration(file: str, heads: list[Section]) -> None:
    stated = sorted({head.get("t_adm", "") for head in heads})
    if len(stated) == 1 and stated[0]:
        return
    rule = Message("{file} must name one administration, as t_adm in its HEAD", file=file)
    if names := all_of(quoted(name) for name in stated if name):
        raise EnoticeError(sentences(rule, Message("it has {administrations}", administrations=names)))
    raise EnoticeError(sentences(rule, Message("it has none")))


def require_one_administration(first: ComparedFile, *others: ComparedFile) -> None:
    for other in others:
        if other.administration != first.administration:
            raise EnoticeError(
                Message(
                    "{file} is from {administration} and {other_file} from {other_administration}; "
                    "a submission has one administration",
                    file=first.name,
                    administration=quoted(first.administration),
                    other_file=other.name,
                    other_administration=quoted(other.administration),
                )
            )


def pairing_name(notice: Section) -> Identity:
    """What a notice shares with its counterpart in another file, and with no other notice of its own file."""
    return (*identity(notice), action_of(notice)) if is_request(notice) else identity(notice)


def find_unpairable(file: str, notices: Iterable[Section]) -> Iterator[Text]:
    """Say which notices have no name of their own."""
    firsts: dict[Identity, Section] = {}
    for notice in notices:
        has_name = by_identifier(notice) or (is_request(notice) and stated_target(notice))
        if not (has_name and notice.get("t_notice_type")):
            problem = Message(
                "{notice} has no type or no identifier, so it cannot be paired; give it both", notice=describe(notice)
            )
            yield labelled(file, problem)
        elif (first := firsts.setdefault(pairing_name(notice), notice)) is not notice:
            problem = Message(
                "{first} and {second} are duplicates, so neither can be paired; give each its own identifier",
                first=describe(first),
                second=describe(notice),
            )
            yield labelled(file, problem)


def refuse_if_any(faults: Iterable[Text], refusal: type[EnoticeError] = EnoticeError) -> None:
    """Name the first few faults, and count the others."""
    lines = list(faults)
    if (more := len(lines) - _FAULTS_NAMED) > 0:
        lines[_FAULTS_NAMED:] = [Plural("and {count:,} more", "and {count:,} more", more)]
    if lines:
        raise refusal(*lines)


def about(notice: Section, file: str, found: Finding) -> Finding:
    """A finding as one about this notice: at the line of its key, or else at the notice's first."""
    index = notice.keys.index(found.key) if found.key in notice.keys else None
    place, number = notice._origin.place_of(index), notice._origin.number
    return replace(found, file=file, place=place, notice=number, identifier=identifier(notice))
