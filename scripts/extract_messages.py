"""Collect every message of the code, the templates, the scripts and the spec data into a gettext template.

python scripts/extract_messages.py enotice.pot
"""

import argparse
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

ROOT = Path(__file__).parents[1]

_SCRIPT_MARKS = {"_": None, "ngettext": (1, 2)}
_EXTRACTORS: dict[str, tuple[str, dict[str, Any]]] = {
    ".py": ("python", {"Message": None, "Suggestion": None, "Plural": (1, 2)}),
    ".js": ("javascript", _SCRIPT_MARKS),
    ".html": ("jinja2.ext:babel_extract", {**_SCRIPT_MARKS, "gettext": None}),
}
_OPTIONS = {"trimmed": "true", "silent": "false", "jsx": False}
# The members of the spec's TOML files that hold words for people. In a table, that is each value.
_MEMBERS_WITH_WORDS = {
    *("about", "advice", "holds", "instead", "label", "means"),
    *("says", "source", "title", "under_ge06", "unit"),
}


def catalogue() -> Catalog:
    messages = Catalog(project="enotice", fuzzy=False)
    for path in sorted((ROOT / "converter").rglob("*")):
        name = path.relative_to(ROOT).as_posix()
        if path.suffix in _EXTRACTORS:
            method, marks = _EXTRACTORS[path.suffix]
            for line, text, comments, _ in extract_from_file(method, path, marks, ["Translators:"], _OPTIONS):
                messages.add(text, locations=[(name, line)], auto_comments=comments)
        elif path.suffix == ".toml" and name.startswith("converter/spec/"):
            for member, text in _words_in(tomllib.loads(path.read_text(encoding="utf-8"))):
                messages.add(text, locations=[(name, 0)], auto_comments=[".".join(member)])
    return messages


def _words_in(data: object, member: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each text for people, with the names of the members that lead to it."""
    if isinstance(data, dict):
        for name, value in data.items():
            yield from _words_in(value, (*member, name))
    elif isinstance(data, list):
        for item in data:
            yield from _words_in(item, member)
    elif data and isinstance(data, str) and _MEMBERS_WITH_WORDS.intersection(member):
        yield member, data


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    with parser.parse_args().output.open("wb") as file:
        write_po(file, catalogue(), width=120)
