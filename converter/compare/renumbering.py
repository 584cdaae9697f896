"""Signs that a list's identifiers no longer mean the stations that ITU knows by them.

Excel drops the zero of 021, or the rows are numbered again after one was deleted. Each notice is then valid, but a
station loses its right, or takes that of another.
"""

from collections.abc import Hashable, Iterator

from converter.compare.changes import Pair
from converter.compare.files import ComparedFile, about, refuse_if_any
from converter.compare.history import SentNotice
from converter.compare.meaning import NormalForm, normal_form
from converter.compare.results import Decision, Unsendable
from converter.compare.targets import IDENTIFIER, data_of, fragment_of, is_request, loosely, whereabouts
from converter.geography.projections import km_between
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Text, labelled, quoted, sentences
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.codes import finding
from converter.spec.geography import position
from converter.spec.notice_types import Role, role_of

_FAR_KM = 10  # a corrected position or a new mast nearby is well within this


def check_unlisted(pairs: list[Pair], unlisted: dict[SentNotice, Decision], new: ComparedFile, report: Report) -> None:
    """Look for the entries that NEW lacks among those that are sent. One that is added again is not suppressed."""
    sent = [pair for pair in pairs if pair.is_sent and _is_station(pair.notice) and _has_moved(pair)]
    entries = [entry for entry in unlisted if _is_station(entry.section)]
    if not sent or not entries:
        return
    entries.sort(key=lambda entry: unlisted[entry].is_sent)  # of several alike, a suppressed one is kept below
    by_mark = {mark: entry for entry in entries for mark in _marks_of_one_station(entry.section)}
    suppressed = {whereabouts(entry.section): entry for entry in entries if unlisted[entry].is_sent}
    refusals: list[Text] = []
    for pair in sent:
        notice = pair.notice
        same = next((by_mark[mark] for mark in _marks_of_one_station(notice) if mark in by_mark), None)
        if (entry := same or suppressed.get(whereabouts(notice))) is None:
            continue
        if pair.held and entry.section.get(IDENTIFIER) in new.coverage.ruled_out:
            continue  # its own row says that it is closed, and another station takes its frequency
        is_suppressed = unlisted[entry].is_sent
        advice = _how_to_rename(entry.section, is_sheet=new.coverage.is_of_sheet)
        if is_suppressed:
            advice = sentences(advice, Message("if they are two stations, write the TB5 yourself"))
        if same and is_suppressed and pair.held:
            message = Message("{notice} is suppressed, but seems to be this station", notice=entry.name)
            report(about(notice, new.name, finding("renumbered", message, advice, key=IDENTIFIER, severity="error")))
        elif same and is_suppressed:
            problem = Message(
                "{notice} seems to be the station of {other_notice}, which would be suppressed",
                notice=describe(notice),
                other_notice=entry.name,
            )
            refusals.append(labelled(new.name, sentences(problem, advice)))
        elif not pair.held:
            message = Message("the notice is sent as another station, but may be that of {notice}", notice=entry.name)
            report(about(notice, new.name, finding("renumbered", message, advice, key=IDENTIFIER)))
    refuse_if_any(refusals, Unsendable)


def _has_moved(pair: Pair) -> bool:
    """Whether a notice is new, or gives its entry another site, area or frequency."""
    return pair.held is None or whereabouts(pair.notice) != whereabouts(pair.held.section)


def check_modifications(pairs: list[Pair], held: list[SentNotice], file: str, report: Report) -> None:
    """`held` are ITU's entries before the submission."""
    moved = [(pair.notice, pair.held) for pair in pairs if pair.is_sent and pair.held and _has_moved(pair)]
    # An entry that stays where it is shares its site with the one that comes, and has not been taken for it.
    staying = {pair.held for pair in pairs} - {entry for _, entry in moved}
    left = {whereabouts(entry.section): entry for entry in held if entry not in staying} if moved else {}
    for notice, entry in moved:
        for found in _check_move(notice, entry, left.get(whereabouts(notice))):
            report(about(notice, file, found))


def _check_move(notice: Section, entry: SentNotice, other: SentNotice | None) -> Iterator[Finding]:
    advice = Message("if the list was numbered again, give each station the identifier that ITU knows it by")
    if other and entry not in other.versions():  # after a WITHDRAW, the other may be its later version
        message = Message("the MODIFY gives this entry the place and frequency of {notice}", notice=other.name)
        yield finding("renumbered", message, advice, key=IDENTIFIER)
    elif (km := _km_moved(entry.section, notice)) > _FAR_KM:
        message = Message("the MODIFY moves the site by {km:,.0f} km from that of {notice}", km=km, notice=entry.name)
        yield finding("moved-site", message, advice, key="t_long")


def _km_moved(before: Section, after: Section) -> float:
    start, end = position(before), position(after)
    if start is None or end is None:
        return 0
    return km_between((start[0] / 3600, start[1] / 3600), (end[0] / 3600, end[1] / 3600))


def _how_to_rename(entry: Section, *, is_sheet: bool) -> Text:
    if identifier := entry.get(IDENTIFIER):
        advice = Message(
            "write its identifier as {identifier} again; or, to rename the station, "
            "give it t_action = MODIFY and t_trg_adm_ref_id = {target}",
            identifier=quoted(identifier),
            target=identifier,
        )
    else:
        advice = Message("if so, give it t_action = MODIFY, with t_trg_freq_assgn, t_trg_long and t_trg_lat")
    return sentences(advice, Message("in a list, those are columns, and the other rows have ADD") if is_sheet else "")


def _is_station(notice: Section) -> bool:
    """An assignment or an allotment. A new number for a contour takes no right away."""
    return not is_request(notice) and role_of(notice) is not Role.CONTOUR


def _marks_of_one_station(entry: Section) -> list[Hashable]:
    """Two entries are one station if they share all data, or an identifier but for zeros, case and spaces."""
    data = _frozen(normal_form(data_of(entry, leaving_out=(IDENTIFIER,))))
    fingerprint = hash(data)  # the data of a whole Plan would take too much memory
    loose_identifier = loosely(entry.get(IDENTIFIER, ""))
    return [fingerprint, (fragment_of(entry), entry.get("t_notice_type"), loose_identifier or fingerprint)]


def _frozen(form: NormalForm) -> Hashable:
    return frozenset((name, _frozen(part) if isinstance(part, dict) else tuple(part)) for name, part in form.items())
