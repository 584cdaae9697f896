"""The notices that take ITU from what it holds to NEW, each with its reason.

Each notice is applied to the history as soon as it is decided, so the next is judged against what ITU then holds.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from converter.compare.files import ComparedFile, about, pairing_name, refuse_if_any
from converter.compare.history import History, SentNotice
from converter.compare.meaning import SECTION_MARK, Identity, identity, normal_form, same_data
from converter.compare.results import Decision, Unsendable
from converter.compare.targets import (
    ENDING_ACTIONS,
    IDENTIFIER,
    TARGET,
    Reference,
    action_of,
    as_modification,
    by_identifier,
    data_of,
    has_other_target,
    is_request,
    linked_allotment,
    references_to,
    same_entry,
    target_lines,
    target_of,
    whereabouts,
)
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Plural, Text, all_of, labelled, quoted, sentences, with_commas
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import copy_section, describe
from converter.spec.codes import finding
from converter.spec.notice_types import Role, notice_type, role_of

_KEYS_NAMED = 5
_REMOVE_ONE = Message("remove the one of the two that is not meant")


@dataclass(eq=False, repr=False, slots=True)
class Pair:
    """A notice of NEW, with the entry of ITU's that it stands for."""

    notice: Section
    held: SentNotice | None = None
    decision: Decision | None = None  # None if it is not sent

    @property
    def is_sent(self) -> bool:
        return self.decision is not None


