"""What a file says that ITU holds or should hold, as `changes` needs it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from converter.compare.meaning import Identity, identity
from converter.model.errors import EnoticeError
from converter.model.finding import listed
from converter.model.kinds import is_number, shortest_number
from converter.model.messages import quoted
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.notice_types import Role, role_of

TARGET = "t_trg_adm_ref_id"
_BY_PLACE = ("freq_assgn", "long", "lat")
ADDRESSING = ("t_action", TARGET, *(f"t_trg_{key}" for key in _BY_PLACE))  # how a notice was sent, and not its data
_NAMED = 10


class Register:
    """An entry is an assignment, an allotment or a contour. A request, such as a TB5, only acts on one."""

    def __init__(self, name: str, sections: Iterable[Section]) -> None:
        self.name = name
        self.notices: dict[Identity, Section] = {}
        self._heads: list[Section] = []
        faults = [fault for section in sections for fault in self._add(section)]
        if faults:
            more = [f"and {len(faults) - _NAMED:,} more"] * (len(faults) > _NAMED)
            raise EnoticeError(*(f"{name}: {fault}" for fault in faults[:_NAMED]), *more)
        administrations = sorted({head.get("t_adm") or "" for head in self._heads})
        if len(administrations) != 1 or not administrations[0]:
            has = listed(list(map(quoted, filter(None, administrations))), "and") or "none"
            raise EnoticeError(f"{name} must name one administration, as t_adm in its HEAD; it has {has}")
        self.head, self.administration = self._heads[0], administrations[0]

    def _add(self, section: Section) -> Iterator[str]:
        if section.name == HEAD:
            self._heads.append(section)
        elif section.name == NOTICE:
            name = (*identity(section), section.get("t_action", "")) if is_request(section) else identity(section)
            if not _has_identifier(section):
                yield f"{describe(section)} has no type or no identifier, so it cannot be paired; give it both"
            elif (twin := self.notices.setdefault(name, section)) is not section:
                both = f"{describe(twin)} and {describe(section)}"
                yield f"{both} are twins, so neither can be paired; give each its own identifier"
        elif section.name != TAIL:
            yield f"{describe(section)} holds data that is in no notice; `enotice validate` shows where"

    @cached_property
    def entries(self) -> dict[Identity, Section]:
        """Those that stand once the file's own notices have been acted on, in their order."""
        standing: dict[Identity, Section] = {}
        by_handle: dict[Identity, Identity] = {}
        for name, notice in self.notices.items():
            if target := target_of(notice):
                standing.pop(by_handle.get(target, ()), None)
            if not is_request(notice):
                standing[name] = notice
                by_handle |= dict.fromkeys(references_to(notice), name)
        return standing


def is_request(notice: Section) -> bool:
    is_entry = notice.get("t_action", "") not in ("SUPPRESS", "WITHDRAW")
    return not is_entry or role_of(notice) is Role.REQUEST


def _has_identifier(notice: Section) -> bool:
    if role_of(notice) is Role.CONTOUR:
        return bool(notice.get("t_contour_id"))
    is_named = notice.get("t_adm_ref_id") or (is_request(notice) and _target(notice))
    return bool(notice.get("t_notice_type") and is_named)


def references_to(entry: Section) -> list[Identity]:
    """The ways in which another notice can name an entry. The first is by its identifier."""
    if role_of(entry) is Role.CONTOUR:
        return [identity(entry)]
    return [(entry.get("t_fragment", ""), entry.get("t_adm_ref_id", "")), _by_place(entry, "t_")]


def target_of(notice: Section) -> Identity | None:
    """The handle of the entry that a notice suppresses, withdraws or takes the place of."""
    return _target(notice) if notice.get("t_action") in ("MODIFY", "SUPPRESS", "WITHDRAW") else None


def _target(notice: Section) -> Identity | None:
    if role_of(notice) is Role.CONTOUR:
        return identity(notice)
    if name := notice.get(TARGET):
        return notice.get("t_fragment", ""), name
    return place if all((place := _by_place(notice, "t_trg_"))[1:]) else None


def _by_place(notice: Section, prefix: str) -> Identity:
    frequency, *place = (notice.get(prefix + key, "") for key in _BY_PLACE)
    return notice.get("t_fragment", ""), shortest_number(frequency) if is_number(frequency) else frequency, *place


def data_of(notice: Section) -> Section:
    kept = [] if is_request(notice) else [(key, value) for key, value in notice.items() if key not in ADDRESSING]
    return (
        replace(notice, keys=tuple(key for key, _ in kept), values=tuple(value for _, value in kept))
        if kept
        else notice
    )
