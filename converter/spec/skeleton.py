"""What a template offers to fill in, and when each part is needed."""

from dataclasses import replace
from itertools import chain
from typing import Literal

from converter.model.errors import EnoticeError
from converter.model.messages import Message, Text, all_of, one_of, quoted, sentences, series
from converter.model.names import HEAD, NOTICE, TAIL, table_keys
from converter.model.section import Section
from converter.spec.keys import Key
from converter.spec.notice_types import COVERED_TYPES, SECTIONS, SectionSpec, notice_type

OPTIONAL = Message("Optional.")  # what `need_of` gives for a member that nothing asks for

_POINTS = 3  # the fewest that a contour has
_NEEDS = {
    "X": Message("Required."),
    "+": Message("Required where it applies."),
    "O": OPTIONAL,
    "C": Message("Required if used in coordination."),
    "-": Message("Not to be given."),
}


def skeleton(spec: SectionSpec, article: int | None) -> list[Section]:
    """A file of one notice, with every key that it may have. A value is filled in where there is no choice."""
    notice = _blank_section(spec, article)
    notice.name = NOTICE
    for part in spec.sections.values():
        notice.sections += [_blank_section(part, None) for _ in range(_POINTS if part.repeats else 1)]
    return [_blank_section(SECTIONS[HEAD], None), notice, Section.of(TAIL, t_num_notices=1)]


def _blank_section(spec: SectionSpec, article: int | None) -> Section:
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


def need_of(spec: SectionSpec, member: Key | SectionSpec, article: int | None) -> Text:
    """Say when a key or a section must be given, as in `Required if t_action is MODIFY.`"""
    presence = spec.presence_of(member, article)
    if presence not in ("+", "O"):
        return _NEEDS[presence]
    causes = [each.cause() for each in spec.conditions if member.name in each.require and each.severity == "error"]
    if "" in causes:
        return _NEEDS["X"]
    if causes:
        return Message("Required if {cause}.", cause=series(Message("{first}, or {second}"), causes))
    choice = next((each for each in spec.conditions if member.name in chain(*each.one_of)), None)
    if choice is None:
        return _NEEDS[presence]
    if choice.when:
        return Message("If {cause}, give {choices}.", cause=choice.cause(), choices=choice.choices())
    return Message("Give {choices}.", choices=choice.choices())


def fixed_keys(spec: SectionSpec, article: int | None) -> dict[str, str]:
    """The required keys for which the type and the article leave no choice."""
    required = (key for key in offered_keys(spec, article) if spec.presence_of(key, article) == "X")
    return {key.usual_name: key.codes[0] for key in required if len(key.codes) == 1}


def type_and_article(
    type_name: str, article: int | None, job: Literal["template", "map", "form"]
) -> tuple[SectionSpec, int | None]:
    """The type and the article that a user asked for. Without an article, the type's first is taken."""
    spec = notice_type(type_name.upper())
    if spec is None:
        refusals = {
            "template": Message("there is no template for {type}", type=quoted(type_name)),
            "map": Message("there is no map for {type}", type=quoted(type_name)),
            "form": Message("there is no form for {type}", type=quoted(type_name)),
        }
        raise EnoticeError(sentences(refusals[job], Message("the types are {types}", types=all_of(COVERED_TYPES))))
    articles = list(spec.articles) or [4, 5]
    if article is not None and article not in articles:
        raise EnoticeError(
            Message(
                "{type} is submitted under Article {articles}, not {article}",
                type=spec.name,
                articles=one_of(map(str, articles)),
                article=article,
            )
        )
    return spec, article or next(iter(spec.articles), None)