class Pairing:
    """Decides what becomes of each notice of NEW. The entries that only ITU has are for `suppression` to judge."""

    def __init__(self, history: History, new: ComparedFile, report: Report) -> None:
        self._history, self._new, self._report = history, new, report
        self._entries = [notice for notice in new.notices if not is_request(notice)]
        self._targets_to_come = Counter(target_of(notice) for notice in new.notices if has_other_target(notice))
        self._conflicts: list[Text] = []
        self._pairs: dict[int, Pair] = {}  # by the id() of the notice
        # What NEW accounts for, unchanged or just sent, with its notice there.
        self.kept: dict[SentNotice, Section] = {}

    @property
    def pairs(self) -> list[Pair]:
        """In the order of sending."""
        return list(self._pairs.values())

    @cached_property
    def _identities(self) -> set[Identity]:
        return set(map(identity, self._entries))

    @cached_property
    def _references(self) -> set[Reference]:
        return {reference for entry in self._entries for reference in references_to(entry)}

    @cached_property
    def _requests(self) -> dict[Identity, Section]:
        return {pairing_name(notice): notice for notice in self._new.notices if is_request(notice)}

    def decide(self) -> None:
        self._history.begin_draft()
        for notice, successor in _in_order_of_deciding(self._new.notices, self._history):
            if has_other_target(notice):
                self._targets_to_come[target_of(notice)] -= 1
            pair = self._pair_request(notice) if is_request(notice) else self._pair_entry(notice, successor)
            self._pairs[id(notice)] = pair
        refuse_if_any(self._conflicts, Unsendable)
        self._history.end_file(self._report)

    def _send(self, notice: Section, held: SentNotice | None, reason: Text) -> Pair:
        sent = self._modification_of(held, notice) if held else copy_section(notice)
        self.kept[self._history.apply(sent, self._new.name, self._report)] = notice
        return Pair(notice, held, Decision(sent, reason))

    def _warn(self, notice: Section, message: Message, advice: Message) -> None:
        self._report(about(notice, self._new.name, finding("doubtful-request", message, advice)))

    # Requests, which NEW may keep for years after they were sent

    def _pair_request(self, request: Section) -> Pair:
        alike = self._history.requests_like(request)
        earlier = next((each for each in reversed(alike) if same_data(each.section, request)), None)
        if earlier is None and alike:
            return self._send(request, None, _changed(alike[-1].section, request))
        if earlier is None or self._is_meant_again(request, earlier):
            return self._send(request, None, Message("a request of its own"))
        return Pair(request)

    def _is_meant_again(self, request: Section, earlier: SentNotice) -> bool:
        """A request is repeated only if it would act anew, and NEW does not speak against that."""
        targets, last = self._history.targets(request), self._history.last_sent_for(target_of(request))
        is_ending = action_of(request) in ENDING_ACTIONS
        later = last if last and last.turn > earlier.turn else None
        if earlier.withdrawn_by:
            acts_anew = self._withdrawal_in_new(earlier) is None
        else:
            acts_anew = later is not None and (bool(targets) or not is_ending)
        is_listed = any(identity(target.section) in self._identities for target in targets)
        is_certain = not is_listed if is_ending else earlier.withdrawn_by is not None
        # One file may have ended an entry and added it again, and NEW may still be that file.
        if acts_anew and not is_certain and not (later and later.file == earlier.file):
            message = Message("the request is not sent, since it was sent before, as {notice}", notice=earlier.name)
            advice = Message(
                "remove it; if it is meant again, send it to ITU yourself, and add that file to the history"
            )
            self._warn(request, message, advice)
        return acts_anew and is_certain

    def _withdrawal_in_new(self, sent: SentNotice) -> Section | None:
        return self._requests.get(pairing_name(sent.withdrawn_by.section)) if sent.withdrawn_by else None

    # Entries

    def _pair_entry(self, notice: Section, successor: Section | None) -> Pair:
        """`successor` is a later notice of NEW that acts on this one's identifier, and was decided first."""
        held = self._entry_meant(notice)
        if self._is_ended(notice, held, successor):
            return Pair(notice)
        if conflict := self._conflict(notice, held):
            self._conflicts.append(labelled(self._new.name, conflict))
            return Pair(notice)
        if held is None:
            self._warn_if_just_removed(notice)
            return self._send(notice, None, Message("a MODIFY of its own") if target_of(notice) else Message("new"))
        if reason := _changed(held.section, notice):
            return self._send(notice, held, reason)
        self.kept[held] = notice
        return Pair(notice, held)

    def _is_ended(self, notice: Section, held: SentNotice | None, successor: Section | None) -> bool:
        """NEW may list an entry as it was, together with the notice that withdraws, suppresses or renames it."""
        versions = self._history.ever_at(by_identifier(notice))
        ending = self._withdrawal_in_new(versions[-1]) if versions else None
        if ending and (not same_entry(versions[-1].section, notice) or (held and same_entry(held.section, notice))):
            ending = None
        if ending is None and held is None and successor and target_of(successor) in references_to(notice):
            # After a renaming, other data is a new station, which takes the free identifier.
            is_past = any(same_entry(each.section, notice) for each in reversed(versions))
            ending = successor if is_past or is_request(successor) else None
        if ending:
            message = Message(
                "the file lists this entry, but ITU will not hold it so, because of the {action} in {notice}",
                action=action_of(ending),
                notice=describe(ending),
            )
            self._warn(notice, message, _REMOVE_ONE)
        return ending is not None

    def _warn_if_just_removed(self, notice: Section) -> None:
        """An entry that NEW suppresses or renames, and then lists again, is added anew. For a contour that is usual."""
        last = self._history.last_sent_for(by_identifier(notice))
        if last is None or last not in self.kept or not last.removed or IDENTIFIER not in notice:
            return
        if is_request(last.section) or same_entry(last.removed[0].section, notice):
            message = Message(
                "ITU holds this entry, but it is added anew, because of the {action} in {notice}",
                action=action_of(last.section),
                notice=describe(last.section),
            )
            self._warn(notice, message, _REMOVE_ONE)

    def _entry_meant(self, notice: Section) -> SentNotice | None:
        """The entry that a notice stands for. Its target may be the name that the entry had years ago."""
        own = self._history.namesake(notice)
        if target_of(notice) is None:
            return own
        targets = self._history.targets(notice)
        if own in targets and not has_other_target(notice):
            return own
        formers = [each for each in self._by_former_reference.get(target_of(notice), []) if self._is_free(each)]
        if own and (own in targets or self._was_renamed_already(notice, own, is_target_held=bool(targets))):
            likely = [own]
        else:
            likely = targets or [each for each in formers if identity(each.section) not in self._identities][-1:]
        # Where the target has named several stations over the years, the site and the frequency tell which this is.
        for candidates in (likely, [*targets, *formers]):
            at_site = {each for each in candidates if whereabouts(each.section) == whereabouts(notice)}
            if len(at_site) == 1:
                return at_site.pop()
        return likely[0] if len(likely) == 1 else None

    def _is_free(self, entry: SentNotice) -> bool:
        return entry not in self.kept and self._history.holds(entry)

    def _was_renamed_already(self, notice: Section, own: SentNotice, *, is_target_held: bool) -> bool:
        """Whether a MODIFY with another target is only the record of how the entry `own` got its identifier."""
        target = target_of(notice)
        if target in own.former_references():
            return True
        if not is_target_held:  # unless that very renaming found no target, and NEW now names another
            return bool(own.removed) or not has_other_target(own.section)
        # A replayed history shows no renaming. But NEW lists the target as a station of its own, and swaps nothing.
        is_swap = self._targets_to_come[by_identifier(notice)] and not same_entry(own.section, notice)
        return target in self._references and not is_swap

    @cached_property
    def _by_former_reference(self) -> dict[Reference | None, list[SentNotice]]:
        """The entries by the identifiers and places that they no longer have, the latest last."""
        entries: dict[Reference | None, list[SentNotice]] = defaultdict(list)
        for entry in sorted(self._history.entries(), key=lambda each: each.turn):
            for reference in entry.former_references().difference(entry.references):
                entries[reference].append(entry)
        return entries

    def _conflict(self, notice: Section, held: SentNotice | None) -> Text:
        """Why a notice cannot take the place of the entry that has its identifier."""
        if held and role_of(notice) is Role.CONTOUR and (changes := _list_changes(held.section, notice)):
            problem = Message(
                "{notice} has changed {keys}, but a contour cannot be modified [CR/262, table A2.5]",
                notice=describe(notice),
                keys=changes,
            )
            advice = Suggestion(
                "give it a new number, name that in its allotments, and let --suppress remove the old one",
                on_page=Message("give it a new number, name that in its allotments, and suppress the old one"),
            )
            return sentences(problem, advice)
        others = (each.section for each in self._history.entries_at(by_identifier(notice)) if each is not held)
        rival = next((each for each in others if identity(each) not in self._identities), None)
        if rival is None or self._history.namesake(notice):
            return ""
        return Message(
            "{notice} is a {new_type}, but its identifier is that of a {old_type}; "
            "give it a new one, or write it as a MODIFY of the old",
            notice=describe(notice),
            new_type=notice["t_notice_type"],
            old_type=rival["t_notice_type"],
        )

    def _modification_of(self, held: SentNotice, notice: Section) -> Section:
        spec = notice_type(notice["t_notice_type"])
        if spec and action_of(notice) != "MODIFY" and not {"t_action", TARGET} <= spec.keys.keys():
            problem = Message("it has changed, but how a {type} is modified is not known here", type=spec.name)
            raise Unsendable(labelled(describe(notice), problem))
        result = as_modification(notice, held.section)
        if target_lines(notice) and target_lines(notice) != target_lines(result):
            message = Message(
                "the target {old} is written as {new}, which names the entry as ITU now holds it",
                old=quoted(" ".join(value for _, value in target_lines(notice))),
                new=quoted(" ".join(value for _, value in target_lines(result))),
            )
            self._report(about(notice, self._new.name, finding("changed", message, key=target_lines(notice)[0][0])))
        return result

    # Companions

    def add_companions(self) -> None:
        """Send the unchanged notices that must go with changed ones.

        Table A3.2: an allotment of entry 4 or 5 goes with its linked assignments. A3.1: so does entry 5's assignment.
        """
        pairs = {entry: self._pairs[id(notice)] for entry, notice in self.kept.items()}
        for allotment, assignments in _linked_groups(self._history.entries()):
            leader = pairs.get(allotment)
            if leader and leader.is_sent:
                reason = Message(
                    "unchanged, but goes with its allotment {identifier}", identifier=leader.notice[IDENTIFIER]
                )
                companions = assignments
            else:
                leader = next((pairs[each] for each in assignments if each in pairs and pairs[each].is_sent), None)
                if leader is None or allotment.section["t_plan_entry"] != "5":
                    continue
                reason, companions = Message("unchanged, but goes with its linked assignment"), [allotment]
            for companion in companions:
                if (pair := pairs.get(companion)) is None:
                    self._report(about(leader.notice, self._new.name, _companion_not_listed(companion, self._new.name)))
                elif not pair.is_sent:
                    pair.decision = Decision(self._modification_of(companion, pair.notice), reason)


