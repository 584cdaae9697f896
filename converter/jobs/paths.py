"""Questions about a path that must have an answer even where the path cannot be read."""

import os
import stat
from pathlib import Path

PathName = str | os.PathLike[str]


def _status(path: PathName) -> os.stat_result | None:
    try:
        return (path if isinstance(path, Path) else Path(path)).stat()
    except (OSError, ValueError):
        return None


def is_folder(path: PathName) -> bool:
    return bool((status := _status(path)) and stat.S_ISDIR(status.st_mode))


def is_file(path: PathName) -> bool:
    return bool((status := _status(path)) and stat.S_ISREG(status.st_mode))


def is_pipe_or_device(path: PathName) -> bool:
    return bool((status := _status(path)) and not stat.S_ISREG(status.st_mode) and not stat.S_ISDIR(status.st_mode))


def size_of(path: PathName) -> int:
    return status.st_size if (status := _status(path)) and stat.S_ISREG(status.st_mode) else 0


def absolute(path: PathName) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - resolve() would follow links


def file_identity(path: PathName) -> object:
    """Equal for two names of one file, be they links or differ in letter case."""
    status = _status(path)
    if status is None:
        return os.path.normcase(os.path.abspath(path))  # noqa: PTH100 - as in `absolute`
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))
