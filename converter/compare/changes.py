"""The notices that take ITU from one file to another, each with its reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from converter.compare.meaning import SECTION_MARK, TARGET_BY_PLACE, Identity, identity, normal_form, same_data
from converter.model.errors import EnoticeError
from converter.model.kinds import is_number, shortest_number
from converter.model.messages import Message, Plural, Text, all_of, labelled, quoted, sentences, with_commas
from converter.model.names import HEAD, NOTICE, TAIL
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import copy_section, describe, walk
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, notice_type, role_of

TARGET = "t_trg_adm_ref_id"
_ADDRESSING = ("t_action", TARGET, *TARGET_BY_PLACE)  # how a notice was sent, and not its data
_FAULTS_NAMED = 10
_KEYS_NAMED = 5


class Register:
    """What a file says that ITU holds or should hold: its notices by identity.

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
        name = (*identity(section), section.get("t_action", "")) if _is_request(section) else identity(section)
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
            if target := _target_of(notice):
                standing.pop(by_reference.get(target, ()), None)
            if not _is_request(notice):
                standing[name] = notice
                by_reference |= dict.fromkeys(_references_to(notice), name)
        return standing


def _sole_administration(file: str, heads: list[Section]) -> str:
    stated = sorted({head.get("t_adm", "") for head in heads})
    if len(stated) == 1 and stated[0]:
        return stated[0]
    rule = Message("{file} must name one administration, as t_adm in its HEAD", file=file)
    if names := all_of(quoted(name) for name in stated if name):
        raise EnoticeError(sentences(rule, Message("it has {administrations}", administrations=names)))
    raise EnoticeError(sentences(rule, Message("it has none")))


def _is_request(notice: Section) -> bool:
    return notice.get("t_action") in ("SUPPRESS", "WITHDRAW") or role_of(notice) is Role.REQUEST


def _has_identifier(notice: Section) -> bool:
    if role_of(notice) is Role.CONTOUR:
        return bool(notice.get("t_contour_id"))
    is_named = notice.get("t_adm_ref_id") or (_is_request(notice) and _named_target(notice))
    return bool(notice.get("t_notice_type") and is_named)


def _references_to(entry: Section) -> list[Identity]:
    """The ways in which another notice can name an entry. The first is by its identifier."""
    if role_of(entry) is Role.CONTOUR:
        return [identity(entry)]
    return [(entry.get("t_fragment", ""), entry.get("t_adm_ref_id", "")), _reference_by_place(entry, "t_")]


def _target_of(notice: Section) -> Identity | None:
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
    frequency, *place = (notice.get(prefix + key, "") for key in ("freq_assgn", "long", "lat"))
    return notice.get("t_fragment", ""), shortest_number(frequency) if is_number(frequency) else frequency, *place


def _data_of(notice: Section) -> Section:
    """An entry without the keys that say how it was sent. It shares its sub-sections, so it is only for comparing."""
    if _is_request(notice):
        return notice
    keys, values = zip(*(line for line in notice.items() if line[0] not in _ADDRESSING), strict=True)
    return Section(notice.name, keys, values, notice.sections)


class Unsendable(EnoticeError):
    """The two files can be paired, but no submission may be made of their difference."""


class Decision(NamedTuple):
    notice: Section  # as it is sent; or as it stands in OLD, if it is only listed
    reason: Text
    is_sent: bool = True


def decide_changes(old: Register, new: Register, *, suppress: bool) -> list[Decision]:
    """First the notices of NEW that must be sent, in its order; then the entries that only OLD has."""
    _require_one_administration(old, new)
    targets = {
        _target_of(notice) for name, notice in new.notices.items() if not _was_sent(notice, old.notices.get(name))
    }
    remaining = {name: entry for name, entry in old.entries.items() if targets.isdisjoint(_references_to(entry))}
    if conflicts := list(_find_conflicts(remaining, new)):
        raise Unsendable(*conflicts)
    counterparts = _find_counterparts(old, new, remaining)
    reasons = {}
    for name, notice in new.notices.items():
        if reason := _reason_to_send(counterparts.get(name), notice):
            reasons[name] = reason
    reasons |= dict(_find_companions(new, reasons))
    decisions = [
        Decision(_as_modification(notice) if name in counterparts else copy_section(notice), reasons[name])
        for name, notice in new.notices.items()
        if name in reasons
    ]
    gone = [entry for name, entry in remaining.items() if name not in new.notices]
    gone.sort(key=lambda entry: role_of(entry) is Role.CONTOUR)  # after the allotments that are drawn with them
    used_contours = {name for each in new.entries.values() for name in contour_names(each)}
    for entry in gone:
        is_in_use = not used_contours.isdisjoint(contour_names(entry))
        decisions.append(_decide_removal(entry, old.name, suppress=suppress, is_in_use=is_in_use))
    return decisions


def _require_one_administration(old: Register, new: Register) -> None:
    if old.administration != new.administration:
        raise EnoticeError(
            Message(
                "{file} is from {administration} and {other_file} from {other_administration}; "
                "a submission has one administration",
                file=old.name,
                administration=quoted(old.administration),
                other_file=new.name,
                other_administration=quoted(new.administration),
            )
        )


def _was_sent(notice: Section, earlier: Section | None) -> bool:
    """A notice that OLD has too, with the same data, has been acted on already."""
    return earlier is not None and same_data(earlier, notice)


