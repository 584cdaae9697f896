"""Layout is untrusted input. What is written with it is read again, and used only if it gives the same data."""

from dataclasses import replace

from converter.formats.common.cleaning import clean
from converter.formats.encodings.character_sets import is_foreign_name, label
from converter.formats.text.characters import encode
from converter.formats.text.charset import is_self_evident
from converter.formats.text.grammar import count_lines
from converter.formats.text.parser import BrokenNesting, Parser
from converter.formats.text.sections import record_spellings
from converter.formats.text.speller import Speller
from converter.model.errors import ReadError
from converter.model.layout import FileLayout
from converter.model.section import Section
from converter.model.tree import copied


def objection_to(layout: FileLayout) -> str | None:
    """Why a file's layout would not read back as it was written."""
    declared, style = layout.char_set or "", layout.style
    # Version 1 records exist of text that was read as western because its declaration was not understood.
    understood = replace(layout, char_set=None) if is_foreign_name(declared) else layout
    if not (layout.encoding_given or is_self_evident(layout) or is_self_evident(understood)) or count_lines(declared):
        return "its encoding and its t_char_set disagree"
    spacing = "".join((style.equals, style.key_trail, style.tag_trail, *dict(style.leads).values()))
    if encode(declared + spacing, layout.encoding) is None:
        return f"{label(layout.encoding)} lacks one of its characters"
    return None


def read_back(text: str, section: Section, speller: Speller) -> Section | None:
    """The section as a reader finds it in the text, or None if that is not the same data."""
    parsed = _parsed(text, speller)
    if parsed is None or parsed.rest or len(parsed.sections) != 1:
        return None
    (again,) = parsed.sections
    record_spellings(again)
    expected = copied(section)
    list(clean(expected))  # a program may have set a value in a typed form, which reads back clean
    return again if again == expected else None


def holds_no_data(text: str, speller: Speller) -> bool:
    parsed = _parsed(text, speller)
    return parsed is not None and not parsed.sections


def _parsed(text: str, speller: Speller) -> Parser | None:
    try:
        return Parser(speller, "").parse(text, 1, ends_file=True) if text.endswith(("\n", "\r")) else None
    except (BrokenNesting, ReadError):
        return None
