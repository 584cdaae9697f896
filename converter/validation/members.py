"""Rules about which keys and sub-sections a section has. They look at names alone, so their verdict is reused."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from converter.model.finding import Finding, Severity, listed
from converter.model.kinds import Kind
from converter.model.memo import Memos
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS, is_itu_key, split_azimuth, upper
from converter.spec.codes import finding
from converter.spec.keys import KEYS, Key, dictionary_name
from converter.spec.nearest import nearest
from converter.spec.notice_types import SECTIONS, SectionSpec, form_only, repeats
from converter.validation.values import Verdicts, verdicts

_ANY_TEXT = Key("", Kind.TEXT, "")
_SUGGESTIONS_UP_TO = 300  # members of one section; no person typed a larger one, and a suggestion takes a millisecond
_UNJUDGED = Verdicts(lambda _: None)


class MemberFault(NamedTuple):
    finding: Finding
    key_index: int | None = None
    section_index: int | None = None


class CheckedMembers(NamedTuple):
    faults: list[MemberFault]
    verdicts: Memos[Finding | None]
    limits: list[Key | None]  # what each value is held to
    names: tuple[str, ...]  # each key's name in the dictionary; "" where it is out of place
    indexes: dict[str, int]  # where each of those first stands
    misspelled: frozenset[str]  # names that an unknown one most likely stands for, and that are so not missing too


@lru_cache(maxsize=512)
def members_of(
    spec: SectionSpec, article: int | None, keys: tuple[str, ...], sections: tuple[str, ...]
) -> CheckedMembers:
    """For a section of a covered type, or HEAD or TAIL."""
    check = _Check(spec, article, keys, sections)
    faults = [*check.key_faults(), *check.section_faults()]
    faults += check.table_faults() if spec.table else check.missing_faults()
    limits = [check.limits(key, name) for key, name in zip(keys, check.names, strict=True)]
    return _members(faults, limits, check.names, check.misspelled, provisional=spec.provisional)


@lru_cache(maxsize=512)
def members_of_other(section: str, keys: tuple[str, ...]) -> CheckedMembers:
    """For a section of any other type: only what holds everywhere."""
    faults = []
    seen = set()
    for index, key in enumerate(keys):
        may_repeat = repeats(key, section, None) or key == "t_adm"  # lists of administrations go by several names
        if not is_itu_key(key):
            faults.append(MemberFault(_ignored(key, len(keys)), index))
        elif key in seen and not may_repeat:
            faults.append(MemberFault(_duplicate(key, key), index))
        seen.add(key)
    names = [dictionary_name(key) for key in keys]
    return _members(faults, [*map(_any_service, names)], names, set())


def _any_service(name: str) -> Key:
    return form_only(name) if name in KEYS else _ANY_TEXT


def _members(
    faults: list[MemberFault],
    limits: list[Key | None],
    names: list[str],
    misspelled: set[str],
    *,
    provisional: bool = False,
) -> CheckedMembers:
    indexes = {name: index for index, name in reversed(list(enumerate(names)))}
    judges = [verdicts(key, provisional=provisional) if key else _UNJUDGED for key in limits]
    return CheckedMembers(faults, Memos(judges), limits, tuple(names), indexes, frozenset(misspelled))


def _ignored(key: str, among: int) -> Finding:
    likely = nearest(f"t_{key.lower()}", KEYS) if among <= _SUGGESTIONS_UP_TO else None
    advice = f"did you mean {likely}?" if likely else "ITU's keys begin with t_"
    if upper(key) in SECTIONS:
        advice = f"<{upper(key)}> is a section, with keys of its own"
    return finding("ignored-key", f"ITU ignores the key {quoted(key)}", advice, key=key, value=key)


def _duplicate(key: str, first: str) -> Finding:
    message = f"{key} is given twice" if key == first else f"{key} is the same key as {first}"
    return finding("duplicate-key", message, "keep one", key=split_azimuth(key)[0], value=key)


def missing(
    spec: SectionSpec, name: str, because: str = "", severity: Severity | None = None, source: str = ""
) -> Finding:
    member = spec.members()[name]
    if isinstance(member, Key):
        code, what, advice = "missing-key", name, f"add it: {_wanted(member)}"
    else:
        code, what, advice = "missing-section", f"<{name}>", f"add it: {member.about[0].lower()}{member.about[1:-1]}"
    message = f"{what} is missing" + (f", and is needed because {because}" if because else "")
    return finding(code, message, advice, key=name, severity=severity or _severity(spec), source=source or spec.source)


def _wanted(key: Key) -> str:
    return KEYS[key.name].allowed() if key.kind is Kind.TEXT and not key.length else key.allowed()


def _severity(spec: SectionSpec) -> Severity:
    return "warning" if spec.provisional else "error"


class _Check:
    def __init__(
        self, spec: SectionSpec, article: int | None, keys: tuple[str, ...], sections: tuple[str, ...]
    ) -> None:
        self._spec, self._article, self._keys, self._sections = spec, article, keys, sections
        self._where = f"<{spec.name}>" if spec.name in SECTIONS else f"a {spec.name} notice"
        self._present = {*map(dictionary_name, filter(is_itu_key, keys)), *sections}  # a key is never a section
        self.names = [""] * len(keys)
        self.misspelled: set[str] = set()

    def limits(self, key: str, name: str) -> Key | None:
        """A key that is out of place has its error, so its value gets none. A mere warning spares the value nothing."""
        if name:
            return self._spec.keys[name]
        return None if is_itu_key(key) and not self._spec.provisional else _any_service(dictionary_name(key))

    def key_faults(self) -> Iterator[MemberFault]:
        spec = self._spec
        first_spelling: dict[str, str] = {}
        unknown: set[str] = set()
        for index, key in enumerate(self._keys):
            name, has_azimuth = dictionary_name(key), split_azimuth(key)[1] is not None
            if not is_itu_key(key):
                yield MemberFault(_ignored(key, len(self._keys)), index)
            elif name not in spec.keys or (has_azimuth and not spec.table):
                if name not in unknown:  # once for a whole table
                    yield MemberFault(self._unknown_key(key, name), index)
                unknown.add(name)
            elif spec.presence_of(spec.keys[name], self._article) == "-":
                message = f"{key} must not be given under Article {self._article}"
                yield MemberFault(self._fault("forbidden-key", message, "remove it, or correct t_fragment", key), index)
            else:
                self.names[index] = name
                if name in first_spelling and not spec.table and not spec.keys[name].repeats:
                    yield MemberFault(_duplicate(key, first_spelling[name]), index)
                first_spelling.setdefault(name, key)

    def _unknown_key(self, key: str, name: str) -> Finding:
        spec, written = self._spec, split_azimuth(key)[0]
        spellings = {
            spelling: entry.name for entry in spec.keys.values() for spelling in (entry.name, entry.usual_name)
        }
        home = next((section.name for section in spec.sections.values() if name in section.keys), None)
        if name in spec.keys:
            advice = "it takes no azimuth"
        elif home:
            advice = f"it belongs in <{home}>"
            self.misspelled.add(home)
        elif likely := self._likely(written, spellings):
            advice = f"did you mean {likely}?"
            if name not in KEYS or spec.table:
                self.misspelled.add(spellings[likely])
        else:
            advice = f"`enotice explain {spec.name}` lists the keys"
        return self._fault("unknown-key", f"{quoted(written)} is not a key of {self._where}", advice, written)

    def _likely(self, written: str, spellings: dict[str, str]) -> str | None:
        """The nearest known spelling; by preference of a member that is not there yet."""
        if len(self._keys) + len(self._sections) > _SUGGESTIONS_UP_TO:
            return None
        absent = [spelling for spelling, member in spellings.items() if member not in self._present]
        return nearest(written, absent) or nearest(written, spellings)

    def section_faults(self) -> Iterator[MemberFault]:
        spec = self._spec
        seen = set()
        for index, name in enumerate(self._sections):
            if name not in spec.sections and name not in seen:
                likely = self._likely(name, {known: known for known in spec.sections})
                self.misspelled.add(likely or "")
                advice = f"did you mean <{likely}>?" if likely else "remove it"
                yield MemberFault(
                    self._fault("unknown-section", f"<{name[:60]}> is not a section of {self._where}", advice, name),
                    None,
                    index,
                )
            elif name in seen and name in spec.sections and not spec.sections[name].repeats:
                yield MemberFault(
                    self._fault("duplicate-section", f"<{name}> is given twice", "join the two", name), None, index
                )
            seen.add(name)

    def missing_faults(self) -> Iterator[MemberFault]:
        for name in self._spec.with_presence("X", self._article):
            if name not in self._present and name not in self.misspelled:
                yield MemberFault(missing(self._spec, name))

    def table_faults(self) -> Iterator[MemberFault]:
        (name,) = self._spec.keys
        if name in self.misspelled:
            return
        azimuths = {index: split_azimuth(key)[1] for index, key in enumerate(self._keys) if self.names[index]}
        if fault := azimuth_fault(azimuths):
            advice = f"give {name} once for each of @azm000, @azm010 ... @azm350"
            yield MemberFault(self._fault("bad-azimuths", f"{self._where} {fault[0]}", advice, name), fault[1])

    def _fault(self, code: str, message: str, advice: str, key: str) -> Finding:
        return finding(
            code, message, advice, key=key, value=key, severity=_severity(self._spec), source=self._spec.source
        )


def azimuth_fault(azimuths: dict[int, int | None]) -> tuple[str, int | None] | None:
    """For each line's azimuth by its index: the fault in words, and the index of the line to show."""
    counts = Counter(azimuths.values())
    problems: dict[str, Sequence[int | None]] = {
        "lacks": [azimuth for azimuth in AZIMUTHS if azimuth not in counts],
        "repeats": [azimuth for azimuth, count in counts.items() if count > 1 and azimuth in AZIMUTHS],
        "must not have": [azimuth for azimuth in counts if azimuth not in AZIMUTHS],
    }
    said = [f"{verb} {_in_words(found)}" for verb, found in problems.items() if found]
    odd = {*problems["repeats"], *problems["must not have"]}
    at = max((index for index, azimuth in azimuths.items() if azimuth in odd), default=None)
    return (listed(said, "and"), at) if said else None


def _in_words(found: Sequence[int | None]) -> str:
    if len(found) == len(AZIMUTHS) and found[0] == 0:
        return "every azimuth"
    shown = ["(none)" if azimuth is None else str(azimuth) for azimuth in found[:8]]
    more = [f"{len(found) - 8} more"] if len(found) > 8 else []
    return f"azimuth{'s' if len(found) > 1 else ''} {listed(shown + more, 'and')}"
