"""Reading the files in `data/`, and refusing by name whatever in them is not understood."""

import csv
import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from converter.model.errors import EnoticeError
from converter.model.messages import Message, Text, labelled, quoted, with_commas

DATA = Path(__file__).parent / "data"
TYPE_FILES = frozenset(path.stem for path in (DATA / "types").glob("*.toml"))

Forms = Mapping[str, type | tuple[str, ...]]  # for each member of a table, its type or the words that it may be
_MUST_BE = {
    str: Message("it must be text in quotation marks"),
    int: Message("it must be a whole number"),
    bool: Message("it must be true or false"),
    list: Message("it must be a list"),
    dict: Message("it must be a table"),
}


def refusal(where: str, problem: Text) -> EnoticeError:
    """`where` is the file's name, followed by the entry."""
    return EnoticeError(labelled(f"spec/data/{where}", problem))


def load_toml(name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_read(name))
    except tomllib.TOMLDecodeError as error:
        raise refusal(name, Message("not valid TOML: {cause}", cause=str(error))) from error


def load_csv(name: str, columns: list[str]) -> list[dict[str, str]]:
    lines = list(csv.reader(_read(name).splitlines()))
    if lines[:1] != [columns]:
        raise refusal(name, Message("the first line must be {header}", header=",".join(columns)))
    for number, cells in enumerate(lines, 1):
        if cells and len(cells) != len(columns):
            raise refusal(f"{name}:{number}", Message("the line must have one value for each column"))
    return [dict(zip(columns, cells, strict=True)) for cells in lines[1:] if cells]


def _read(name: str) -> str:
    try:
        return (DATA / name).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise refusal(name, Message("the file cannot be read: {cause}", cause=str(error))) from error


def check_members(where: str, entry: object, forms: Forms, required: Iterable[str] = ()) -> None:
    """Refuse a table unless it has the required members, and only members of the given names and forms."""
    if not isinstance(entry, dict):
        raise refusal(where, _MUST_BE[dict])
    check_among(where, entry, forms)
    for name, value in entry.items():
        form = forms[name]
        if isinstance(form, tuple):
            check_among(f"{where}, {name}", [value], form)
        elif type(value) is not form:
            raise refusal(where, labelled(name, _MUST_BE[form]))
    check_present(where, entry, required)


def check_present(where: str, entry: Mapping[str, object], required: Iterable[str]) -> None:
    for name in required:
        if entry.get(name, "") == "":
            raise refusal(where, Message("{name} is missing", name=name))


def check_among(where: str, names: Iterable[object], known: Collection[str]) -> None:
    """Refuse the first name that is not a known one."""
    for name in map(str, names):
        if name in known:
            continue
        if likely := nearest(name, known):
            problem = Message("{name} is not known here; did you mean {likely}?", name=quoted(name), likely=likely)
        else:
            problem = Message("{name} is not one of [{known}]", name=quoted(name), known=with_commas(map(str, known)))
        raise refusal(where, problem)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a misspelled one most likely stands for."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(name[:80], list(known), n=1, cutoff=0.75)), None)
