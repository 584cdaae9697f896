"""The entries that ITU holds and NEW does not list. A suppression cancels a country's right, so it needs evidence."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from converter.compare.files import ComparedFile, about, refuse_if_any
from converter.compare.history import History, SentNotice
from converter.compare.meaning import normal_form
from converter.compare.results import Decision, Unsendable
from converter.compare.targets import (
    ALLOTMENT,
    ENDING_ACTIONS,
    IDENTIFIER,
    MASTER_REGISTER,
    PLANS,
    TARGET,
    Reference,
    action_of,
    by_identifier,
    by_place,
    data_of,
    fragment_of,
    is_request,
    linked_allotment,
    loosely,
    targets_in_any_plan,
)
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Plural, Text, labelled, quoted, sentences
from converter.model.names import NOTICE
from converter.model.places import place_name
from converter.model.section import Origin, Section
from converter.model.suggestions import Suggestion
from converter.model.tree import copy_section, describe, walk
from converter.spec.codes import finding, is_loss
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, notice_type, role_of

_MANY = 4  # suppressions; fewer may well be half of a small administration's entries
_PLAN_ENTRY_KEYS = (IDENTIFIER, "t_plan_trg_adm_ref_id", ALLOTMENT)  # by which an Article 5 notice can name one


def decide_suppressions(
    history: History, kept: dict[SentNotice, Section], new: ComparedFile, report: Report, *, suppress: bool
) -> dict[SentNotice, Decision]:
    """First the entries that stay, then the suppressions. `kept` are those that NEW lists, with their notices."""
    entries = history.entries()
    unlisted = [entry for entry in entries if entry not in kept]
    if not unlisted:
        return {}
    listed = [kept[entry] for entry in entries if entry in kept]
    unlisted.sort(key=lambda each: role_of(each.section) is Role.CONTOUR)  # after the allotments drawn with them
    staying = _find_reasons_to_stay(unlisted, listed, new, _find_needed(unlisted, listed, new, history))
    closed = [entry for entry in unlisted if entry not in staying]
    decisions = {entry: Decision(entry.section, reason, is_sent=False) for entry, reason in staying.items()}
    gaps = list(_find_gaps(closed, new)) if closed else []
    if not suppress:
        advice: Text = Suggestion(
            "--suppress would have ITU remove it", on_page=Message("suppress it to have ITU remove it")
        )
        if gaps:
            advice = Message("not all of {file} was read, so it may still be there", file=new.name)
        return decisions | {
            entry: Decision(entry.section, sentences(_evidence(entry, new), advice), is_sent=False) for entry in closed
        }
    refuse_if_any(gaps, Unsendable)
    for found in (*_doubt_extent(closed, len(entries), new), *_doubt_notified_sites(closed, listed, new)):
        report(found)
    return decisions | {entry: Decision(_make_suppression(entry.section), _evidence(entry, new)) for entry in closed}


def _evidence(entry: SentNotice, new: ComparedFile) -> Text:
    if row := new.coverage.ruled_out.get(entry.section.get(IDENTIFIER, "")):
        return Message(
            "{row} of {file} has {value} under {header}, which the map rules out",
            row=place_name(row.place),
            file=new.name,
            value=quoted(row.value),
            header=quoted(row.header),
        )
    return _only_in(entry)


def _only_in(entry: SentNotice) -> Message:
    return Message("only in {file}", file=entry.file)


# What stays


def _find_reasons_to_stay(
    unlisted: list[SentNotice], listed: list[Section], new: ComparedFile, needed: dict[SentNotice, Section]
) -> dict[SentNotice, Text]:
    reasons: dict[SentNotice, Text] = {}
    drawn = {name for entry in listed for name in contour_names(entry)}
    for entry in unlisted:
        section, type_name = entry.section, entry.section["t_notice_type"]
        spec = notice_type(type_name)
        if notice := needed.get(entry):
            reasons[entry] = Message(
                "it stays, since {notice} of {file} refers to it", notice=describe(notice), file=new.name
            )
        elif role_of(section) is Role.CONTOUR and not drawn.isdisjoint(contour_names(section)):
            reasons[entry] = Message("only in {file}, but an allotment is still drawn with it", file=entry.file)
        elif not new.coverage.includes(section):
            reasons[entry] = Message(
                "only in {file}, but the map of {other_file} is for another type or fragment",
                file=entry.file,
                other_file=new.name,
            )
        elif spec is None or not spec.suppressed_by:
            obstacle = Message("how a {type} is suppressed is not known here", type=type_name)
            reasons[entry] = sentences(_only_in(entry), obstacle)
        if entry in reasons and role_of(section) is Role.ALLOTMENT:
            drawn.update(contour_names(section))
    return reasons


def _find_needed(
    unlisted: list[SentNotice], listed: list[Section], new: ComparedFile, history: History
) -> dict[SentNotice, Section]:
    """The entries that NEW shows to be alive, each with the notice that shows it."""
    requests = list(filter(is_request, new.notices))
    naming = {name: notice for notice in reversed([*requests, *listed]) for name in _named_by(notice)}
    restored = {entry: each for each in requests for sent in history.requests_like(each) for entry in sent.restored}
    mistyped = {(name[0], loosely(name[-1])): each for name, each in naming.items() if not history.ever_at(name)}
    notified = _notified_sites(listed)

    def notices_about(entry: SentNotice) -> Iterator[Section]:
        yield from (naming[name] for name in entry.references if name in naming)
        for name in sorted(entry.former_references() & naming.keys()):  # as from before the entry was renamed or moved
            if action_of(naming[name]) not in ENDING_ACTIONS and not history.entries_at(name):
                yield naming[name]
        if notice := mistyped.get((fragment_of(entry.section), loosely(entry.section.get(IDENTIFIER, "")))):
            yield notice
        if entry in restored:
            yield restored[entry]
        yield from (each for each in notified.get(by_place(entry.section), []) if _is_same_station(entry.section, each))

    needed = {entry: notice for entry in unlisted if (notice := next(notices_about(entry), None))}
    # An allotment and its linked assignments are one Plan entry.
    plan_entries = {linked_allotment(each.section) or by_identifier(each.section): needed[each] for each in needed}
    allotments = {by_identifier(entry.section) for entry in unlisted}
    for entry in unlisted:
        name = linked_allotment(entry.section) or by_identifier(entry.section)
        if name and name in plan_entries and name in allotments:
            needed.setdefault(entry, plan_entries[name])
    return needed


def _named_by(notice: Section) -> list[Reference]:
    """A request names its target, and an Article 5 notice the Plan entries that it rests on."""
    if is_request(notice):
        return targets_in_any_plan(notice)
    names = [(fragment_of(notice), notice.get(IDENTIFIER, ""))]  # a TB5 could not tell this from another type's
    if fragment_of(notice) == MASTER_REGISTER:
        names += [(plan, notice[key]) for key in _PLAN_ENTRY_KEYS if notice.get(key) for plan in PLANS]
    return [name for name in names if name[1]]


def _notified_sites(listed: list[Section]) -> dict[Reference | None, list[Section]]:
    """The Article 5 notices, by the place that a Plan entry of the same station would have."""
    notified: dict[Reference | None, list[Section]] = {}
    for notice in listed:
        if fragment_of(notice) == MASTER_REGISTER and (place := by_place(notice)):
            for plan in PLANS:
                notified.setdefault((plan, *place[1:]), []).append(notice)
    return notified


def _is_same_station(entry: Section, notified: Section) -> bool:
    """The two articles ask for different keys, so only those that both notices have are compared."""
    first, second = (normal_form(data_of(each, leaving_out=(IDENTIFIER, "t_fragment"))) for each in (entry, notified))
    return all(first[name] == second[name] for name in first.keys() & second.keys())


# What stops a suppression, or casts doubt on it


def _find_gaps(closed: list[SentNotice], new: ComparedFile) -> Iterator[Text]:
    """A notice that was lost on the way must not be taken for one that was removed."""
    unread = {loosely(name): cause for name, cause in new.coverage.all_unread_stations().items()}
    for notice in new.notices:
        spec = notice_type(notice["t_notice_type"])
        if spec and spec.articles and IDENTIFIER in notice and fragment_of(notice) not in spec.articles.values():
            unread[loosely(notice[IDENTIFIER])] = Message("{notice} has no valid t_fragment", notice=describe(notice))
    causes = [*(found.message for found in new.findings if _may_hide_notices(found)), *new.coverage.unread]
    for entry in closed:
        name = entry.section.get(IDENTIFIER, "")
        if name not in new.coverage.ruled_out and loosely(name) in unread:
            causes.append(unread[loosely(name)])
    for cause in causes:
        yield labelled(new.name, Message("nothing is suppressed while notices may be missing: {cause}", cause=cause))


def _may_hide_notices(found: Finding) -> bool:
    is_cut = found.code in ("wrong-count", "missing-section") and found.notice is None
    are_rows_unread = found.code == "skipped-rows" or (found.code == "unknown-column" and not found.path)
    return is_cut or (is_loss(found) and (are_rows_unread or found.severity == "error"))


def _doubt_extent(closed: list[SentNotice], held: int, new: ComparedFile) -> Iterator[Finding]:
    """NEW may be only a part of the list: if it lacks a whole fragment, most entries, or as a sheet a whole type."""

    def group_of(entry: Section) -> tuple[str, str]:
        return fragment_of(entry), entry["t_notice_type"] if new.coverage.is_of_sheet else ""

    present = {group_of(notice) for notice in new.notices if not is_request(notice)}
    absent = [each.section for each in closed if each.section.get(IDENTIFIER) not in new.coverage.ruled_out]
    messages = [
        Plural(
            "the file has no entry of {group}, and {count:,} is suppressed",
            "the file has no entry of {group}, and {count:,} are suppressed",
            count,
            group=" ".join(filter(None, (type_name, fragment))),
        )
        for (fragment, type_name), count in Counter(map(group_of, absent)).items()
        if fragment and new.notices and (fragment, type_name) not in present
    ]
    if not messages and len(absent) >= _MANY and len(absent) * 2 >= held:
        messages.append(
            Plural(
                "{count:,} of {total:,} entries is suppressed, only because the file lacks it",
                "{count:,} of {total:,} entries are suppressed, only because the file lacks them",
                len(absent),
                total=held,
            )
        )
    for message in messages:
        found = finding("doubtful-suppression", message, Message("see that the file is the whole list"))
        yield replace(found, file=new.name)


def _doubt_notified_sites(closed: Iterable[SentNotice], listed: list[Section], new: ComparedFile) -> Iterator[Finding]:
    notified = _notified_sites(listed)
    for entry in closed:
        for notice in notified.get(by_place(entry.section), [])[:1]:
            message = Message(
                "the Plan entry at this site and frequency, {notice}, is suppressed, since its data differs",
                notice=entry.name,
            )
            advice = Message("if this notice rests on it, add that entry to the file")
            yield about(notice, new.name, finding("doubtful-suppression", message, advice))


def _make_suppression(entry: Section) -> Section:
    """The request stands in no file, so it has no place and no number."""
    spec = notice_type(entry["t_notice_type"])
    assert spec is not None  # else the entry stays
    if spec.suppressed_by == spec.name:
        request = copy_section(entry)
        request["t_action"] = "SUPPRESS"
        for section in walk(request):
            section._origin = Origin()
        return request
    request = Section.of(NOTICE, t_notice_type=spec.suppressed_by, t_fragment=fragment_of(entry), t_action="SUPPRESS")
    request[TARGET] = entry[IDENTIFIER]
    return request
