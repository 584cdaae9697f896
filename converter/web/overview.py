"""A file's summary, terrain, table and map, from the report's parts."""

from collections import Counter
from typing import Any

from lxml.builder import E
from lxml.etree import _Element as Element

from converter.geography.terrain.options import require_terrain_libraries
from converter.jobs.editing.following import HEIGHTS, lacks_heights
from converter.jobs.editing.state import Block
from converter.jobs.editing.workspace import Workspace
from converter.jobs.terrain_choice import TerrainChoice
from converter.model.errors import EnoticeError
from converter.model.messages import Message, Plural, Text, grouped, with_commas
from converter.model.names import NOTICE
from converter.report.html.content import Content, NoticeView, make_chart, make_mark, view_of
from converter.report.html.page import classes, notice_row, summary_cards
from converter.report.visible import visible
from converter.spec.notice_types import notice_type
from converter.web.findings import FindingList
from converter.web.markup import render, serialise


class Overview:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.notices: dict[Block, NoticeView] = {}
        self._rows_sent: dict[int, tuple[Block, Counter[str] | None, int]] = {}
        self._gather()

    def render(self, terrain: TerrainChoice, *, is_whole: bool) -> dict[str, Any]:
        """The present state. Unless it `is_whole`, it has only the rows that have changed since the last call."""
        if self.workspace.findings is not self._gathered_from:
            self._gather()
        workspace, content, to_fill_in = self.workspace, self._content, self.findings.to_fill_in
        rows = {
            block.id: (block, content.by_notice.get((view.file, view.number)), len(to_fill_in.get(block.id, ())))
            for block, view in self.notices.items()
        }
        changed = [block for block in self.notices if is_whole or self._rows_sent.get(block.id) != rows[block.id]]
        order = list(rows) if is_whole or list(rows) != list(self._rows_sent) else None
        self._rows_sent = rows
        unedited = set(workspace.opened.blocks)
        others = [block for block in workspace.state.blocks if block.section.name != NOTICE]
        return {
            "summary": serialise(self._summary()),
            "findings": serialise(self.findings.render()),
            "terrain": self._terrain(terrain),
            "rows": "".join(serialise(self._notice_row(block, block not in unedited)) for block in changed),
            "order": order,
            "keys": self._key_names(),
            "otherBlocks": [[block.id, visible(block.section.name[:30])] for block in others[:20]],
            "canUndo": bool(workspace.past),
            "canRedo": bool(workspace.future),
        }

    def chart(self) -> dict[str, Any] | None:
        return make_chart(make_mark(view, block.id, self._content.worst(view)) for block, view in self.notices.items())

    def _gather(self) -> None:
        name, self._gathered_from = self.workspace.name, self.workspace.findings
        blocks = (block for block in self.workspace.state.blocks if block.section.name == NOTICE)
        self.notices = {block: self.notices.get(block) or view_of(block.section, name) for block in blocks}
        for number, view in enumerate(self.notices.values(), 1):
            view.number = number
        self.findings = FindingList(self.workspace)
        self._content = Content({name: len(self.notices)}, list(self.notices.values()), limit=0)
        for each in self.findings.faults:
            self._content.add_finding(each)

    def _summary(self) -> Element:
        summary = summary_cards(self._content)
        if count := sum(map(len, self.findings.to_fill_in.values())):
            caption = Plural("to fill in", "to fill in", count)
            summary.insert(1, E.div(classes("card", "to-fill-in"), E.b(grouped(count)), f" {caption}"))
        return summary

    def _terrain(self, choice: TerrainChoice) -> str:
        workspace, refusal = self.workspace, list[Text]()
        without = [block for block in workspace.state.blocks if lacks_heights(block)]
        if without and not workspace.terrain:
            try:
                require_terrain_libraries()
            except EnoticeError as error:
                refusal = list(error.lines)
        return render(
            "terrain.html",
            choice=choice,
            files=choice.file_names(),
            without=len(without),
            can_calculate=workspace.terrain and any(HEIGHTS not in block.follows for block in without),
            tiles=with_commas(workspace.follower.tiles_needed(without)),
            refusal=refusal,
        )

    def _key_names(self) -> list[tuple[str, str]]:
        """What can be set or removed in many notices at once, each with its label."""
        specs = filter(None, map(notice_type, dict.fromkeys(view.cells["type"] for view in self.notices.values())))
        names: dict[str, Text] = {}
        for spec in specs:
            names |= {key.usual_name: key.label for key in spec.keys.values()}
            for name, part in spec.sections.items():
                inner = [] if part.table or part.repeats else [f"{name}.{key}" for key in part.keys]
                names |= dict.fromkeys([*inner, name], part.label)
        return [(name, str(label)) for name, label in names.items()]

    def _notice_row(self, block: Block, is_edited: bool) -> Element:
        row = notice_row(self.notices[block], block.id, self._content)
        row.set("data-block", str(block.id))
        row.set("data-values", visible(" ".join(block.section.values)))  # for the search
        if is_edited:
            row[1].append(E.span({"class": "tag"}, str(Message("edited"))))
        if count := len(self.findings.to_fill_in.get(block.id, ())):
            label = Plural("{count:,} to fill in", "{count:,} to fill in", count)
            row[-1].append(E.span(classes("tag", "to-fill-in"), str(label)))
        return row
