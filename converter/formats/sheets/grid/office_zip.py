"""The parts of an .xlsx or .xlsb file, found by their relations as Excel finds them."""

import posixpath
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import IO, NamedTuple
from urllib.parse import unquote

from lxml import etree

from converter.formats.sheets.grid.cells import Sheet
from converter.model.errors import ReadError
from converter.model.messages import Message, quoted

_WITHOUT_CELLS = ("chartsheet", "dialogsheet")
_MACRO_SHEETS = ("xlMacrosheet", "xlIntlMacrosheet")


class Relation(NamedTuple):
    kind: str  # the last word of its type, which is the same in Strict files
    part: str


class SheetEntry(NamedTuple):
    """A sheet as the workbook lists it."""

    name: str
    relation_id: str
    is_hidden: bool


class Package:
    """The parts of a workbook, whose names count in any letter case."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {_normalize(name): name for name in archive.namelist()}

    def __contains__(self, name: str) -> bool:
        return _normalize(name) in self._names

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self._names[_normalize(name)])

    def read(self, name: str) -> bytes:
        """Gives the content of a part, or nothing if it is not there."""
        return self._archive.read(self._names[_normalize(name)]) if name in self else b""

    def read_xml(self, name: str) -> etree._Element:
        return etree.fromstring(self.read(name) or b"<none/>", etree.XMLParser(resolve_entities=False, huge_tree=True))

    @cached_property
    def workbook_part(self) -> str:
        """The name of the part that lists the sheets."""
        named = [each.part for each in self._read_relations("").values() if each.kind == "officeDocument"]
        for part in (*named, "xl/workbook.xml", "xl/workbook.bin"):
            if part in self:
                return part
        raise ReadError(Message("the workbook is damaged: its list of sheets is missing"))

    def shared_part(self, kind: str) -> str:
        """Gives the name of the workbook's "styles" or "sharedStrings", which some programs leave unrelated."""
        for relation in self._workbook_relations.values():
            if relation.kind == kind and relation.part in self:
                return relation.part
        extension = posixpath.splitext(self.workbook_part)[1]
        return posixpath.join(posixpath.dirname(self.workbook_part), kind + extension)

    def read_sheets(self, entries: Iterable[SheetEntry], read: Callable[[SheetEntry, str], Sheet]) -> Iterator[Sheet]:
        """Calls `read` with each worksheet and the name of its part, and accounts for the sheets of other kinds."""
        parts_read = set()
        for entry in entries:
            if entry.is_hidden and not entry.relation_id:  # Excel lists an old module of macros in this way
                continue
            kind, part = self._workbook_relations.get(entry.relation_id, Relation("worksheet", ""))
            if kind in _WITHOUT_CELLS:
                continue
            if kind in _MACRO_SHEETS:
                yield Sheet(entry.name, [], unread_kind=Message("a macro sheet"))
            elif kind != "worksheet":
                names = {"sheet": quoted(entry.name), "kind": quoted(kind)}
                raise ReadError(Message("the sheet {sheet} is of the kind {kind}, which is not understood", **names))
            elif part not in self or _normalize(part) in parts_read:
                raise missing_sheet(entry.name)
            else:
                parts_read.add(_normalize(part))
                yield read(entry, part)

    @cached_property
    def _workbook_relations(self) -> dict[str, Relation]:
        return self._read_relations(self.workbook_part)

    def _read_relations(self, part: str) -> dict[str, Relation]:
        folder, name = posixpath.split(part)
        relations = {}
        for each in self.read_xml(posixpath.join(folder, "_rels", f"{name}.rels")).iterfind("{*}Relationship"):
            target = posixpath.normpath(posixpath.join("/", folder, each.get("Target", "").replace("\\", "/")))
            relations[each.get("Id", "")] = Relation(each.get("Type", "").rpartition("/")[2], target.lstrip("/"))
        return relations


def missing_sheet(name: str) -> ReadError:
    return ReadError(Message("the workbook is damaged: the content of its sheet {sheet} is missing", sheet=name))


def _normalize(name: str) -> str:
    return unquote(name).lower().replace("\\", "/").lstrip("/")
