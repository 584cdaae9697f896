"""The spec in words: for `enotice explain`, and for the reference pages."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from converter.model.errors import EnoticeError
from converter.model.finding import SEVERITY_NAMES
from converter.model.messages import (
    Audience,
    Message,
    Text,
    addressing,
    all_of,
    labelled,
    one_of,
    quoted,
    sentences,
    series,
    with_commas,
)
from converter.model.names import HEAD, TAIL, clean_key
from converter.model.suggestions import Suggestion
from converter.report.terminal import table
from converter.spec import notice_types
from converter.spec.codes import codes
from converter.spec.files import nearest
from converter.spec.keys import KEYS, Key, known_key
from converter.spec.notice_types import (
    ALL_TYPES,
    COVERED_TYPES,
    SECTIONS,
    Condition,
    NoticeType,
    SectionSpec,
    covered_types,
)
from converter.spec.tables import raster_name

_LEGEND = Message(
    "X mandatory, + mandatory under a condition, O optional, C mandatory if used in coordination, - not to be given."
)
_WIDTH = 100


class ReferenceTable(NamedTuple):
    headers: list[Text]
    rows: list[list[Text]]


class BulletList(NamedTuple):
    lines: list[Text]


Block = Text | ReferenceTable | BulletList  # a text is a paragraph


def explain(topic: str | None) -> str:
    """What is known of a notice type, a section, a key or a finding code. Without a topic, a list of them."""
    blocks = _list_topics() if topic is None else _explain_topic(topic)
    return "\n\n".join(map(_as_text, blocks))


def _list_topics() -> list[Block]:
    return [
        ReferenceTable([Message("Type"), Message("Notice")], [[spec.name, spec.about] for spec in covered_types()]),
        Message("Keys: {keys}.", keys=with_commas(KEYS)),
        Message("Findings: {codes}.", codes=with_commas(codes())),
    ]


def _explain_topic(topic: str) -> list[Block]:
    name = topic.strip("<>").upper()
    if spec := notice_types.notice_type(name) or SECTIONS.get(name):
        return [labelled(spec.name, spec.about), *_explain_section(spec)]
    if name in ALL_TYPES:
        return [*_explain_other_type(name), codes()["unchecked-type"].about]
    if key := known_key(clean_key(topic)):
        return list(_explain_key(key))
    if code := codes().get(topic.lower()):
        return [_with_remark(topic.lower(), SEVERITY_NAMES[code.severity]), code.about, _source(code.source)]
    problem = Message("{topic} is no notice type, key or finding code", topic=quoted(topic))
    if likely := nearest(topic.lower(), [*KEYS, *codes()]) or nearest(name, [*COVERED_TYPES, *SECTIONS]):
        raise EnoticeError(sentences(problem, Message("did you mean {likely}?", likely=likely)))
    raise EnoticeError(sentences(problem, Suggestion("`enotice explain` lists them")))


def _explain_other_type(name: str) -> list[Text]:
    if known := notice_types.other_type(name):
        return [labelled(name, known.says), _source(known.source)]
    return [Message("{type} is not one of {types}.", type=name, types=all_of(COVERED_TYPES))]


def _explain_section(spec: SectionSpec) -> Iterator[Block]:
    standing = _source(spec.source)
    if spec.provisional:
        standing = Message("Known only from programs in use, so departing from this is a warning.")
    yield series(Message("{first} {second}"), [standing, _LEGEND])
    articles: list[int | None] = [*spec.articles] or [None]
    headers = [Message("Art. {article}", article=article) for article in spec.articles] or [Message("Presence")]
    rows = [
        [_name(member), *(_presence(spec, member, article) for article in articles), _allowed(member)]
        for member in spec.members().values()
    ]
    yield ReferenceTable([Message("Key"), *headers, Message("Allowed")], rows)
    if spec.conditions:
        yield BulletList([_rule(condition, spec.name) for condition in spec.conditions])


def _explain_key(key: Key) -> Iterator[Block]:
    yield labelled(_name(key), key.about)
    homes = [(spec.name, spec) for spec in (SECTIONS[HEAD], SECTIONS[TAIL], *covered_types())]
    homes += [(f"{spec.name} <{part.name}>", part) for spec in covered_types() for part in spec.sections.values()]
    rows: list[list[Text]] = []
    for home, spec in homes:
        if limits := spec.keys.get(key.name):
            rows.append([home, _presence_by_article(spec, limits), _allowed(limits), limits.source])
    if rows:
        yield ReferenceTable([Message("In"), Message("Presence"), Message("Allowed"), Message("Source")], rows)
        yield _LEGEND
    conditions = notice_types.conditions_with_types().items()
    if rules := [_rule(condition, one_of(types)) for condition, types in conditions if key.name in condition.names()]:
        yield BulletList(rules)


def _name(member: Key | SectionSpec) -> Text:
    if isinstance(member, SectionSpec):
        return f"<{member.name}>"
    return one_of([member.name, member.also]) if member.also else member.name


def _presence(spec: SectionSpec, member: Key | SectionSpec, article: int | None) -> Text:
    """The presence as the circular gives it, even where a condition waives it."""
    return Message("X (see below)") if member.waived else spec.presence_of(member, article)


def _presence_by_article(spec: SectionSpec, key: Key) -> Text:
    if not spec.articles:
        return spec.presence_of(key, None)
    return with_commas(
        Message("Art. {article} {presence}", article=article, presence=_presence(spec, key, article))
        for article in spec.articles
    )


def _allowed(member: Key | SectionSpec) -> Text:
    if isinstance(member, Key):
        raster = Message("on the {raster} raster", raster=raster_name(member.raster)) if member.raster else ""
        return with_commas([member.allowed(), raster, Message("may repeat") if member.repeats else ""])
    parts = [
        labelled(Message("{key} at 36 azimuths", key=name) if member.table else name, _allowed(key))
        for name, key in member.keys.items()
    ]
    return sentences(*parts, Message("the section repeats") if member.repeats else "")


def _rule(condition: Condition, subject: Text) -> Text:
    severity = "" if condition.severity == "error" else SEVERITY_NAMES[condition.severity]
    return _with_remark(condition.sentence(subject), sentences(severity, condition.source))


def _with_remark(text: Text, remark: Text) -> Text:
    return Message("{text} ({remark})", text=text, remark=remark) if remark else text


def _source(source: Text) -> Message:
    return Message("Source: {source}.", source=source)


def _as_text(block: Block) -> str:
    if isinstance(block, ReferenceTable):
        headers, *rows = (list(map(str, row)) for row in (block.headers, *block.rows))
        return "\n".join(line[0][0] for line in table(headers, rows))
    if isinstance(block, BulletList):
        return "\n".join(
            textwrap.fill(str(line), _WIDTH, initial_indent="- ", subsequent_indent="  ") for line in block.lines
        )
    return textwrap.fill(str(block), _WIDTH, break_on_hyphens=False)


@addressing(Audience())
def types_page() -> str:  # not a message: the manual is always in English
    blocks: list[Block] = ["# Notice types", "Generated from the data that `enotice explain` and the validator use."]
    for spec in (SECTIONS[HEAD], *covered_types(), SECTIONS[TAIL]):
        about = f"{spec.about}." if isinstance(spec, NoticeType) else spec.about  # a title has no full stop
        blocks += [f"## {spec.name}", about, *_explain_section(spec)]
    rows = [[_name(key), key.kind, key.unit, key.about] for key in KEYS.values()]
    return _as_page([*blocks, "## Keys", ReferenceTable(["Key", "Kind", "Unit", "Meaning"], rows)])


@addressing(Audience())
def findings_page() -> str:  # not a message: the manual is always in English
    rows = [[f"`{name}`", code.severity, code.about, code.source] for name, code in codes().items()]
    intro = (
        "Generated from the data that `enotice explain` and the validator use. The codes are stable across releases."
    )
    return _as_page(["# Finding codes", intro, ReferenceTable(["Code", "Severity", "Meaning", "Source"], rows)])


def _as_page(blocks: list[Block]) -> str:
    return "\n\n".join(map(_as_markdown, blocks)) + "\n"


def _as_markdown(block: Block) -> str:
    if isinstance(block, ReferenceTable):
        rows: list[Sequence[Text]] = [block.headers, ["---"] * len(block.headers), *block.rows]
        return "\n".join(f"| {' | '.join(map(str, row))} |".replace("<", "&lt;") for row in rows)
    if isinstance(block, BulletList):
        return "\n".join(f"- {line}" for line in block.lines)
    return str(block)
