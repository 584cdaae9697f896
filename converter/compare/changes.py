"""The notices that take ITU from one register to another, each with its reason."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from converter.compare.meaning import SECTION_MARK, Identity, meaning, same_data
from converter.compare.register import ADDRESSING, TARGET, Register, data_of, is_request, references_to, target_of
from converter.model.errors import EnoticeError
from converter.model.finding import listed
from converter.model.messages import quoted
from converter.model.names import NOTICE
from converter.model.section import Section
from converter.model.tree import copied, describe, walk
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, notice_type, role_of

_KEYS_NAMED = 5


class Unsendable(EnoticeError):
    """The two files can be paired, but no submission may be made of their difference."""


class Decision(NamedTuple):
    notice: Section  # as it is sent; or as it stands in OLD, if it is only listed
    reason: str
    is_sent: bool = True


def decisions(old: Register, new: Register, *, suppress: bool) -> list[Decision]:
    if old.administration != new.administration:
        ours, theirs = quoted(old.administration), quoted(new.administration)
        raise EnoticeError(
            f"{old.name} is from {ours} and {new.name} from {theirs}; a submission has one administration"
        )
    held = old.entries
    ended = {target_of(notice) for name, notice in new.notices.items() if _acts(notice, old.notices.get(name))}
    remaining = {name: entry for name, entry in held.items() if ended.isdisjoint(references_to(entry))}
    # An entry that NEW suppresses and adds again is new; one that it modifies is compared.
    known = remaining | {name: held[name] for name in held.keys() & new.notices.keys() if target_of(new.notices[name])}
    if faults := list(_conflicts(remaining, new)):
        raise Unsendable(*faults)
    # A request, or an entry that NEW itself ends, has been acted on if OLD has it too.
    known |= {name: old.notices[name] for name in (old.notices.keys() & new.notices.keys()) - new.entries.keys()}
    reasons = {name: reason for name, notice in new.notices.items() if (reason := _reason(known.get(name), notice))}
    reasons |= dict(_companions(new, reasons))
    sent = [
        Decision(_as_modification(notice) if name in known else copied(notice), reasons[name])
        for name, notice in new.notices.items()
        if name in reasons
    ]
    gone = [entry for name, entry in remaining.items() if name not in new.notices]
    in_use = {name for each in new.entries.values() for name in contour_names(each)}
    gone.sort(key=lambda entry: role_of(entry) is Role.CONTOUR)  # after the allotments that are drawn with them
    return sent + [_removal(entry, old.name, suppress, not in_use.isdisjoint(contour_names(entry))) for entry in gone]


def _acts(notice: Section, earlier: Section | None) -> bool:
    """A notice that OLD has too, just so, has been acted on already."""
    return earlier is None or not same_data(earlier, notice)


def _conflicts(remaining: dict[Identity, Section], new: Register) -> Iterator[str]:
    by_identifier = {references_to(entry)[0]: entry for entry in remaining.values()}
    for name, notice in new.entries.items():
        where, entry = f"{new.name}: {describe(notice)}", by_identifier.get(references_to(notice)[0])
        if entry and name not in remaining:
            yield (
                f"{where} is a {notice['t_notice_type']}, but its identifier is that of a {entry['t_notice_type']}; "
                "give it a new one, or write it as a MODIFY of the old"
            )
        elif entry and role_of(notice) is Role.CONTOUR and (reason := _reason(entry, notice)):
            yield (
                f"{where} has {reason}, but a contour cannot be modified [CR/262, table A2.5]; give it a new number, "
                "name that in its allotments, and let --suppress remove the old one"
            )


def _reason(before: Section | None, after: Section) -> str:
    """Empty for a notice that is unchanged."""
    if before is None:
        return "a request of its own" if is_request(after) else "a MODIFY of its own" if target_of(after) else "new"
    if same_data(old := data_of(before), new := data_of(after)):
        is_retargeted = target_of(after) not in (None, target_of(before), *references_to(after))
        return "a MODIFY of its own" if is_retargeted else ""
    olds, news = meaning(old), meaning(new)
    names = dict.fromkeys(name for name, number in news | olds if olds.get((name, number)) != news.get((name, number)))
    changes = [_change(name, old, new) for name in list(names)[:_KEYS_NAMED]]
    return "changed " + listed(changes + [f"{len(names) - _KEYS_NAMED} more"] * (len(names) > _KEYS_NAMED), "and")


def _change(name: str, old: Section, new: Section) -> str:
    values = [", ".join(map(quoted, side.get_all(name))) or "none" for side in (old, new)]
    return name.removeprefix(SECTION_MARK) + (f" ({values[0]} > {values[1]})" if values[0] != values[1] else "")


def _companions(new: Register, reasons: dict[Identity, str]) -> Iterator[tuple[Identity, str]]:
    """Table A3.2: an allotment of entry 4 or 5 goes with its linked assignments. A3.1: so does entry 5's assignment."""
    linked: dict[tuple[str | None, str | None], list[Identity]] = defaultdict(list)
    entries = new.entries
    for name, notice in entries.items():
        if notice.get("t_assgn_code") == "L":
            linked[notice.get("t_fragment"), notice.get("t_associated_adm_allot_id")].append(name)
    for name, allotment in entries.items():
        plan_entry, own = allotment.get("t_plan_entry"), allotment.get("t_adm_ref_id")
        if role_of(allotment) is not Role.ALLOTMENT or plan_entry not in ("4", "5"):
            continue
        assignments = linked[allotment.get("t_fragment"), own]
        if name in reasons:
            yield from (
                (each, f"unchanged, but goes with its allotment {own}") for each in assignments if each not in reasons
            )
        elif plan_entry == "5" and any(each in reasons for each in assignments):
            yield name, "unchanged, but goes with its linked assignment"


def _as_modification(notice: Section) -> Section:
    result = copied(notice)
    if not is_request(notice) and notice.get("t_action") != "MODIFY":
        for key in set(ADDRESSING[2:]).intersection(notice.keys):
            del result[key]
        result["t_action"], result[TARGET] = "MODIFY", notice["t_adm_ref_id"]
    return result


def _removal(entry: Section, file: str, suppress: bool, is_in_use: bool) -> Decision:
    reason, type_name = f"only in {file}", entry["t_notice_type"]
    spec = notice_type(type_name)
    if role_of(entry) is Role.CONTOUR and is_in_use:
        return Decision(entry, f"{reason}, but an allotment is still drawn with it", is_sent=False)
    if spec is None or not spec.suppressed_by:
        return Decision(entry, f"{reason}; how a {type_name} is suppressed is not known here", is_sent=False)
    if not suppress:
        return Decision(entry, f"{reason}; --suppress would have ITU remove it", is_sent=False)
    if spec.suppressed_by == type_name:
        request = copied(entry)
        request["t_action"] = "SUPPRESS"
        for section in walk(request):
            section._origin.place = section._origin.key_places = section._origin.number = None
    else:
        request = Section.of(
            NOTICE, t_notice_type=spec.suppressed_by, t_fragment=entry.get("t_fragment", ""), t_action="SUPPRESS"
        )
        request[TARGET] = entry["t_adm_ref_id"]
    return Decision(request, reason)
