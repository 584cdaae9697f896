"""The form of one notice, or of HEAD or TAIL, as the spec describes it. Every line of the section has a field."""

import json
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from typing import Literal

from converter.jobs.editing.following import calculated
from converter.jobs.editing.state import Block, line_address, subsections
from converter.model.finding import Finding
from converter.model.kinds import SYMBOLS, is_number
from converter.model.messages import Text
from converter.model.names import AZIMUTHS, NOTICE, table_keys
from converter.model.places import FieldAddress
from converter.model.section import Section
from converter.model.tree import identifier
from converter.report.html.content import make_chart, make_mark, make_plot
from converter.spec.keys import GROUPS, Key, dictionary_name, known_key
from converter.spec.notice_types import SECTIONS, SectionSpec, covered_types, notice_type
from converter.spec.skeleton import OPTIONAL, need_of, offered_keys
from converter.spec.tables import Channel, channels
from converter.web.findings import addresses_of
from converter.web.markup import render, serialise
from converter.web.overview import Overview


@dataclass
class FormItem:
    """What a field and a section of the form have in common."""

    address: FieldAddress
    _: KW_ONLY
    label: Text = ""
    group: str = ""  # empty for one that the spec does not offer here
    about: Text = ""
    is_to_fill_in: bool = False
    is_required: bool = False
    need: Text = ""  # when it must be given, unless it always must
    findings: list[tuple[Finding, list[str]]] = field(default_factory=list)  # each with its buttons

    def explain(self, member: Key | SectionSpec, spec: SectionSpec, article: int | None) -> None:
        """Take over what the spec says of one of its keys or sections."""
        self.about, self.is_required = member.about, spec.presence_of(member, article) == "X"
        self.label, self.group = member.label, member.group
        self.need = "" if self.is_required else need_of(spec, member, article)


@dataclass
class FormField(FormItem):
    value: str = ""
    key: Key | None = None  # None for one that the spec does not offer here
    choices: dict[str, Text] = field(default_factory=dict)  # the codes, with what each means

    @property
    def channels(self) -> list[Channel]:
        return [each for each in channels(self.key.raster) if self.key.in_range(each.mhz)] if self.key else []

    @property
    def channel(self) -> Channel | None:
        """The one that its value lies on."""
        return next((each for each in self.channels if is_number(self.value) and each.mhz == Decimal(self.value)), None)

    @property
    def is_symbol(self) -> bool:
        return bool(self.key and self.key.kind in SYMBOLS)


@dataclass
class FormSection(FormItem):
    title: str
    kind: Literal["fields", "table", "points", "point"]
    fields: list[FormField]
    sections: list["FormSection"]
    is_in_file: bool = True
    cells: list[FormField] = field(default_factory=list)  # a table's 36, or a point's two
    drawing: str = "null"  # JSON for the script

    def walk(self) -> Iterator[FormItem]:
        yield from (self, *self.fields, *self.cells)
        for section in self.sections:
            yield from section.walk()


def render_form(overview: Overview, block: Block) -> str:
    section, view = block.section, overview.notices.get(block)
    spec = notice_type(section.get("t_notice_type")) if section.name == NOTICE else SECTIONS.get(section.name)
    article = spec.article_of(section.get("t_fragment")) if spec else None
    top = _make_section(section, FieldAddress(block.id), spec, article)
    for inner in top.sections:
        if inner.kind == "points" and view:
            inner.drawing = json.dumps(make_chart([make_mark(view, block.id, "clean")]))
    _attach_findings(overview, top)
    return render(
        "form.html",
        top=top,
        number=view.number if view else None,
        name=str(identifier(section) or ""),
        spec=spec,
        article=article,
        groups=GROUPS,
        has_terrain=overview.workspace.terrain is not None,
        calculated=calculated(block),
        azimuths=AZIMUTHS,
    )