def _in_order_of_deciding(notices: list[Section], history: History) -> Iterator[tuple[Section, Section | None]]:
    """Give the notices in NEW's order, except that an entry waits for a later notice that acts on its identifier.

    With each comes the notice that it has waited for.
    """
    affected = {id(notice): names for notice in notices if (names := _references_affected(notice, history))}
    listed: dict[Reference | None, list[Section]] = defaultdict(list)  # the entries so far that ITU has had
    waiting: dict[int, list[Section]] = defaultdict(list)  # by the id() of the notice that they wait for
    is_waiting: set[int] = set()
    for notice in notices:
        for entry in (entry for name in affected.get(id(notice), []) for entry in listed.pop(name, [])):
            if id(entry) not in is_waiting:
                waiting[id(notice)].append(entry)
                is_waiting.add(id(entry))
        if affected and not is_request(notice) and history.ever_at(by_identifier(notice)):
            for reference in references_to(notice):
                listed[reference].append(notice)
    for notice in notices:
        ready: list[tuple[Section, Section | None]] = [] if id(notice) in is_waiting else [(notice, None)]
        for each, successor in ready:  # grows while it is read
            yield each, successor
            ready += [(entry, each) for entry in waiting.get(id(each), [])]


def _references_affected(notice: Section, history: History) -> list[Reference | None]:
    """The identifiers and places that a notice frees; or that it fills again, by withdrawing a renaming."""
    action = action_of(notice)
    if action == "WITHDRAW" and (last := history.last_sent_for(target_of(notice))):
        return [target_of(notice), *(by_identifier(entry.section) for entry in last.removed)]
    return [target_of(notice)] if action in ENDING_ACTIONS or (action == "MODIFY" and has_other_target(notice)) else []


