"""How a file becomes notices: its encoding, a list's map, the repair of a broken file, and contours from outlines."""

from contextlib import suppress
from pathlib import PurePath

from converter.jobs.contours import make_contours
from converter.jobs.editing import commands
from converter.jobs.editing.mapping import ListMapping
from converter.jobs.editing.repair import Excerpt, FileLines
from converter.jobs.editing.state import State
from converter.jobs.editing.workspace import Workspace
from converter.model.errors import EnoticeError, NotANoticeFile
from converter.model.finding import Finding
from converter.model.messages import Message, Text, quoted
from converter.model.names import HEAD
from converter.model.places import FieldAddress
from converter.report.terminal import one_line
from converter.report.visible import visible
from converter.spec.notice_types import Role, notice_type, types_in_role
from converter.web.columns import change_mapping, render_columns
from converter.web.markup import render
from converter.web.session import Download, Json, OpenFile, Session


def show_reading(session: Session, file: OpenFile, _: Json) -> Json:
    if file.has_shapes:
        targets = [each for each in session.files.values() if each.overview]
        html = render("shapes.html", name=file.name, targets=targets, allotments=types_in_role(Role.ALLOTMENT))
        return {"shapes": html}
    lines: list[Text] = [] if file.upload else [Message("This file was begun here, so there is nothing to read.")]
    if file.mapping is None and file.upload and file.upload.is_sheet():
        with suppress(EnoticeError):  # it has no table, as its refusal says
            _begin_mapping(file, file.options.encoding, file.options.map_text or ("" if file.overview else None))
    if file.refusal and not (file.mapping and isinstance(file.refusal, NotANoticeFile)):
        lines += file.refusal.lines
        if len(file.errors) > 1:  # a single one is the refusal itself
            lines += map(one_line, file.errors)
    excerpt = _excerpt(file)
    return _show_map(file) | {
        "encoding": (file.mapping.encoding if file.mapping else file.options.encoding) or "",
        "refusal": list(map(visible, lines)),
        "excerpt": excerpt
        and {"firstLine": excerpt.first_line, "text": excerpt.text, "likelyLine": excerpt.likely_line},
    }


def _begin_mapping(file: OpenFile, encoding: str | None, text: str | None) -> None:
    """Unless the map names a type, it is that of the first notice, or else the first kind of assignment."""
    sections = (block.section for block in file.workspace.state.blocks) if file.overview else ()
    types = filter(None, (notice_type(section.get("t_notice_type")) for section in sections))
    if file.upload:
        file.mapping = ListMapping(file.upload, encoding, text, next(types, types_in_role(Role.ASSIGNMENT)[0]))


def _show_map(file: OpenFile) -> Json:
    return {"map": file.mapping.text, "columns": render_columns(file.mapping)} if file.mapping else {"map": None}


def _mapping_of(file: OpenFile) -> ListMapping:
    if file.mapping is None:
        raise EnoticeError(Message("only a station list has a map"))
    return file.mapping


def change_map(session: Session, file: OpenFile, request: Json) -> Json:
    mapping = _mapping_of(file)
    if request["name"] == "encoding":
        file.mapping = mapping.in_encoding(str(request["value"]).strip() or None)
    else:
        change_mapping(mapping, request)
    file.revision += 1
    return _show_map(file)


def download_map(session: Session, file: OpenFile, _: Json) -> Json:
    file.saved_map = _mapping_of(file).text
    download = Download(f"{PurePath(file.name).stem}.toml", file.saved_map.encode())
    return {"url": f"downloads/{session.offer(download)}"}


def use_map(session: Session, request: Json, text: str) -> Json:
    """Give a map that was dropped alone to the list that is shown."""
    file = session.files.get(int(request.get("file") or 0))
    if file is None or file.upload is None or not file.upload.is_sheet():
        raise EnoticeError(Message("A map is for a station list. Drop the two together."))
    file.has_shapes, file.refusal, file.saved_map = False, None, text
    file.revision += 1
    _begin_mapping(file, file.mapping.encoding if file.mapping else file.options.encoding, text)
    return {"hasNewMap": True}


def read_again(session: Session, file: OpenFile, request: Json) -> Json:
    if file.mapping:
        file.mapping.require_units()
    map_text = file.mapping.read_options().map_text if file.mapping else file.options.map_text
    session.read(file, str(request.get("encoding") or "").strip() or None, map_text)
    if file.mapping and isinstance(file.refusal, NotANoticeFile):
        raise file.refusal
    return {"isRead": file.refusal is None}


def _faulty_line(file: OpenFile) -> int | None:
    """The line of the first fault that leaves no tree; or of the last one, whose correction may have been wrong."""
    lines = (each.line for each in file.errors if each.code in ("broken-nesting", "bad-syntax"))
    return next(filter(None, lines), file.repaired_line)


def _excerpt(file: OpenFile) -> Excerpt | None:
    if file.upload and (line := _faulty_line(file)):
        with suppress(EnoticeError):
            return FileLines(file.upload, file.options.encoding).around(line)
    return None


def repair(session: Session, file: OpenFile, request: Json) -> Json:
    line = _faulty_line(file)
    if file.upload is None or line is None:
        raise EnoticeError(Message("this file has no lines to correct"))
    repaired = FileLines(file.upload, file.options.encoding).with_excerpt(line, str(request["text"]))
    if repaired != file.upload:
        file.upload, file.repaired_line, file.overview = repaired, line, None
    session.read(file, file.options.encoding, None)
    return {"isRead": file.refusal is None}


def add_contours(session: Session, file: OpenFile, request: Json) -> Json:
    """Make contours of a file of outlines, and put them into a new file or an open one. The outlines are closed."""
    first_id, remarks = str(request["firstId"]).strip(), list[Finding]()
    if file.upload is None or not (first_id.isascii() and first_id.isdigit()):
        raise EnoticeError(Message("{text} is not the number of a contour", text=quoted(first_id)))
    contours = make_contours(file.upload.source(), str(request["area"]).strip().upper(), int(first_id), remarks.append)
    for found in remarks:
        found.file = file.name

    def add(workspace: Workspace) -> State:
        return commands.add_contours(workspace, contours, remarks, notice_type(request["allotment"]))

    if request["target"]:
        target = session.file(int(request["target"]))
        target.workspace.advance(add(target.workspace))
        target.revision += 1
    else:
        target = session.begin(f"{file.name.rpartition('.')[0] or file.name}.txt", add)
        workspace = target.workspace
        workspace.saved = workspace.opened
        if administration := str(request["adm"]).strip():
            head = next(block for block in workspace.state.blocks if block.section.name == HEAD)
            workspace.advance(commands.set_value(workspace, FieldAddress(head.id, key="t_adm"), administration))
    del session.files[file.id]
    return {"file": target.id, "added": max(target.workspace.blocks)}