def _make_section(
    section: Section, address: FieldAddress, spec: SectionSpec | None = None, article: int | None = None
) -> FormSection:
    """The fields and sub-sections of the spec in its order, and then plain ones for all else that is there."""
    lines = [FormField(line_address(section, address, index), value) for index, value in enumerate(section.values)]
    fields = list(_offer_fields(lines, address, spec, article)) if spec else []
    for line in lines:
        if line.key is None:
            known = known_key(dictionary_name(line.address.key or ""))
            line.about = known.about if known else ""
            fields.append(line)
    sections = list(_offer_sections(section, address, spec, article)) if spec else []
    for child, inner in subsections(section, address):
        if not spec or child.name not in spec.sections:
            sections.append(_make_section(child, inner))
    return FormSection(address, section.name, "fields", fields, sections)


def _offer_fields(
    lines: list[FormField], address: FieldAddress, spec: SectionSpec, article: int | None
) -> Iterator[FormField]:
    """For each key of the spec, its lines, and an empty field where one more may be given."""
    for key in offered_keys(spec, article):
        own = [line for line in lines if line.address.key in (key.name, key.usual_name)]
        if key.repeats or not own:
            count = sum(line.address.key == key.usual_name for line in own)
            own.append(FormField(address.with_key(key.usual_name, count)))
        for line in own:
            # The type and the article shape the form, but can themselves be changed.
            line.key, line.choices = key, choices_of(spec.keys[key.name])
            line.label, line.group = key.label, key.group
        own[0].explain(key, spec, article)
        if own[0].need == OPTIONAL:  # too common to be worth saying
            own[0].need = ""
        yield from own


def choices_of(key: Key) -> dict[str, Text]:
    if key.name == "t_notice_type":
        return {spec.name: spec.about for spec in covered_types()}
    return {code: key.means.get(code, "") for code in key.codes}


def _offer_sections(
    section: Section, address: FieldAddress, spec: SectionSpec, article: int | None
) -> Iterator[FormSection]:
    """For each sub-section of the spec, those that are there, or else an empty one. Points are shown together."""
    for name, inner_spec in spec.sections.items():
        own = [(child, inner) for child, inner in subsections(section, address) if child.name == name]
        if inner_spec.repeats:
            points = [_make_cells(child, inner, "point", list(inner_spec.keys)) for child, inner in own]
            offered = [FormSection(address.of_subsection(name, len(own)), name, "points", [], points)]
        else:
            make = _make_table if inner_spec.table else _make_section
            offered = [make(*each, inner_spec) for each in own or [(Section(name), address.of_subsection(name))]]
        for each in offered:
            each.explain(inner_spec, spec, article)
            each.is_in_file = bool(own)
        yield from offered


def _make_cells(
    section: Section, address: FieldAddress, kind: Literal["table", "point"], keys: list[str]
) -> FormSection:
    """A section whose `keys` are shown side by side. Only its other lines get a row each."""
    shown = _make_section(section, address)
    shown.kind, shown.cells = kind, [FormField(address.with_key(key), section.get(key, "")) for key in keys]
    shown.fields = [each for each in shown.fields if each.address.key not in keys or each.address.nth]
    return shown


def _make_table(section: Section, address: FieldAddress, spec: SectionSpec) -> FormSection:
    (key,) = spec.keys.values()
    table = _make_cells(section, address, "table", list(table_keys(key.name)))
    for cell in table.cells:
        cell.key = key
    values = zip(AZIMUTHS, (cell.value for cell in table.cells), strict=True)
    if plotted := [(azimuth, value) for azimuth, value in values if is_number(value)]:
        table.drawing = json.dumps(make_plot(section.name, plotted))
    return table


def _attach_findings(overview: Overview, top: FormSection) -> None:
    items = {item.address: item for item in top.walk()}
    for found in (*overview.workspace.findings, *overview.workspace.remarks):
        if isinstance(found.place, FieldAddress) and found.place.block_id == top.address.block_id:
            item = next(items[address] for address in addresses_of(found) if address in items)
            buttons: list[str] = list(map(serialise, overview.findings.fix_buttons(found)))
            if overview.findings.is_to_fill_in(found) and item is not top and not buttons:
                item.is_to_fill_in = True
            else:
                item.findings.append((found, buttons))
