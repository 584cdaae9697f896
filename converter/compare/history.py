"""What ITU holds after all that it was sent. Notices are applied one by one, and each can be withdrawn again."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count

from converter.compare.files import about, pairing_name
from converter.compare.meaning import Identity
from converter.compare.targets import (
    ENDING_ACTIONS,
    IDENTIFIER,
    TARGET,
    Reference,
    action_of,
    by_identifier,
    by_place,
    data_of,
    fits_target,
    is_request,
    references_to,
    same_entry,
    stated_target,
    target_of,
    targets_in_any_plan,
)
from converter.model.finding import Finding, Report, Severity
from converter.model.messages import Message, Text, all_of, quoted, sentences
from converter.model.section import Section
from converter.model.tree import contour_name, describe
from converter.spec.codes import finding
from converter.spec.notice_types import Role, notice_type, role_of

_GENERAL_ACTIONS = ("ADD", "MODIFY", *ENDING_ACTIONS)  # they mean the same in a type whose rules are not known
_CANDIDATES_NAMED = 3


@dataclass(eq=False, repr=False, slots=True)
class SentNotice:
    section: Section
    file: str
    references: list[Reference]  # by which it can be named as a target; a request has none
    turn: int  # its number in the whole history
    rank: int  # the turn at which its entry first came, so that a MODIFY does not move it
    removed: list["SentNotice"] = field(default_factory=list)  # the entries that it replaced or suppressed
    restored: list["SentNotice"] = field(default_factory=list)  # the entries that a WITHDRAW brought back
    withdrawn_by: "SentNotice | None" = None

    @property
    def name(self) -> Message:
        return Message("{notice} of {file}", notice=describe(self.section), file=self.file)

    def versions(self) -> Iterator["SentNotice"]:
        """This entry, the one that it replaced, and so on back to the first."""
        version = self
        yield version
        while version.removed:
            version = version.removed[0]
            yield version

    def former_references(self) -> set[Reference]:
        """All identifiers and places that the entry has had, even before the history begins."""
        return {name for each in self.versions() for name in (*each.references, target_of(each.section)) if name}


class History:
    """Each step takes the same time, however long the history is. Dicts without values serve as ordered sets."""

    def __init__(self) -> None:
        self._turns = count()
        self._standing: dict[SentNotice, None] = {}
        self._by_reference: dict[Reference, dict[SentNotice, None]] = defaultdict(dict)  # those that stand
        self._ever: dict[Reference, list[SentNotice]] = defaultdict(list)  # all entries, also those that are gone
        self._undoable: dict[Reference, list[SentNotice]] = defaultdict(list)  # the notices sent for each target
        self._requests: dict[Identity, list[SentNotice]] = defaultdict(list)
        self._newcomers: dict[SentNotice, None] = {}  # each has taken an identifier that may not be free
        self._first_turn_of_file = 0
        self._is_draft = False

    # What it holds

    def standing(self) -> list[SentNotice]:
        """The entries, and among them the requests whose effect is not known."""
        return sorted(self._standing, key=lambda each: each.rank)

    def entries(self) -> list[SentNotice]:
        return [each for each in self.standing() if not is_request(each.section)]

    def former_entries(self) -> Iterator[Section]:
        """The last version of each entry whose identifier or place is no longer in use."""
        return (sent[-1].section for reference, sent in self._ever.items() if not self._by_reference[reference])

    def holds(self, entry: SentNotice) -> bool:
        return entry in self._standing

    def entries_at(self, reference: Reference | None) -> list[SentNotice]:
        return list(self._by_reference.get(reference or (), ()))

    def ever_at(self, reference: Reference | None) -> list[SentNotice]:
        """All entries that were ever sent with this identifier, or at this place."""
        return self._ever.get(reference or (), [])

    def namesake(self, entry: Section) -> SentNotice | None:
        """The entry with the same type and identifier."""
        return next(iter(self._namesakes(entry)), None)

    def _namesakes(self, entry: Section) -> list[SentNotice]:
        alike = self.entries_at(by_identifier(entry))
        return [each for each in alike if each.section.get("t_notice_type") == entry.get("t_notice_type")]

    def targets(self, notice: Section) -> list[SentNotice]:
        """The entries that a notice may act on. If its target fits several, its other keys may tell them apart."""
        tests: list[Callable[[SentNotice], bool]] = [
            lambda each: fits_target(each.section, notice),
            lambda each: each.section.get("t_notice_type") == notice.get("t_notice_type"),
            lambda each: each not in self._newcomers,
            lambda each: IDENTIFIER in notice and by_identifier(each.section) == by_identifier(notice),
            lambda each: each.turn < self._first_turn_of_file,
        ]
        candidates = self.entries_at(target_of(notice))
        for test in tests:
            if len(candidates) > 1:
                candidates = list(filter(test, candidates)) or candidates
        return candidates

    def requests_like(self, request: Section) -> list[SentNotice]:
        """Those of the same type and action, for the same target."""
        return self._requests.get(pairing_name(request), [])

    def last_sent_for(self, target: Reference | None) -> SentNotice | None:
        """The notice that a WITHDRAW would undo."""
        notices = self._undoable.get(target or (), [])
        while notices and notices[-1].withdrawn_by:
            notices.pop()
        return notices[-1] if notices else None

    # Applying notices

    def begin_draft(self) -> None:
        """The notices that follow have not been sent yet, so their faults can still be fixed."""
        self._is_draft = True

    def apply(self, section: Section, file: str, report: Report) -> SentNotice:
        turn, is_entry = next(self._turns), not is_request(section)
        notice = SentNotice(section, file, references_to(section) if is_entry else [], turn, turn)
        if is_entry:
            findings = self._enter(notice)
        elif action_of(section) == "SUPPRESS":
            findings = self._suppress(notice)
        elif action_of(section) == "WITHDRAW":
            findings = self._withdraw(notice)
        else:
            findings = self._note_request(notice)
        for found in (*self._check_form(section), *findings):
            report(about(section, file, found))
        if not is_entry:
            self._requests[pairing_name(section)].append(notice)
        if action_of(section) != "WITHDRAW":
            self._make_undoable(notice)
        return notice

    def end_file(self, report: Report) -> None:
        """Within one file, entries may swap their identifiers. At its end, each identifier has one entry again."""
        for newcomer in self._newcomers:
            rivals = sorted(self._namesakes(newcomer.section), key=lambda each: each.turn)
            for earlier in rivals[:-1]:
                report(about(rivals[-1].section, rivals[-1].file, self._held_already(earlier)))
                self._take_out(earlier, by=rivals[-1])
            if self._is_draft and rivals == [newcomer]:
                report(about(newcomer.section, newcomer.file, _swapped_identifier()))
        self._newcomers.clear()
        self._first_turn_of_file = next(self._turns)

    def _enter(self, notice: SentNotice) -> Iterator[Finding]:
        section = notice.section
        namesake, target = self.namesake(section) or self._nameless_twin(section), None
        if action_of(section) == "MODIFY":
            target, findings = self._find_target(section)
            yield from findings
        # A contour is often sent again, with each allotment that uses it.
        is_same_contour = namesake and role_of(section) is Role.CONTOUR and same_entry(namesake.section, section)
        if namesake and not target and not is_same_contour:
            yield self._held_already(namesake)
        if replaced := target or namesake:
            self._take_out(replaced, by=notice)
            notice.rank = replaced.rank
        self._put_in(notice, is_contested=bool(by_identifier(section)) and namesake not in (None, replaced))
        for reference in notice.references:
            self._ever[reference].append(notice)

    def _nameless_twin(self, entry: Section) -> SentNotice | None:
        """Entries without identifiers may share a site and a frequency, so only equal data makes them one."""
        alike = [] if by_identifier(entry) else self.entries_at(by_place(entry))
        return next((each for each in alike if data_of(each.section) == data_of(entry)), None)

    def _suppress(self, request: SentNotice) -> Iterator[Finding]:
        target, findings = self._find_target(request.section)
        yield from findings
        if target:
            self._take_out(target, by=request)

    def _withdraw(self, request: SentNotice) -> Iterator[Finding]:
        section = request.section
        if len(targets := self.targets(section)) > 1:
            yield _ambiguous_target(section, targets)
            return
        last = self.last_sent_for(targets[0].references[0] if targets else target_of(section))
        if last is None or not (last in self._standing or is_request(last.section)):
            yield self._missing_target(section)
            return
        if targets and is_request(last.section) and not last.removed:
            message = Message(
                "the WITHDRAW is taken to undo only the last notice for its target, {notice}, so the entry stays",
                notice=last.name,
            )
            yield finding("assumed", message, key="t_action", severity="warning")
        last.withdrawn_by, request.restored = request, last.removed
        if last in self._standing:
            self._take_out(last, by=request)
        for entry in last.removed:
            self._put_in(entry, is_contested=self.namesake(entry.section) is not None)

    def _note_request(self, request: SentNotice) -> Iterator[Finding]:
        """Such a request, as a TB2 or TB3, changes no entry's data."""
        section = request.section
        if not _is_understood(section):
            self._standing[request] = None
        elif not any(map(self.entries_at, targets_in_any_plan(section))):
            yield self._missing_target(section)

    def _find_target(self, notice: Section) -> tuple[SentNotice | None, list[Finding]]:
        targets = self.targets(notice)
        if len(targets) > 1:
            return None, [_ambiguous_target(notice, targets)]
        if targets:
            return targets[0], list(_check_target(notice, targets[0]))
        # A TB2 puts an entry into the Master Register, without data of its own.
        last = self.last_sent_for(target_of(notice))
        is_registered = last is not None and action_of(last.section) == "CONFORM"
        return None, [] if is_registered else [self._missing_target(notice)]

    def _put_in(self, entry: SentNotice, *, is_contested: bool) -> None:
        self._standing[entry] = None
        for reference in entry.references:
            self._by_reference[reference][entry] = None
        if is_contested:
            self._newcomers[entry] = None

    def _take_out(self, entry: SentNotice, *, by: SentNotice) -> None:
        by.removed.append(entry)
        del self._standing[entry]
        for reference in entry.references:
            del self._by_reference[reference][entry]

    def _make_undoable(self, notice: SentNotice) -> None:
        """A WITHDRAW may name the entry as it was before the notice, or as it is after it."""
        section = notice.section
        entries = self.targets(section) if is_request(section) and not notice.removed else [notice, *notice.removed]
        references = {target_of(section), *(name for each in entries for name in each.references)}
        for reference in filter(None, references):
            self._undoable[reference].append(notice)

    # Findings

    def _check_form(self, notice: Section) -> Iterator[Finding]:
        """A notice that is yet to be sent gets these from the validator."""
        if self._is_draft:
            return
        if target_of(notice) and not stated_target(notice):
            message = Message("the notice names no target, and is taken to act on the entry with its own identifier")
            yield finding("missing-target", message, key="t_action")
        is_bare_entry = not action_of(notice) and not is_request(notice)  # as in a list that was never meant to be sent
        if not is_bare_entry and not _is_understood(notice):
            yield _unknown_action(notice)

    def _held_already(self, earlier: SentNotice) -> Finding:
        if self._is_draft:
            message = Message("ITU holds this identifier already, from {notice}", notice=earlier.name)
            advice = Message("correct the identifier or the target; or suppress that entry first, with a TB5 above")
            return finding("duplicate-identifier", message, advice, key=IDENTIFIER, severity="error")
        message = Message("ITU holds this entry already, from {notice}, which is replaced", notice=earlier.name)
        advice = Message("if ITU returned one of the two, leave that out of the history")
        return finding("duplicate-identifier", message, advice, key=IDENTIFIER)

    def _missing_target(self, notice: Section) -> Finding:
        target = target_of(notice)
        severity: Severity = "warning"
        if target is None:
            message = Message("the notice names no target")
            advice = Message("give it t_trg_adm_ref_id, or t_trg_freq_assgn with t_trg_long and t_trg_lat")
        elif earlier := self.ever_at(target):
            message = Message(
                "the target, {target}, is gone: it was last sent as {notice}, and later ended or changed",
                target=_name_target(notice),
                notice=earlier[-1].name,
            )
            advice = Message("a submission may be missing from the history, or out of order")
            if self._is_draft:
                severity, advice = "error", Message("name an entry that ITU holds; a new station is an ADD")
        else:
            message = Message("the target, {target}, is not in the history", target=_name_target(notice))
            advice = Message("the history is incomplete or out of order; give all submissions, not only the last")
            if self._is_draft:
                advice = Message("correct the target; if it is right, the history is incomplete")
        return finding("missing-target", message, advice, key=_target_key(notice), severity=severity)


