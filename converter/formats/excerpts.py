"""Fetching the source lines that findings point at."""

import os
import re
from collections.abc import Iterable, Iterator

from converter.formats.detect import detect
from converter.formats.encodings import sniffing
from converter.formats.encodings.source import Source, open_source
from converter.formats.text.charset import read_charset
from converter.model.finding import Finding

MAX_EXCERPT = 240  # minified XML is one line, however large
_LINE_END = re.compile(r"\r\n|\r|\n")


def source_lines(source: Source, encoding: str | None, numbers: Iterable[int]) -> dict[int, str]:
    """Fetches the lines with these numbers, each cut to the length of an excerpt."""
    wanted = set(numbers)
    if not wanted:
        return {}
    lines: dict[int, str] = {}
    first, last = 1, max(wanted)
    for chunk in decode_file(source, encoding):
        pieces = _LINE_END.split(chunk)
        for number in wanted.intersection(range(first, first + len(pieces))):
            lines[number] = (lines.get(number, "") + pieces[number - first])[:MAX_EXCERPT]
        first += len(pieces) - 1
        if first > last:
            break
    return lines


def add_source_lines(
    file: str, encoding: str | None, findings: Iterable[Finding], known: dict[int, str]
) -> dict[int, str]:
    """Adds the lines of findings that came after a file was closed. A pipe cannot be read again, so it adds none."""
    lacking = {finding.line for finding in findings if finding.line} - known.keys()
    if not lacking or not os.path.isfile(file):  # noqa: PTH113 - Path.is_file can raise
        return known
    with open_source(file) as source:
        return known | source_lines(source, encoding, lacking)


def decode_file(source: Source, given: str | None) -> Iterator[str]:
    """Decodes a file of any format but .xlsx in chunks, as its reader would."""
    if detect(source, has_map=True) == "text":
        return source.text(read_charset(source, given)[0].encoding, sniffing.marked_encoding(source)[1])
    return source.text(*sniffing.choose_encoding(source, given, sniffing.declared_encoding(source)))
