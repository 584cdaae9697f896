"""Signs that a list's identifiers no longer mean the stations that ITU knows by them.

Excel drops the zero of 021, or the rows are numbered again after one was deleted. Each notice is then valid, but a
station loses its right, or takes that of another.
"""

import re
from collections.abc import Hashable, Iterator

from converter.compare.changes import Pair
from converter.compare.files import ComparedFile, about, refuse_if_any
from converter.compare.history import SentNotice
from converter.compare.meaning import NormalForm, normal_form, normal_spelling
from converter.compare.results import Decision, Unsendable
from converter.compare.targets import IDENTIFIER, by_place, data_of, fragment_of, is_request
from converter.geography.projections import km_between
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Text, labelled, quoted, sentences
from converter.model.section import Section
from converter.model.tree import describe
from converter.spec.codes import finding
from converter.spec.geography import contour_names, position

FAR_KM = 10  # a corrected position or a new mast nearby is well within this


def check_additions(pairs: list[Pair], unlisted: dict[SentNotice, Decision], new: ComparedFile, report: Report) -> None:
    """Refuse to suppress a station that is added again under another identifier; warn of one that may be."""
    added = [pair.notice for pair in pairs if pair.is_sent and pair.held is None and _is_named_entry(pair.notice)]
    entries = [entry for entry in unlisted if _is_named_entry(entry.section)]
    if not added or not entries:
        return
    entries.sort(key=lambda entry: unlisted[entry].is_sent)  # of several alike, a suppressed one is kept below
    by_mark = {mark: entry for entry in entries for mark in _marks_of_one_station(entry.section)}
    by_whereabouts = {_whereabouts(entry.section): entry for entry in entries if unlisted[entry].is_sent}
    refusals: list[Text] = []
    for notice in added:
        same = next((by_mark[mark] for mark in _marks_of_one_station(notice) if mark in by_mark), None)
        entry = same or by_whereabouts.get(_whereabouts(notice))
        if entry is None:
            continue
        advice = _how_to_rename(entry.section[IDENTIFIER], is_sheet=new.coverage.is_of_sheet)
        if same and unlisted[same].is_sent:
            problem = Message(
                "{notice} would be added and {other_notice} suppressed, but they seem to be one station",
                notice=describe(notice),
                other_notice=entry.name,
            )
            refusals.append(labelled(new.name, sentences(problem, advice)))
        else:
            message = Message("the notice is added as new, but may be the station of {notice}", notice=entry.name)
            report(about(notice, new.name, finding("renumbered", message, advice, key=IDENTIFIER)))
    refuse_if_any(refusals, Unsendable)


def check_modifications(pairs: list[Pair], held: list[SentNotice], file: str, report: Report) -> None:
    """`held` are ITU's entries before the submission."""
    moved = [
        (pair.notice, pair.held)
        for pair in pairs
        if pair.is_sent and pair.held and _whereabouts(pair.notice) != _whereabouts(pair.held.section)
    ]
    # An entry that stays where it is shares its site with the one that comes, and has not been taken for it.
    staying = {pair.held for pair in pairs} - {entry for _, entry in moved}
    left = {_whereabouts(entry.section): entry for entry in held if entry not in staying} if moved else {}
    for notice, entry in moved:
        for found in _check_move(notice, entry, left.get(_whereabouts(notice))):
            report(about(notice, file, found))


def _check_move(notice: Section, entry: SentNotice, other: SentNotice | None) -> Iterator[Finding]:
    advice = Message("if the list was numbered again, give each station the identifier that ITU knows it by")
    if other and entry not in other.versions():  # after a WITHDRAW, the other may be its later version
        message = Message("the MODIFY gives this entry the place and frequency of {notice}", notice=other.name)
        yield finding("renumbered", message, advice, key=IDENTIFIER)
    elif (km := _km_moved(entry.section, notice)) > FAR_KM:
        message = Message("the MODIFY moves the site by {km:,.0f} km from that of {notice}", km=km, notice=entry.name)
        yield finding("moved-site", message, advice, key="t_long")


def _km_moved(before: Section, after: Section) -> float:
    start, end = position(before), position(after)
    if start is None or end is None:
        return 0
    return km_between((start[0] / 3600, start[1] / 3600), (end[0] / 3600, end[1] / 3600))


def _how_to_rename(identifier: str, *, is_sheet: bool) -> Text:
    advice = Message(
        "write its identifier as {identifier} again; or, to rename the station, "
        "give it t_action = MODIFY and t_trg_adm_ref_id = {target}",
        identifier=quoted(identifier),
        target=identifier,
    )
    return sentences(
        advice, Message("in a list, those are two columns, and the other rows have ADD") if is_sheet else ""
    )


def _is_named_entry(notice: Section) -> bool:
    """A contour has no t_adm_ref_id, and a new number takes no right away."""
    return bool(notice.get(IDENTIFIER)) and not is_request(notice)


def _whereabouts(entry: Section) -> Hashable:
    """The fragment, frequency and site; for an allotment, its area in place of the site."""
    frequency = normal_spelling("t_freq_assgn", entry.get("t_freq_assgn", ""))
    area = entry.get("t_geo_area"), frozenset(contour_names(entry))
    return by_place(entry) or (fragment_of(entry), frequency, area)


def _marks_of_one_station(entry: Section) -> list[Hashable]:
    """Two entries are one station if they share all data, or an identifier but for zeros, case and spaces."""
    loose_identifier = re.sub(r"(?<![0-9])0+(?=[0-9])|\.0+$|\s", "", entry[IDENTIFIER].casefold())
    data = _frozen(normal_form(data_of(entry, leaving_out=(IDENTIFIER,))))
    fingerprint = hash(data)  # the data of a whole Plan would take too much memory
    return [fingerprint, (fragment_of(entry), entry.get("t_notice_type"), loose_identifier)]


def _frozen(form: NormalForm) -> Hashable:
    return frozenset((name, _frozen(part) if isinstance(part, dict) else tuple(part)) for name, part in form.items())