def _is_understood(notice: Section) -> bool:
    action = action_of(notice)
    if spec := notice_type(notice.get("t_notice_type")):
        return "t_action" not in spec.keys or action in spec.keys["t_action"].codes
    return action in (ENDING_ACTIONS if role_of(notice) is Role.REQUEST else _GENERAL_ACTIONS)


def _unknown_action(notice: Section) -> Finding:
    type_name, action = notice.get("t_notice_type", ""), action_of(notice)
    problem = Message("a {type} with t_action = {action} is not known here", type=type_name, action=quoted(action))
    if is_request(notice) and action not in ENDING_ACTIONS:
        outcome = Message("it is kept as it is, and changes no entry")
    elif action in _GENERAL_ACTIONS:
        outcome = Message("it is applied all the same; if ITU returned it, leave it out of the history")
    else:
        outcome = Message("it is kept as an entry, with that action")
    return finding("unknown-action", sentences(problem, outcome), key="t_action")


def _check_target(notice: Section, target: SentNotice) -> Iterator[Finding]:
    own_type, its_type = notice.get("t_notice_type", ""), target.section.get("t_notice_type", "")
    is_same_kind = own_type == its_type or (notice_type(own_type) and role_of(notice) is role_of(target.section))
    if action_of(notice) == "MODIFY" and not is_same_kind:
        message = Message(
            "the notice is a {type}, but its target, {notice}, is a {other_type}",
            type=own_type,
            notice=target.name,
            other_type=its_type,
        )
    elif not fits_target(target.section, notice):
        message = Message("the target is taken to be {notice}, but not all t_trg_ keys fit that", notice=target.name)
    else:
        return
    yield finding("doubtful-target", message, Message("see that this entry is meant"), key=_target_key(notice))


