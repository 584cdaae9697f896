"""Taking in what is dropped or chosen, and putting each file to its use.

A drop is one request: a line of JSON with the name and the size of each file, and then the bytes of them all.
"""

import json
from collections import deque
from pathlib import Path
from typing import IO, Self

from converter.formats.common.context import ReadOptions
from converter.formats.sheets.map_file import read_map_text
from converter.jobs.drops import MAX_BYTES, MAX_FILES, TOO_MUCH, Drop, find_terrain, remove_folder
from converter.jobs.editing.mapping import MAP_NAME
from converter.model.errors import EnoticeError, explain_error
from converter.model.messages import Message, Plural, Text, labelled
from converter.report.visible import visible
from converter.web import batch
from converter.web.reading import use_map
from converter.web.session import MAX_UPLOAD, DroppedTree, Json, Session, read_upload

_CUT_OFF = Message("the files did not arrive whole; drop them again")
_UNREADABLE = Message("the browser cannot read it; if it is open in another program, close it there")


class DropReceiver:
    """Writes the files of a drop as its bytes come. A fault is kept in `refusal`, and the rest is then passed over."""

    def __init__(self, folder: Path) -> None:
        self.drop = Drop(folder)
        self.refusal: list[Text] = []
        self._first_line: bytearray | None = bytearray()
        self._waiting: deque[tuple[str, int]] = deque()
        self._file: IO[bytes] | None = None
        self._bytes_left = 0  # of the file that is being written

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if self._file:
            self._file.close()
        if not self.refusal and (self._first_line is not None or self._bytes_left):
            self.refusal = [_CUT_OFF]
        if error_type or self.refusal:
            remove_folder(self.drop.folder)

    def feed(self, chunk: bytes) -> None:
        if self.refusal:
            return
        try:
            rest = memoryview(chunk if self._first_line is None else self._read_list(self._first_line, chunk))
            while rest:
                if not self._bytes_left:
                    raise EnoticeError(_CUT_OFF)
                part, rest = rest[: self._bytes_left], rest[self._bytes_left :]
                if self._file:
                    self._file.write(part)
                self._bytes_left -= len(part)
                self._go_on()
        except (LookupError, TypeError, ValueError):
            self.refusal = [_CUT_OFF]
        except Exception as error:
            self.refusal = explain_error(error)

    def _read_list(self, line: bytearray, chunk: bytes) -> bytes:
        """Give the bytes after the first line."""
        start, is_whole, rest = chunk.partition(b"\n")
        line += start
        if len(line) > MAX_UPLOAD:
            raise EnoticeError(TOO_MUCH)
        if is_whole:
            files, self._first_line = json.loads(line), None
            for name, size in files:
                if size is None:
                    self.drop.refuse(str(name), _UNREADABLE)
                else:
                    self._waiting.append((str(name), abs(int(size))))
            if len(files) > MAX_FILES or sum(size for _, size in self._waiting) > MAX_BYTES:
                raise EnoticeError(TOO_MUCH)
            self._go_on()
        return rest

    def _go_on(self) -> None:
        """If a file is complete, begin the next one that is not empty."""
        while not self._bytes_left and (self._file or self._waiting):
            if self._file:
                self._file.close()
                self._file = None
            if self._waiting:
                name, self._bytes_left = self._waiting.popleft()
                self._file = self.drop.create(name)


def take_drop(session: Session, receiver: DropReceiver, request: Json) -> Json:
    """The request's `role` is what the user has said that the files are for. Without one, the files show it."""
    if receiver.refusal:
        raise EnoticeError(*receiver.refusal)
    drop, role, batch_before = receiver.drop, request.get("role", ""), session.batch
    try:
        if not (drop.files or drop.refused):
            raise EnoticeError(Message("there is no file in what was dropped"))
        if role == "against":
            return batch.audit_against(session, drop)
        answer = _take_terrain(session, drop, drop.files if role == "terrain" else find_terrain(drop))
        map_text = _take_map(drop)
        files = [file for file in drop.files if file.parent == drop.folder]
        is_one_file = len(files) == len(drop.files) == 1 and files[0].stat().st_size <= MAX_UPLOAD
        if drop.files and (role == "convert" or (not role and not is_one_file)):
            reading = ReadOptions(map_file=MAP_NAME if map_text else None, map_text=map_text)
            return answer | batch.convert(session, DroppedTree(drop, reading))
        if role in ("second", "history") and drop.refused:  # a history must not be cut short
            raise EnoticeError(*_refusals(drop))
        uploads = list(map(read_upload, drop.files))
        has_shapes = role == "outlines"
        answer["opened"] = [session.open(upload, None, map_text, has_shapes=has_shapes).id for upload in uploads]
        if map_text is not None and not uploads:
            answer |= use_map(session, request, map_text)
        return answer | {"problems": list(map(visible, _refusals(drop)))}
    finally:
        if session.batch is batch_before:
            remove_folder(drop.folder)


def _refusals(drop: Drop) -> list[Text]:
    return [labelled(each.file, each.reason) for each in drop.refused]


def _take_terrain(session: Session, drop: Drop, files: list[Path]) -> Json:
    if not files:
        return {}
    choice = session.terrain_choice.with_files(drop, files, session.folder.new_folder())
    session.use_terrain(choice)
    drop.forget(files)
    count = len(choice.file_names())
    status = Plural("The terrain has {count:,} elevation file.", "The terrain has {count:,} elevation files.", count)
    return {"status": str(status)}


def _take_map(drop: Drop) -> str | None:
    maps = [file for file in drop.files if file.parent == drop.folder and file.suffix.lower() == ".toml"]
    if len(maps) > 1:
        raise EnoticeError(Message("drop only one map at a time"))
    text = read_map_text(read_upload(maps[0]).data) if maps else None
    drop.forget(maps)
    return text
