"""Reading the files in `data/`, and refusing by name whatever in them is not understood."""

import csv
import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from converter.model.errors import EnoticeError
from converter.model.messages import Message, Text, labelled, one_of, quoted
from converter.spec.nearest import nearest

DATA = Path(__file__).parent / "data"

_TOML_TYPES = {
    str: Message("text"),
    int: Message("a whole number"),
    bool: Message("true or false"),
    list: Message("a list"),
    dict: Message("a table"),
}


class BadDataFile(EnoticeError):
    """`where` is the file's name, followed by the entry."""

    @classmethod
    def at(cls, where: str, problem: Text) -> "BadDataFile":
        return cls(labelled(f"spec/data/{where}", problem))


def load_toml(name: str) -> dict[str, Any]:
    try:
        return tomllib.loads((DATA / name).read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise BadDataFile.at(name, Message("not valid TOML: {cause}", cause=str(error))) from error


def load_csv(name: str) -> list[dict[str, str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def check_members(where: str, entry: object, types: Mapping[str, type], required: Iterable[str] = ()) -> None:
    """Refuse a table unless it has the required members, and only members of the given names and types."""
    if not isinstance(entry, dict):
        raise BadDataFile.at(where, Message("it must be a table"))
    check_among(where, entry, types)
    for name, value in entry.items():
        if type(value) is not types[name]:
            raise BadDataFile.at(where, Message("{name} must be {form}", name=name, form=_TOML_TYPES[types[name]]))
    for name in required:
        if name not in entry:
            raise BadDataFile.at(where, Message("{name} is missing", name=name))


def check_among(where: str, names: Iterable[object], known: Collection[str]) -> None:
    """Refuse the first name that is not a known one."""
    for name in map(str, names):
        if name in known:
            continue
        if likely := nearest(name, known):
            problem = Message("{name} is not known here; did you mean {likely}?", name=quoted(name), likely=likely)
        else:
            problem = Message("{name} is not one of {known}", name=quoted(name), known=one_of(known))
        raise BadDataFile.at(where, problem)