def _swapped_identifier() -> Finding:
    message = Message("the notice takes an identifier that another entry has until a later notice of the file")
    advice = Message("ITU may refuse that; it is safer to go by way of a free identifier, in two submissions")
    return finding("renumbered", message, advice, key=IDENTIFIER)


def _ambiguous_target(notice: Section, targets: list[SentNotice]) -> Finding:
    names: list[Text] = [each.name for each in targets[:_CANDIDATES_NAMED]]
    message = Message(
        "the target, {target}, fits several entries, such as {entries}, so none of them is changed",
        target=_name_target(notice),
        entries=all_of(names),
    )
    advice = "" if notice.get(TARGET) else Message("name the one that is meant in t_trg_adm_ref_id")
    return finding("ambiguous-target", message, advice, key=_target_key(notice))


def _target_key(notice: Section) -> str:
    return next((key for key in (TARGET, "t_trg_freq_assgn") if notice.get(key)), "t_action")


def _name_target(notice: Section) -> Text:
    if role_of(notice) is Role.CONTOUR:
        return contour_name(notice.get("t_contour_id", ""))
    fragment, *name = target_of(notice) or ()
    text: Text = quoted(name[0])
    if len(name) > 1:
        text = Message("{frequency} MHz at {long} {lat}", frequency=name[0], long=name[1], lat=name[2])
    return Message("{target} in {fragment}", target=text, fragment=fragment) if fragment else text