def _find_conflicts(remaining: dict[Identity, Section], new: Register) -> Iterator[Text]:
    """The entries of NEW that have the identifier of an old entry, and cannot take its place."""
    by_identifier = {_references_to(entry)[0]: entry for entry in remaining.values()}
    for name, notice in new.entries.items():
        entry = by_identifier.get(_references_to(notice)[0])
        if entry and name not in remaining:
            problem = Message(
                "{notice} is a {new_type}, but its identifier is that of a {old_type}; "
                "give it a new one, or write it as a MODIFY of the old",
                notice=describe(notice),
                new_type=notice["t_notice_type"],
                old_type=entry["t_notice_type"],
            )
            yield labelled(new.name, problem)
        elif entry and role_of(notice) is Role.CONTOUR and (changes := _list_changes(entry, notice)):
            problem = Message(
                "{notice} has changed {keys}, but a contour cannot be modified [CR/262, table A2.5]",
                notice=describe(notice),
                keys=changes,
            )
            advice = Suggestion(
                "give it a new number, name that in its allotments, and let --suppress remove the old one",
                on_page=Message("give it a new number, name that in its allotments, and suppress the old one"),
            )
            yield labelled(new.name, sentences(problem, advice))


def _find_counterparts(old: Register, new: Register, remaining: dict[Identity, Section]) -> dict[Identity, Section]:
    """The notices of OLD with which those of NEW are compared."""
    counterparts = dict(remaining)
    for name, notice in new.notices.items():
        if name in old.notices and name not in new.entries:
            # A request, or an entry that NEW itself ends, has been acted on if OLD has it too.
            counterparts[name] = old.notices[name]
        elif name in old.entries and _target_of(notice):
            # An entry that NEW modifies is compared; one that it suppresses and adds again is new.
            counterparts[name] = old.entries[name]
    return counterparts


def _reason_to_send(before: Section | None, after: Section) -> Text:
    """Empty for a notice that is unchanged."""
    if before is None:
        if _is_request(after):
            return Message("a request of its own")
        return Message("a MODIFY of its own") if _target_of(after) else Message("new")
    if changes := _list_changes(before, after):
        return Message("changed {keys}", keys=changes)
    has_new_target = _target_of(after) not in (None, _target_of(before), *_references_to(after))
    return Message("a MODIFY of its own") if has_new_target else ""


def _list_changes(before: Section, after: Section) -> Text:
    """The first few keys and sub-sections whose data differs. Empty if none does."""
    old, new = _data_of(before), _data_of(after)
    if old == new:
        return ""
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


def _find_companions(new: Register, reasons: dict[Identity, Text]) -> Iterator[tuple[Identity, Text]]:
    """The unchanged notices that must be sent along with changed ones.

    Table A3.2: an allotment of entry 4 or 5 goes with its linked assignments. A3.1: so does entry 5's assignment.
    """
    linked: dict[tuple[str | None, str | None], list[Identity]] = defaultdict(list)
    for name, notice in new.entries.items():
        if notice.get("t_assgn_code") == "L":
            linked[notice.get("t_fragment"), notice.get("t_associated_adm_allot_id")].append(name)
    for name, allotment in new.entries.items():
        plan_entry, allotment_id = allotment.get("t_plan_entry"), allotment.get("t_adm_ref_id", "")
        if role_of(allotment) is not Role.ALLOTMENT or plan_entry not in ("4", "5"):
            continue
        assignments = linked[allotment.get("t_fragment"), allotment_id]
        if name in reasons:
            reason = Message("unchanged, but goes with its allotment {identifier}", identifier=allotment_id)
            yield from ((each, reason) for each in assignments if each not in reasons)
        elif plan_entry == "5" and any(each in reasons for each in assignments):
            yield name, Message("unchanged, but goes with its linked assignment")


def _as_modification(notice: Section) -> Section:
    result = copy_section(notice)
    if not _is_request(notice) and notice.get("t_action") != "MODIFY":
        spec = notice_type(notice["t_notice_type"])
        if spec and not {"t_action", TARGET} <= spec.keys.keys():
            problem = Message("it has changed, but how a {type} is modified is not known here", type=spec.name)
            raise Unsendable(labelled(describe(notice), problem))
        for key in set(TARGET_BY_PLACE).intersection(notice.keys):
            del result[key]
        result["t_action"], result[TARGET] = "MODIFY", notice["t_adm_ref_id"]
    return result


def _decide_removal(entry: Section, file: str, *, suppress: bool, is_in_use: bool) -> Decision:
    """Suppress an entry that only OLD has, or say why it is only listed."""
    spec = notice_type(entry["t_notice_type"])
    if role_of(entry) is Role.CONTOUR and is_in_use:
        reason = Message("only in {file}, but an allotment is still drawn with it", file=file)
        return Decision(entry, reason, is_sent=False)
    reason = Message("only in {file}", file=file)
    if spec is None or not spec.suppressed_by:
        obstacle = Message("how a {type} is suppressed is not known here", type=entry["t_notice_type"])
        return Decision(entry, sentences(reason, obstacle), is_sent=False)
    if not suppress:
        advice = Suggestion("--suppress would have ITU remove it", on_page=Message("suppress it to have ITU remove it"))
        return Decision(entry, sentences(reason, advice), is_sent=False)
    return Decision(_make_suppression(entry, spec.suppressed_by), reason)


def _make_suppression(entry: Section, request_type: str) -> Section:
    """The request stands in neither file, so it has no place and no number."""
    if request_type == entry["t_notice_type"]:
        request = copy_section(entry)
        request["t_action"] = "SUPPRESS"
        for section in walk(request):
            section._origin.place = section._origin.key_places = section._origin.number = None
        return request
    request = Section.of(
        NOTICE, t_notice_type=request_type, t_fragment=entry.get("t_fragment", ""), t_action="SUPPRESS"
    )
    request[TARGET] = entry["t_adm_ref_id"]
    return request
