"""The spec in words: for `enotice explain`, and for the reference pages."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from converter.model.errors import EnoticeError
from converter.model.finding import listed
from converter.model.messages import quoted
from converter.model.names import HEAD, TAIL, clean_key
from converter.report.terminal import table
from converter.spec.codes import codes
from converter.spec.conditions import Condition
from converter.spec.keys import KEYS, Key, known_key
from converter.spec.nearest import nearest
from converter.spec.notice_types import (
    ALL_TYPES,
    COVERED_TYPES,
    SECTIONS,
    SectionSpec,
    conditions_with_types,
    covered_types,
    notice_type,
    other_type,
)

LEGEND = (
    "X mandatory, + mandatory under a condition, O optional, C mandatory if used in coordination, - not to be given."
)
_WIDTH = 100


class Table(NamedTuple):
    headers: list[str]
    rows: list[list[str]]


class Items(NamedTuple):
    lines: list[str]


Block = str | Table | Items


def explain(topic: str | None) -> str:
    return "\n\n".join(map(_as_text, _blocks(topic)))


def _blocks(topic: str | None) -> list[Block]:
    if topic is None:
        return [
            Table(["Type", "Notice"], [[spec.name, spec.about] for spec in covered_types()]),
            f"Keys: {', '.join(KEYS)}.",
            f"Findings: {', '.join(codes())}.",
        ]
    name = topic.strip("<>").upper()
    if spec := notice_type(name) or SECTIONS.get(name):
        return [f"{spec.name}: {spec.about}", *_of_section(spec)]
    if name in ALL_TYPES:
        return [*_of_other_type(name), codes()["unchecked-type"].about]
    if key := known_key(clean_key(topic)):
        return _of_key(key)
    if code := codes().get(topic.lower()):
        return [f"{topic.lower()} ({code.severity})", code.about, f"Source: {code.source}."]
    likely = nearest(topic.lower(), [*KEYS, *codes()]) or nearest(name, [*COVERED_TYPES, *SECTIONS])
    advice = f"did you mean {likely}?" if likely else "`enotice explain` lists them"
    raise EnoticeError(f"{quoted(topic)} is no notice type, key or finding code; {advice}")


def _of_other_type(name: str) -> list[str]:
    if known := other_type(name):
        return [f"{name}: {known.says}", f"Source: {known.source}."]
    return [f"{name} is not one of {listed(COVERED_TYPES, 'and')}."]


def _of_section(spec: SectionSpec) -> Iterator[Block]:
    known = (
        "Known only from programs in use, so departing from this is a warning."
        if spec.provisional
        else f"Source: {spec.source}."
    )
    yield f"{known} {LEGEND}"
    articles: list[int | None] = [*spec.articles] or [None]
    rows = [
        [_name(member), *(_as_in_circular(spec, member, article) for article in articles), _allowed(member)]
        for member in spec.members().values()
    ]
    yield Table(["Key", *(f"Art. {article}" if article else "Presence" for article in articles), "Allowed"], rows)
    if conditions := spec.conditions:
        yield Items([_rule(condition, spec.name) for condition in conditions])


def _name(member: Key | SectionSpec) -> str:
    if isinstance(member, SectionSpec):
        return f"<{member.name}>"
    return f"{member.name} or {member.also}" if member.also else member.name


def _as_in_circular(spec: SectionSpec, member: Key | SectionSpec, article: int | None) -> str:
    return "X (see below)" if member.waived else spec.presence_of(member, article)


def _allowed(member: Key | SectionSpec) -> str:
    if isinstance(member, SectionSpec):
        keys = "; ".join(
            f"{key.name}{' at 36 azimuths' if member.table else ''}: {_allowed(key)}" for key in member.keys.values()
        )
        return keys + ("; the section repeats" if member.repeats else "")
    notes = [f"on the {member.raster} raster"] * bool(member.raster) + ["may repeat"] * member.repeats
    return ", ".join([member.allowed(), *notes])


def _rule(condition: Condition, subject: str) -> str:
    notes = [condition.severity] * (condition.severity != "error") + [condition.source] * bool(condition.source)
    return condition.sentence(subject) + (f" ({'; '.join(notes)})" if notes else "")


def _of_key(key: Key) -> list[Block]:
    places = [(spec.name, spec) for spec in (SECTIONS[HEAD], SECTIONS[TAIL], *covered_types())]
    places += [(f"{spec.name} <{part.name}>", part) for spec in covered_types() for part in spec.sections.values()]
    rows = [
        [place, _presences(spec, spec.keys[key.name]), _allowed(spec.keys[key.name]), spec.keys[key.name].source]
        for place, spec in places
        if key.name in spec.keys
    ]
    rules = [
        _rule(condition, listed(types))
        for condition, types in conditions_with_types().items()
        if key.name in condition.names()
    ]
    blocks: list[Block] = [f"{_name(key)}: {key.about}"]
    return (
        blocks
        + [Table(["In", "Presence", "Allowed", "Source"], rows), LEGEND] * bool(rows)
        + [Items(rules)] * bool(rules)
    )


def _presences(spec: SectionSpec, key: Key) -> str:
    return ", ".join(
        f"Art. {article} {_as_in_circular(spec, key, article)}" for article in spec.articles
    ) or spec.presence_of(key, None)


def _as_text(block: Block) -> str:
    if isinstance(block, Table):
        return "\n".join(line[0][0] for line in table(block.headers, block.rows))
    if isinstance(block, Items):
        return "\n".join(
            textwrap.fill(line, _WIDTH, initial_indent="- ", subsequent_indent="  ") for line in block.lines
        )
    return textwrap.fill(block, _WIDTH, break_on_hyphens=False)


def types_page() -> str:
    blocks: list[Block] = ["# Notice types", "Generated from the data that `enotice explain` and the validator use."]
    for spec in (SECTIONS[HEAD], *covered_types(), SECTIONS[TAIL]):
        blocks += [f"## {spec.name}", spec.about.removesuffix(".") + ".", *_of_section(spec)]
    blocks += [
        "## Keys",
        Table(
            ["Key", "Kind", "Unit", "Meaning"], [[_name(key), key.kind, key.unit, key.about] for key in KEYS.values()]
        ),
    ]
    return _as_page(blocks)


def findings_page() -> str:
    rows = [[f"`{name}`", code.severity, code.about, code.source] for name, code in codes().items()]
    intro = (
        "Generated from the data that `enotice explain` and the validator use. The codes are stable across releases."
    )
    return _as_page(["# Finding codes", intro, Table(["Code", "Severity", "Meaning", "Source"], rows)])


def _as_page(blocks: list[Block]) -> str:
    def markdown(block: Block) -> str:
        if isinstance(block, Table):
            rows = [block.headers, ["---"] * len(block.headers), *block.rows]
            return "\n".join(f"| {' | '.join(row)} |".replace("<", "&lt;") for row in rows)
        return "\n".join(f"- {line}" for line in block.lines) if isinstance(block, Items) else block

    return "\n\n".join(map(markdown, blocks)) + "\n"
