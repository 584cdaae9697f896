"""Input as bytes that can be read more than once, and as decoded text."""

import codecs
import errno
import io
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from converter.formats.encodings.character_sets import codec
from converter.model.errors import ReadError, cause_of
from converter.model.messages import Message, Text

Input = str | os.PathLike[str] | bytes | IO[bytes]
STANDARD_INPUT = "-"
CHUNK = 1 << 18


def ignore_progress(_: float) -> None:
    pass


@dataclass(eq=False, repr=False)
class Source:
    """An open input. It is seekable, because a file's encoding is known only once all of it has been seen."""

    name: str
    file: IO[bytes]
    on_progress: Callable[[float], None] = ignore_progress  # is given the fraction that a reader has consumed
    folder: Path | None = None  # that it lies in, if it is a file
    joinable: frozenset[str] = frozenset()  # the files there that a map may join, even if that map is in no file

    def size(self) -> int:
        return self.file.seek(0, io.SEEK_END)

    def read_at(self, offset: int, length: int) -> bytes:
        self.file.seek(offset)
        return self.file.read(length)

    def chunks(self, start: int = 0, *, tracked: bool = False) -> Iterator[bytes]:
        """Reads the file from an offset on. With `tracked`, that counts as the job's progress."""
        size = self.size()
        while chunk := self.read_at(start, CHUNK):
            start += len(chunk)
            yield chunk
            if tracked:
                self.on_progress(start / size)

    def text(self, encoding: str, start: int = 0, *, tracked: bool = False) -> Iterator[str]:
        """Decoded chunks, none of which ends between a CR and its LF."""
        decoder = codecs.getincrementaldecoder(codec(encoding))()
        held = ""
        for chunk in self.chunks(start, tracked=tracked):
            text = held + decoder.decode(chunk)
            text, held = (text[:-1], "\r") if text.endswith("\r") else (text, "")
            if text:
                yield text
        if rest := held + decoder.decode(b"", final=True):
            yield rest


class TextWindow:
    """A view that slides over decoded text: `text[position:]` is read but not yet consumed."""

    def __init__(self, chunks: Iterator[str]) -> None:
        self._chunks = chunks
        self.text = ""
        self.position = 0
        self.at_end = False

    @property
    def ahead(self) -> int:
        return len(self.text) - self.position

    def fill(self, wanted: int) -> None:
        """Reads on until so many characters are ahead, or all that are left."""
        have = self.ahead
        if have >= wanted or self.at_end:
            return
        pieces = [self.text[self.position :]]
        while have < wanted and not self.at_end:
            pieces.append(next(self._chunks, ""))
            have += len(pieces[-1])
            self.at_end = not pieces[-1]
        self.text, self.position = "".join(pieces), 0

    def widen(self) -> None:
        self.fill(self.ahead + max(self.ahead // 2, CHUNK))


@contextmanager
def open_source(given: Input, on_progress: Callable[[float], None] = ignore_progress) -> Iterator[Source]:
    """Opens a path, bytes or a stream. What cannot seek, such as a pipe, is copied to a temporary file."""
    if isinstance(given, bytes):
        yield Source("<bytes>", io.BytesIO(given))
    elif not isinstance(given, str | os.PathLike):
        with _spool(given) as copy:
            yield Source(str(getattr(given, "name", "<stream>")), copy)
    elif given == STANDARD_INPUT:
        with _spool(sys.stdin.buffer) as copy:
            yield Source("<stdin>", copy)
    else:
        name = expand_home(os.fspath(given))
        with _open_file(name) as file:
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode):
                # Telling the format and the encoding takes dozens of reads, which a small file has quicker from memory.
                content = io.BytesIO(file.read()) if status.st_size <= CHUNK else file
                yield Source(name, content, on_progress, Path(name).parent)
            else:
                with _spool(file) as copy:
                    yield Source(name, copy)


def expand_home(name: str) -> str:
    """Expands ~, which Windows' shells leave to us. Office's files begin with ~$, so only a bare one counts."""
    return str(Path.home()) + name[1:] if name[:2] in ("~", "~/", f"~{os.sep}") else name


def _open_file(name: str) -> IO[bytes]:
    try:
        return Path(name).open("rb")
    except OSError as error:
        reason = _explain_failure(name, error)
        raise ReadError(Message("{file}: cannot be read: {reason}", file=name, reason=reason)) from error


def _explain_failure(name: str, error: OSError) -> Text:
    if error.errno == errno.ELOOP:
        return Message("it is a link that leads back to itself")
    try:
        os.scandir(name).close()
    except PermissionError as refusal:
        return cause_of(refusal)
    except OSError:
        return cause_of(error)
    return Message("it is a folder")


@contextmanager
def _spool(pipe: IO[bytes]) -> Iterator[IO[bytes]]:
    import tempfile

    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(pipe, copy)
        yield copy
