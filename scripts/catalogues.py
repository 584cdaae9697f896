"""Bring the catalogues in converter/locale up to date with the source, and list what a translator has left to do.

python -m scripts.catalogues
"""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from converter.model.languages import CATALOGUES, ENGLISH, LANGUAGES
from converter.spec.tables import symbols

ROOT = Path(__file__).parents[1]

_SCRIPT_MARKS = {"_": None, "ngettext": (1, 2)}
_EXTRACTORS: dict[str, tuple[str, dict[str, Any]]] = {
    ".py": ("python", {"Message": None, "Suggestion": None, "Plural": (1, 2), "Homonym": ((1, "c"), 2)}),
    ".js": ("javascript", _SCRIPT_MARKS),
    ".html": ("jinja2.ext:babel_extract", {**_SCRIPT_MARKS, "gettext": None}),
}
_OPTIONS = {"trimmed": "true", "silent": "false", "jsx": False}
# The members of the spec's TOML files that hold words for people. In a table, that is each value.
_MEMBERS_WITH_WORDS = {
    *("about", "advice", "holds", "instead", "label", "means"),
    *("says", "source", "title", "under_ge06", "unit"),
}

_BRACES, _PERCENT = re.compile(r"\{\w+(?::[^{}]*)?\}"), re.compile(r"%\(\w+\)s")
# What a user types or looks for in a file: commands, options, keys, tags, entries of a map, actions and decimals.
_TYPED = re.compile(
    r"""`[^`]*` | (?<![\w-])--[a-z][\w-]* | \b(?:t|rrc)_\w* | </?[A-Z_]+> | \b\w+[ ]=[ ]"[^"]*"
    | \b(?:ADD|MODIFY|SUPPRESS|WITHDRAW|TRUE)\b | \d+\.\d+""",
    re.VERBOSE,
)


def extract() -> Catalog:
    """Every message of the code, the templates, the scripts and the spec data.

    A location has no line, or each change to the code would change every catalogue.
    """
    messages = Catalog(project="enotice", fuzzy=False)
    for path in sorted((ROOT / "converter").rglob("*"), key=Path.as_posix):
        name = path.relative_to(ROOT).as_posix()
        if path.suffix in _EXTRACTORS:
            method, marks = _EXTRACTORS[path.suffix]
            for _, text, comments, context in extract_from_file(method, path, marks, ["Translators:"], _OPTIONS):
                messages.add(text, locations=[(name, 0)], auto_comments=comments, context=context)
        elif path.suffix == ".toml" and name.startswith("converter/spec/"):
            for member, text in _words_in(tomllib.loads(path.read_text(encoding="utf-8"))):
                messages.add(text, locations=[(name, 0)], auto_comments=[".".join(member)])
    for symbol, area in symbols().items():
        if area.name:
            messages.add(area.name, locations=[("converter/spec/data/symbols.csv", 0)], auto_comments=[symbol])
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


def read(language: str) -> Catalog:
    with (CATALOGUES / f"{language}.po").open("rb") as file:
        return read_po(file, abort_invalid=True)


def write(language: str, catalogue: Catalog) -> None:
    for message in catalogue:
        # A translator's tool checks placeholders by these flags, and Babel would take "5 % of" for one.
        message.flags -= {"python-format", "python-brace-format"}
        for flag, pattern in (("python-format", _PERCENT), ("python-brace-format", _BRACES)):
            if any(map(pattern.search, _forms(message.id))):
                message.flags.add(flag)
    with (CATALOGUES / f"{language}.po").open("wb") as file:
        write_po(file, catalogue, width=120, ignore_obsolete=True, include_lineno=False)


def update(language: str, source: Catalog) -> Catalog:
    """A message that has changed keeps its translation, marked as fuzzy. A new language gets an empty catalogue."""
    if (CATALOGUES / f"{language}.po").exists():
        catalogue = read(language)
    else:
        catalogue = Catalog(language, project="enotice", header_comment="", fuzzy=False)
    catalogue.update(source, update_creation_date=False)
    write(language, catalogue)
    return catalogue


def faults(catalogue: Catalog, source: Catalog) -> list[str]:
    """Where a catalogue is stale or incomplete, or would give wrong advice."""
    has, needs = ({(each.context, each.id): each for each in some if each.id} for some in (catalogue, source))
    found = [f"not in the catalogue: {text}" for context, text in needs if (context, text) not in has]
    found += [f"no longer used: {text}" for context, text in has if (context, text) not in needs]
    return found + [f"{fault}: {each.id}" for each in has.values() for fault in _faults_of(each, catalogue.num_plurals)]


def _faults_of(message: Message, plural_forms: int) -> Iterator[str]:
    originals, translations = _forms(message.id), _forms(message.string or "")
    if not all(translations) or len(translations) != (plural_forms if message.pluralizable else 1):
        yield "not translated"
        return
    if message.fuzzy:
        yield "marked as fuzzy"
    is_in_template = any(file.endswith(".html") for file, _ in message.locations)
    # A form may leave out the count, as "Write the value" does.
    allowed = [_placeholders(original, is_in_template) for original in originals]
    if any(_placeholders(translation, is_in_template) not in allowed for translation in translations):
        yield "other placeholders"
    if lost := set(_TYPED.findall(originals[-1])) - set(_TYPED.findall(translations[-1])):
        yield f"{', '.join(sorted(lost))} must stay as it is"


def _placeholders(text: str, is_in_template: bool) -> set[str]:
    """A mark that stands outside any counts too, since it stops the formatting."""
    if is_in_template:
        return set(re.findall(f"{_PERCENT.pattern}|%", text.replace("%%", "")))
    return set(re.findall(f"{_BRACES.pattern}|[{{}}]", re.sub(r"\{\{|\}\}(?!\})", "", text)))


def _forms(text: str | list[str] | tuple[str, ...]) -> list[str]:
    return [text] if isinstance(text, str) else list(text)


if __name__ == "__main__":
    source = extract()
    others = [language for language in LANGUAGES if language != ENGLISH]
    to_do = [f"{language}.po: {fault}" for language in others for fault in faults(update(language, source), source)]
    sys.exit("\n".join(to_do) or None)