def _linked_groups(entries: list[SentNotice]) -> Iterator[tuple[SentNotice, list[SentNotice]]]:
    """Each allotment of Plan entry 4 or 5, with its linked assignments."""
    linked: dict[Reference, list[SentNotice]] = defaultdict(list)
    for entry in entries:
        if allotment := linked_allotment(entry.section):
            linked[allotment].append(entry)
    for entry in entries:
        if role_of(entry.section) is Role.ALLOTMENT and entry.section.get("t_plan_entry") in ("4", "5"):
            yield entry, linked[by_identifier(entry.section) or ()]


def _companion_not_listed(companion: SentNotice, file: str) -> Finding:
    message = Message(
        "this notice is to be submitted together with {notice}, which {file} lacks", notice=companion.name, file=file
    )
    advice = Message("add that one, and it is sent too")
    is_allotment = role_of(companion.section) is Role.ALLOTMENT
    return finding("missing-link", message, advice, key="t_plan_entry", severity="warning" if is_allotment else "note")


def _changed(before: Section, after: Section) -> Text:
    """Empty for a notice that is unchanged."""
    changes = _list_changes(before, after)
    return Message("changed {keys}", keys=changes) if changes else ""


def _list_changes(before: Section, after: Section) -> Text:
    """The first few keys and sub-sections whose data differs. Empty if none does."""
    if before == after or (old := data_of(before)) == (new := data_of(after)):
        return ""
    if old.sections == new.sections:  # the tables are most of a notice, and slow to put in normal form
        old, new = (Section(each.name, each.keys, each.values) for each in (old, new))
    olds, news = normal_form(old), normal_form(new)
    names = dict.fromkeys(name for name, number in news | olds if olds.get((name, number)) != news.get((name, number)))
    changes = [_describe_change(name, old, new) for name in list(names)[:_KEYS_NAMED]]
    if len(names) > _KEYS_NAMED:
        changes.append(Plural("{count} more", "{count} more", len(names) - _KEYS_NAMED))
    return all_of(changes)


def _describe_change(name: str, old: Section, new: Section) -> Text:
    before, after = (with_commas(map(quoted, side.get_all(name))) or Message("none") for side in (old, new))
    if before == after:  # a sub-section, or a change beyond what is quoted
        return name.removeprefix(SECTION_MARK)
    return Message("{key} ({old} > {new})", key=name, old=before, new=after)
