"""What a template offers to fill in, and how badly each part is needed."""

from dataclasses import replace

from converter.model.errors import EnoticeError
from converter.model.finding import listed
from converter.model.messages import quoted
from converter.model.names import HEAD, NOTICE, TAIL, table_keys
from converter.model.section import Section
from converter.spec.keys import Key
from converter.spec.notice_types import COVERED_TYPES, SECTIONS, SectionSpec, notice_type

_POINTS = 3  # the fewest that a contour has
_NEEDS = {
    "X": "required",
    "+": "required where it applies",
    "O": "optional",
    "C": "required if used in coordination",
    "-": "not to be given",
}


def skeleton(spec: SectionSpec, article: int | None) -> list[Section]:
    """A file of one notice, with every key that it may have. A value is filled in where there is no choice."""
    notice = _blank(spec, article)
    notice.name = NOTICE
    notice.sections = [
        _blank(part, None) for part in spec.sections.values() for _ in range(_POINTS if part.repeats else 1)
    ]
    return [_blank(SECTIONS[HEAD], None), notice, Section.of(TAIL, t_num_notices=1)]


def _blank(spec: SectionSpec, article: int | None) -> Section:
    section = Section(spec.name)
    for key in offered_keys(spec, article):
        for name in table_keys(key.name) if spec.table else [key.usual_name]:
            section.add(name, key.codes[0] if len(key.codes) == 1 else "")
    return section


def offered_keys(spec: SectionSpec, article: int | None) -> list[Key]:
    """The keys of the circular's table that may be given under an article."""
    keys = [key for key in spec.keys.values() if spec.presence_of(key, article) != "-"]
    keys = [key for key in keys if key.source == spec.source]
    if article in spec.articles:
        return [replace(key, codes=(spec.articles[article],)) if key.name == "t_fragment" else key for key in keys]
    return keys


def need_of(spec: SectionSpec, member: Key | SectionSpec, article: int | None) -> str:
    presence = spec.presence_of(member, article)
    conditions = spec.conditions if presence in "+O" else []
    causes = [each.cause() for each in conditions if member.name in each.require and each.severity == "error"]
    if causes:
        return f"required if {', or '.join(causes)}"
    choice = next((each for each in conditions if any(member.name in group for group in each.one_of)), None)
    if choice:
        return (f"if {choice.cause()}, " if choice.when else "") + f"give {choice.choices()}"
    return _NEEDS[presence]


def fixed_keys(spec: SectionSpec, article: int | None) -> dict[str, str]:
    """The required keys for which the type and the article leave no choice."""
    required = (key for key in offered_keys(spec, article) if spec.presence_of(key, article) == "X")
    return {key.usual_name: key.codes[0] for key in required if len(key.codes) == 1}


def type_and_article(type_name: str, article: int | None, job: str) -> tuple[SectionSpec, int | None]:
    spec = notice_type(type_name.upper())
    if spec is None:
        raise EnoticeError(f"there is no {job} for {quoted(type_name)}; the types are {listed(COVERED_TYPES, 'and')}")
    articles = list(spec.articles) or [4, 5]
    if article is not None and article not in articles:
        raise EnoticeError(f"{spec.name} is submitted under Article {listed(list(map(str, articles)))}, not {article}")
    return spec, article or next(iter(spec.articles), None)
