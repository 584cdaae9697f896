"""Taking in what is dropped or chosen, and putting each file to its use.

A drop is one request: a line of JSON with the name and the size of each file, and then the bytes of them all.
"""

import json
from collections import deque
from pathlib import Path
from typing import IO, Self

from converter.formats.common.context import ReadOptions
from converter.formats.sheets.map_file import read_map_text
from converter.jobs.drop_uses import DropUses, find_uses, is_batch, only_map
from converter.jobs.drops import MAX_BYTES, MAX_FILES, TOO_MUCH, Drop, remove_folder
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
        if role == "terrain":
            return _put_to_use(session, drop, DropUses(drop.files, [], []), request)
        uses = find_uses(drop, session.terrain_choice.dropped_files())
        is_too_large = any(file.stat().st_size > MAX_UPLOAD for file in uses.to_open)
        if uses.to_open and (role == "convert" or (not role and (is_too_large or is_batch(drop, uses)))):
            return _start_batch(session, drop, uses)
        if role in ("second", "history") and drop.refused:  # a history must not be cut short
            raise EnoticeError(*_refusals(drop))
        return _put_to_use(session, drop, uses, request)
    finally:
        if session.batch is batch_before:
            remove_folder(drop.folder)


def _refusals(drop: Drop) -> list[Text]:
    return [labelled(each.file, each.reason) for each in drop.refused]


def _start_batch(session: Session, drop: Drop, uses: DropUses) -> Json:
    maps = list(filter(drop.is_loose, uses.maps))  # one that lies in an archive may be for any of its lists
    map_text = _read_map(maps)
    drop.forget(maps)
    reading = ReadOptions(map_file=MAP_NAME if map_text else None, map_text=map_text)
    return batch.convert(session, DroppedTree(drop, reading))


def _put_to_use(session: Session, drop: Drop, uses: DropUses, request: Json) -> Json:
    answer, map_text, uploads = Json(), _read_map(uses.maps), list(map(read_upload, uses.to_open))
    if uses.terrain:
        try:
            answer["status"] = str(_add_terrain(session, drop, uses.terrain))
        except EnoticeError as error:  # the other files can be opened all the same
            for line in error.lines:
                drop.refuse("", line)
    has_shapes = request.get("role") == "outlines"
    answer["opened"] = [session.open(upload, None, map_text, has_shapes=has_shapes).id for upload in uploads]
    if map_text is not None and not uploads:
        answer |= use_map(session, request, map_text)
    return answer | {"problems": list(map(visible, _refusals(drop)))}


def _add_terrain(session: Session, drop: Drop, files: list[Path]) -> Text:
    session.use_terrain(session.terrain_choice.with_files(drop, files, session.folder.new_folder()))
    count = len(session.terrain_choice.file_names())
    return Plural("The terrain has {count:,} elevation file.", "The terrain has {count:,} elevation files.", count)


def _read_map(maps: list[Path]) -> str | None:
    file = only_map(maps)
    return read_map_text(read_upload(file).data) if file else None
