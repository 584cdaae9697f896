"""Writing so that nothing is lost: a target is either as it was, or complete."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from converter.model.errors import WriteError

Output = str | os.PathLike[str] | IO[bytes]
STANDARD_OUTPUT = "-"

_BUFFER = 1 << 20


@contextmanager
def open_output(target: Output) -> Iterator[IO[bytes]]:
    """What is written reaches the target only if the block ends without an exception."""
    if not isinstance(target, str | os.PathLike):
        with _spooled(target) as file:
            yield file
    elif Path(target).exists() and not Path(target).is_file() and not Path(target).is_dir():
        with Path(target).open("wb") as device, _spooled(device) as file:  # a pipe or NUL must not be replaced
            yield file
    else:
        with staged(Path(target)) as temporary, durable(temporary) as file:
            yield file


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """A name beside the target to write to, which is renamed when the block ends well."""
    if target.is_dir():
        raise WriteError(f"{target}: cannot be written: it is a folder")
    real = target.resolve()  # write through a symbolic link, not over it
    temporary = real.with_name(f".{real.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with suppress(FileNotFoundError):
            shutil.copymode(real, temporary)
        temporary.replace(real)
    except OSError as error:
        raise WriteError(f"{target}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def durable(path: Path) -> Iterator[IO[bytes]]:
    with path.open("x+b", buffering=_BUFFER) as file:
        yield file
        file.flush()
        os.fsync(file.fileno())  # or a power cut could leave the new name on an empty file


@contextmanager
def _spooled(stream: IO[bytes]) -> Iterator[IO[bytes]]:
    import tempfile

    with tempfile.SpooledTemporaryFile(max_size=_BUFFER * 4) as file:
        yield file
        file.seek(0)
        shutil.copyfileobj(file, stream)
        stream.flush()


def file_identity(path: str | os.PathLike[str]) -> object:
    """Equal for two names of one file, be they links or differ in letter case."""
    try:
        status = Path(path).stat()
    except OSError:
        return os.path.normcase(Path(path).absolute())
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(Path(path).resolve())


def require_apart(target: Output, inputs: Iterable[str | os.PathLike[str]], *, force: bool) -> None:
    if force or not isinstance(target, str | os.PathLike) or target == STANDARD_OUTPUT:
        return
    if file_identity(target) in map(file_identity, inputs):
        raise WriteError(f"{os.fspath(target)} is also an input; --force writes over it")
