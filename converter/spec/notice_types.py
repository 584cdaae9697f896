"""The notice types and their sections: which keys each takes, under which article."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from converter.model.kinds import WITH_FORM, Kind
from converter.model.names import NOTICE
from converter.spec.files import DATA, load_toml
from converter.spec.keys import KEYS, PRACTICE, Key, dictionary_name, refined

ASSIGNMENTS = ("GS1", "GT1", "GB1")
ALLOTMENTS = ("GS2", "GT2")
CONTOUR = "GA1"
# Annex 1, 2.3 asks to keep these apart, and both apart from the notices of other services.
DIGITAL = (*ASSIGNMENTS, *ALLOTMENTS, CONTOUR)
OTHER_BROADCASTING = ("G02", "T01", "T02", "T03", "T04", *(f"TB{number}" for number in range(1, 10)))
DIGITAL_EMAIL_LENGTH = 30  # of t_email_addr, in the tables of the digital types; A2.6 sets no limit

ALL_TYPES = KEYS["t_notice_type"].codes
_FILES = {path.stem for path in (DATA / "types").glob("*.toml")}
COVERED_TYPES = tuple(name for name in ALL_TYPES if name in _FILES)
_SECTIONS = load_toml("sections.toml")


@dataclass(eq=False, repr=False)
class SectionSpec:
    """What a section may hold. For a notice this is its type: one table of annex 2."""

    name: str
    about: str
    source: str
    keys: dict[str, Key]
    sections: dict[str, SectionSpec] = field(default_factory=dict)
    articles: dict[int, str] = field(default_factory=dict)  # each with the t_fragment that selects it
    presence: tuple[str, ...] = ("O",)
    waived: bool = False
    repeats: bool = False
    table: bool = False

    @property
    def provisional(self) -> bool:
        """Known from practice alone, so that departing from it is only a warning."""
        return self.source == PRACTICE

    def article_of(self, fragment: str | None) -> int | None:
        if len(self.articles) == 1:
            return next(iter(self.articles))
        return next((article for article, selector in self.articles.items() if selector == fragment), None)

    def presence_of(self, member: Key | SectionSpec, article: int | None) -> str:
        """X, +, O, C or -. If the article is not known, only what holds under every article is claimed."""
        if member.waived:
            return "+"
        if len(set(member.presence)) == 1:
            return member.presence[0]
        return "O" if article is None else member.presence[list(self.articles).index(article)]

    def members(self) -> dict[str, Key | SectionSpec]:
        return {**self.keys, **self.sections}

    def with_presence(self, presence: str, article: int | None) -> list[str]:
        return [name for name, member in self.members().items() if self.presence_of(member, article) == presence]


def _keys(entries: dict[str, Any], source: str) -> dict[str, Key]:
    return {name: refined(replace(KEYS[name], source=source), entry) for name, entry in entries.items()}


def _section(name: str, source: str) -> SectionSpec:
    entry = _SECTIONS[name]
    return SectionSpec(name, source=source, **{**entry, "keys": _keys(entry["keys"], source)})


SECTIONS = {name: _section(name, "CR/262, annex 2") for name in _SECTIONS}


def _sub_section(name: str, entry: str | dict[str, Any], table: dict[str, Any]) -> SectionSpec:
    entry = {"presence": entry} if isinstance(entry, str) else entry
    section = _section(name, table["source"])
    keys = {name: refined(key, table.get("in_sections", {}).get(name, {})) for name, key in section.keys.items()}
    return replace(section, keys=keys, presence=tuple(entry["presence"].split()), waived=entry.get("waived", False))


@cache
def _load_type(name: str) -> SectionSpec:
    table = load_toml(f"types/{name}.toml")
    articles = {int(article): fragment for article, fragment in table.get("articles", {}).items()}
    keys = _keys(table["keys"], table["source"])
    keys["t_notice_type"] = replace(keys["t_notice_type"], codes=(name,))
    if articles and "t_fragment" in keys:
        keys["t_fragment"] = replace(keys["t_fragment"], codes=tuple(articles.values()))
    keys |= {key: form_only(key) for key in table["seen_in_practice"].split()}
    sections = {section: _sub_section(section, entry, table) for section, entry in table.get("sections", {}).items()}
    return SectionSpec(name, table["title"], table["source"], keys, sections, articles)


def notice_type(name: str | None) -> SectionSpec | None:
    """One of the covered types, by its name."""
    return _load_type(name) if name in _FILES else None


def covered_types() -> list[SectionSpec]:
    return [_load_type(name) for name in COVERED_TYPES]


@cache
def form_only(name: str) -> Key:
    """A known key without any of GE06's limits, as it is read in the notices of other services."""
    key = KEYS[name]
    kind = key.kind if key.kind in WITH_FORM else Kind.TEXT
    return replace(key, kind=kind, ranges=(), length=0, codes=(), planning_area=False, caution=None)


@cache
def _without_range(name: str) -> Key:
    return replace(KEYS[name], ranges=())


def key_in_type(key: str, type_name: str | None) -> Key | None:
    """The limits of a key in a notice of the given type, in whichever of its sections."""
    name = dictionary_name(key)
    if spec := notice_type(type_name):
        for section in (spec, *spec.sections.values()):
            if name in section.keys:
                return section.keys[name]
    return _without_range(name) if name in KEYS else None


def repeats(key: str, section: str, type_name: str | None) -> bool:
    """Whether a key may stand more than once in this section of a notice of this type."""
    spec = notice_type(type_name) if section == NOTICE else SECTIONS.get(section)
    known = (spec.keys.get(key) if spec else None) or KEYS.get(key)
    return bool(known and known.repeats)


def family(type_name: str | None) -> str:
    if type_name in DIGITAL:
        return "digital"
    return "other-broadcasting" if type_name in OTHER_BROADCASTING else "other-services"
