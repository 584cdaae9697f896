"""What a file says that ITU holds or should hold, as `changes` needs it."""

from collections.abc import Iterable
from functools import cached_property

from converter.compare.meaning import Identity, identity
from converter.model.errors import EnoticeError
from converter.model.kinds import is_number, shortest_number
from converter.model.messages import Message, Plural, Text, all_of, labelled, quoted, sentences
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import describe
from converter.spec.notice_types import Role, role_of

TARGET = "t_trg_adm_ref_id"
_BY_PLACE = ("freq_assgn", "long", "lat")
TARGET_BY_PLACE = tuple(f"t_trg_{key}" for key in _BY_PLACE)
_ADDRESSING = ("t_action", TARGET, *TARGET_BY_PLACE)  # how a notice was sent, and not its data
_FAULTS_NAMED = 10


class Register:
    """A file's notices by identity.

    An entry is an assignment, an allotment or a contour. A request, such as a suppression, only acts on one.
    """

    def __init__(self, name: str, sections: Iterable[Section]) -> None:
        self.name = name
        self.notices: dict[Identity, Section] = {}
        heads, faults = [], []
        for section in sections:
            if section.name == HEAD:
                heads.append(section)
            elif section.name != TAIL and (fault := self._add(section)):
                faults.append(labelled(name, fault))
        if faults:
            if (more := len(faults) - _FAULTS_NAMED) > 0:
                faults[_FAULTS_NAMED:] = [Plural("and {count:,} more", "and {count:,} more", more)]
            raise EnoticeError(*faults)
        self.administration = _sole_administration(name, heads)
        self.head = heads[0]

    def _add(self, section: Section) -> Text:
        """Take a notice in, or say why it cannot be paired."""
        if section.name != NOTICE:
            cause = Message("{section} holds data that is in no notice", section=describe(section))
            return sentences(cause, Suggestion("`enotice validate` shows where"))
        if not _has_identifier(section):
            return Message(
                "{notice} has no type or no identifier, so it cannot be paired; give it both", notice=describe(section)
            )
        name = (*identity(section), section.get("t_action", "")) if is_request(section) else identity(section)
        earlier = self.notices.setdefault(name, section)
        if earlier is not section:
            return Message(
                "{first} and {second} are duplicates, so neither can be paired; give each its own identifier",
                first=describe(earlier),
                second=describe(section),
            )
        return ""

    @cached_property
    def entries(self) -> dict[Identity, Section]:
        """The entries that stand once the file's own notices have been acted on, in their order."""
        standing: dict[Identity, Section] = {}
        by_reference: dict[Identity, Identity] = {}
        for name, notice in self.notices.items():
            if target := target_of(notice):
                standing.pop(by_reference.get(target, ()), None)
            if not is_request(notice):
                standing[name] = notice
                by_reference |= dict.fromkeys(references_to(notice), name)
        return standing


def _sole_administration(file: str, heads: list[Section]) -> str:
    stated = sorted({head.get("t_adm", "") for head in heads})
    if len(stated) == 1 and stated[0]:
        return stated[0]
    rule = Message("{file} must name one administration, as t_adm in its HEAD", file=file)
    if names := all_of(quoted(name) for name in stated if name):
        raise EnoticeError(sentences(rule, Message("it has {administrations}", administrations=names)))
    raise EnoticeError(sentences(rule, Message("it has none")))


def is_request(notice: Section) -> bool:
    return notice.get("t_action") in ("SUPPRESS", "WITHDRAW") or role_of(notice) is Role.REQUEST


def _has_identifier(notice: Section) -> bool:
    if role_of(notice) is Role.CONTOUR:
        return bool(notice.get("t_contour_id"))
    is_named = notice.get("t_adm_ref_id") or (is_request(notice) and _named_target(notice))
    return bool(notice.get("t_notice_type") and is_named)


def references_to(entry: Section) -> list[Identity]:
    """The ways in which another notice can name an entry. The first is by its identifier."""
    if role_of(entry) is Role.CONTOUR:
        return [identity(entry)]
    return [(entry.get("t_fragment", ""), entry.get("t_adm_ref_id", "")), _reference_by_place(entry, "t_")]


def target_of(notice: Section) -> Identity | None:
    """The reference to the entry that a notice suppresses, withdraws or takes the place of."""
    return _named_target(notice) if notice.get("t_action") in ("MODIFY", "SUPPRESS", "WITHDRAW") else None


def _named_target(notice: Section) -> Identity | None:
    if role_of(notice) is Role.CONTOUR:
        return identity(notice)
    if name := notice.get(TARGET):
        return notice.get("t_fragment", ""), name
    reference = _reference_by_place(notice, "t_trg_")
    return reference if all(reference[1:]) else None


def _reference_by_place(notice: Section, prefix: str) -> Identity:
    frequency, *place = (notice.get(prefix + key, "") for key in _BY_PLACE)
    return notice.get("t_fragment", ""), shortest_number(frequency) if is_number(frequency) else frequency, *place


def data_of(notice: Section) -> Section:
    """An entry without the keys that say how it was sent. It shares its sub-sections, so it is only for comparing."""
    if is_request(notice):
        return notice
    keys, values = zip(*(line for line in notice.items() if line[0] not in _ADDRESSING), strict=True)
    return Section(notice.name, keys, values, notice.sections)
