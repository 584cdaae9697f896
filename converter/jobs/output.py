"""Writing so that nothing is lost: a target is either as it was, or complete."""

import errno
import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple, Self

from converter.formats.encodings.source import expand_home
from converter.jobs.paths import PathName, file_identity, is_file, is_folder, is_pipe_or_device
from converter.model.errors import WriteError, cause_of
from converter.model.messages import Message, Text, sentences
from converter.model.suggestions import Suggestion

Output = PathName | IO[bytes]
STANDARD_OUTPUT = "-"

_BUFFER = 1 << 16
_HELD_IN_MEMORY = 1 << 22
_MAX_LINKS = 40
_IN_USE = Message("it is in use or protected; if it is open in Excel or another program, close it there")
_FOLDER_IS_READ_ONLY = Message("its folder is read-only; choose another")


@contextmanager
def open_output(target: Output, *, syncs_new_file: bool = True) -> Iterator[IO[bytes]]:
    """What is written reaches the target only if the block ends without an exception.

    A file that replaces another is always synced, so that a power cut cannot take both.
    """
    if not isinstance(target, str | os.PathLike):
        with _buffer_until_done(target) as file:
            yield file
        return
    path = Path(expand_home(os.fspath(target)))
    descriptor = _descriptor(path)
    if descriptor is not None or is_pipe_or_device(path):  # these must not be replaced, nor opened anew and emptied
        with _explain_os_errors(path):
            device = path.open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")
        with device, _buffer_until_done(device) as file:
            yield file
    else:
        with Staging() as staging, staging.open(path, syncs=syncs_new_file or is_file(path)) as file:
            yield file


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout stands for."""
    if os.name != "posix":
        return None
    for _ in range(_MAX_LINKS):
        if path.name.isdigit() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        try:
            path = path.parent / path.readlink()
        except OSError:
            break
    return None


class _StagedFile(NamedTuple):
    target: Path  # as the user named it
    real: Path
    temporary: Path
    earlier: Path  # keeps what the target held, until all the files are in place


class Staging:
    """Files are written beside their targets. When the block ends well, all of them are put in place, or none."""

    def __enter__(self) -> Self:
        self._files: list[_StagedFile] = []
        return self

    @contextmanager
    def open(self, target: Path, *, syncs: bool = True) -> Iterator[IO[bytes]]:
        with _explain_os_errors(target):
            real = Path(os.path.realpath(target))  # write through a symbolic link, not over it
            _require_writable(target, real)
            stem = f".{real.name[:100]}.{os.urandom(4).hex()}"
            self._files.append(
                _StagedFile(target, real, real.with_name(f"{stem}.tmp"), real.with_name(f"{stem}.old.tmp"))
            )
            real.parent.mkdir(parents=True, exist_ok=True)
            with self._files[-1].temporary.open("x+b", buffering=_BUFFER) as file:
                yield file
                file.flush()
                if syncs:
                    os.fsync(file.fileno())  # or a power cut could leave the new name on an empty file

    def __exit__(self, error_type: object, *_: object) -> None:
        try:
            if error_type is None:
                self._put_in_place()
        finally:
            for file in self._files:
                with suppress(OSError):
                    file.temporary.unlink()

    def _put_in_place(self) -> None:
        is_undoable = len(self._files) > 1  # a single file is replaced in one step
        try:
            for file in self._files:
                with _explain_os_errors(file.target, if_denied=_IN_USE):
                    _replace(file, is_undoable=is_undoable)
        except BaseException:
            if is_undoable:
                for file in self._files:
                    _undo(file)
            raise
        for file in self._files:
            with suppress(OSError):
                file.earlier.unlink()


def _require_writable(target: Path, real: Path) -> None:
    """Renaming would replace a read-only file without a word."""
    if is_folder(real):
        raise _write_error(target, Message("it is a folder"))
    with suppress(FileNotFoundError):
        if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(real, os.W_OK):
            raise _write_error(target, Message("it is read-only; allow writing to it, or choose another name"))


def _replace(file: _StagedFile, *, is_undoable: bool) -> None:
    with suppress(FileNotFoundError):
        shutil.copymode(file.real, file.temporary)
        if is_undoable:
            shutil.copy2(file.real, file.earlier)
    file.temporary.replace(file.real)


def _undo(file: _StagedFile) -> None:
    with suppress(OSError):  # at worst, the earlier file stays beside its target
        if file.temporary.exists():
            file.earlier.unlink()
        elif file.earlier.exists():
            file.earlier.replace(file.real)
        else:
            file.real.unlink()


@contextmanager
def _explain_os_errors(target: Path, if_denied: Message = _FOLDER_IS_READ_ONLY) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise _write_error(target, if_denied) from error
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise _write_error(target, Message("it is a link that leads back to itself")) from error
        raise _write_error(target, cause_of(error)) from error


def _write_error(target: Path, cause: Text) -> WriteError:
    return WriteError(Message("{file}: cannot be written: {cause}", file=target, cause=cause))


@contextmanager
def _buffer_until_done(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    import tempfile

    with tempfile.SpooledTemporaryFile(max_size=_HELD_IN_MEMORY) as file:
        yield file
        file.seek(0)
        shutil.copyfileobj(file, stream)
        stream.flush()


def require_apart(target: Output, inputs: Iterable[PathName | None], *, force: bool) -> None:
    """Refuse to write over one of the inputs."""
    if force or not isinstance(target, str | os.PathLike) or target == STANDARD_OUTPUT:
        return
    if file_identity(target) in map(file_identity, filter(None, inputs)):
        cause = Message("{file} is also an input", file=os.fspath(target))
        raise WriteError(sentences(cause, Suggestion("--force writes over it")))
