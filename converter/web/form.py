"""The form of one notice, or of HEAD or TAIL, as the spec describes it. Every line of the section has a field."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from converter.jobs.editing.workspace import Page, children, line_spot
from converter.model.kinds import SYMBOLS, is_number
from converter.model.names import AZIMUTHS, NOTICE, table_keys
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import identifier
from converter.spec.keys import Key, dictionary_name, known_key
from converter.spec.notice_types import COVERED_TYPES, SECTIONS, SectionSpec, notice_type
from converter.spec.skeleton import need_of, offered_keys
from converter.web.markup import rendered
from converter.web.overview import Overview


@dataclass
class Field:
    spot: FieldAddress
    value: str = ""
    key: Key | None = None  # None for one that the spec does not offer here
    need: str = ""
    choices: tuple[str, ...] = ()
    about: str = ""
    findings: list[dict[str, Any]] = field(default_factory=list)

    @property
    def is_symbol(self) -> bool:
        return bool(self.key and self.key.kind in SYMBOLS)


@dataclass
class Group:
    spot: FieldAddress
    title: str
    kind: Literal["fields", "table", "points", "point"]
    fields: list[Field]
    about: str = ""
    need: str = ""
    is_there: bool = True
    cells: list[Field] = field(default_factory=list)  # a table's 36, or a point's two
    groups: list["Group"] = field(default_factory=list)
    drawing: str = ""  # JSON for the script
    findings: list[dict[str, Any]] = field(default_factory=list)

    def everything(self) -> Iterator["Group | Field"]:
        yield self
        yield from (*self.fields, *self.cells)
        for group in self.groups:
            yield from group.everything()


def form(overview: Overview, page: Page) -> str:
    section, spot = page.section, FieldAddress(page.id)
    spec = notice_type(section.get("t_notice_type")) if section.name == NOTICE else SECTIONS.get(section.name)
    article = spec.article_of(section.get("t_fragment")) if spec else None
    top = Group(spot, section.name, "fields", _fields(section, spot, spec, article))
    top.groups = list(_parts(section, spot, spec, article))
    for group in top.groups:
        if group.kind == "points":
            group.drawing = json.dumps(overview.chart_of_page(page))
    _attach_findings(overview, page, top)
    return rendered(
        "form.html",
        top=top,
        number=overview.number_of(page),
        name=str(identifier(section) or ""),
        spec=spec,
        article=article,
        has_terrain=overview.workspace.terrain is not None,
        azimuths=AZIMUTHS,
    )


def _fields(section: Section, spot: FieldAddress, spec: SectionSpec | None, article: int | None) -> list[Field]:
    """Those of the spec in its order, then plain ones for all other lines."""
    lines = [Field(line_spot(section, spot, index), value) for index, value in enumerate(section.values)]
    fields = []
    for key in offered_keys(spec, article) if spec else ():
        own = [line for line in lines if line.spot.key in (key.name, key.usual_name)]
        if key.repeats or not own:
            own.append(Field(spot.at(key.usual_name, section.keys.count(key.usual_name))))
        for line in own:
            line.key, line.choices = key, _choices(key, spec)
        own[0].need, own[0].about = need_of(spec, key, article) if spec else "", key.about
        fields += own
    for line in lines:
        if line.key is None and (known := known_key(dictionary_name(line.spot.key or ""))):
            line.about = known.about
    return fields + [line for line in lines if line.key is None]


def _choices(key: Key, spec: SectionSpec | None) -> tuple[str, ...]:
    """The type and the article shape the form, but can themselves be changed."""
    if key.name == "t_notice_type":
        return tuple(COVERED_TYPES)
    return spec.keys[key.name].codes if spec else ()


def _parts(section: Section, spot: FieldAddress, spec: SectionSpec | None, article: int | None) -> Iterator[Group]:
    present = list(children(section, spot))
    for name, part in spec.sections.items() if spec else ():
        own = [(child, at) for child, at in present if child.name == name]
        need = need_of(spec, part, article) if spec else ""
        if part.repeats:
            points = [_with_cells(child, at, "point", list(part.keys)) for child, at in own]
            yield Group(spot.into(name, len(own)), name, "points", [], part.about, need, groups=points)
            continue
        for child, at in own or [(Section(name), spot.into(name))]:
            group = _table(child, at, part) if part.table else _plain(child, at, part)
            group.about, group.need, group.is_there = part.about, need, bool(own)
            yield group
    yield from (_plain(child, at) for child, at in present if not spec or child.name not in spec.sections)


def _plain(section: Section, spot: FieldAddress, spec: SectionSpec | None = None) -> Group:
    inner = list(_parts(section, spot, None, None))
    return Group(spot, section.name, "fields", _fields(section, spot, spec, None), groups=inner)


def _with_cells(section: Section, spot: FieldAddress, kind: Literal["table", "point"], keys: list[str]) -> Group:
    group = _plain(section, spot)
    group.kind, group.cells = kind, [Field(spot.at(key), section.get(key, "")) for key in keys]
    group.fields = [each for each in group.fields if each.spot.key not in keys or each.spot.nth]
    return group


def _table(section: Section, spot: FieldAddress, spec: SectionSpec) -> Group:
    (key,) = spec.keys.values()
    group = _with_cells(section, spot, "table", list(table_keys(key.name)))
    for cell in group.cells:
        cell.key = key
    plotted = {str(at): cell.value for at, cell in zip(AZIMUTHS, group.cells, strict=True) if is_number(cell.value)}
    plot = {"name": section.name, "azimuths": " ".join(plotted), "values": " ".join(plotted.values())}
    group.drawing = json.dumps(plot if plotted else None)
    return group


def _attach_findings(overview: Overview, page: Page, top: Group) -> None:
    homes = {each.spot: each for each in top.everything()}
    for number, each in enumerate(overview.workspace.findings):
        if isinstance(each.place, FieldAddress) and each.place.page == page.id:
            found = overview.located(number)
            home = next(homes[spot] for spot in found.spots if spot in homes)
            home.findings.append({"finding": found.finding, "buttons": overview.buttons(number, found)})
