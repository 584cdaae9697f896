"""Telling a file's format from its content."""

import re

from converter.formats.containers import PROTECTED, is_container, refusal_by_content
from converter.formats.encodings.character_sets import LATIN_1, is_wide
from converter.formats.encodings.sniffing import marked_encoding
from converter.formats.encodings.source import Source
from converter.formats.xml.prolog import after_prolog
from converter.model import limits
from converter.model.errors import ReadError
from converter.model.names import WHITE_SPACE

_TOP_LEVEL_TAG = re.compile(
    r"(?ai)(?:^|[\r\n])[^!-~\r\n]*+<[^!-~]*+(?:HEAD|NOTICE|TAIL)[^!-~]*+>[^!-~\r\n]*+(?:[\r\n]|$)"
)
_KEY_IN_HEADER = r'(?ai)(?:^|[,;\t|])"? *(t[_ ][\w ]+)[ *]*"?(?=[,;\t|]|$)'


def detect(source: Source, *, has_map: bool = False) -> str:
    if what := refusal_by_content(source):
        raise ReadError(f"{source.name}: {'it is' if what == PROTECTED else 'not a notice file, but'} {what}")
    if is_container(source):
        return "xlsx"  # which stands for any workbook
    text = _start_of(source)
    if not text:
        raise ReadError(f"{source.name}: the file is empty")
    if found := _format_of(text, is_sheet=has_map or source.name.lower().endswith(".csv")):
        return found
    if re.search(rf"^[^\r\n]{{{limits.MAX_LINE}}}", text):
        raise limits.line_too_long(f"{source.name}:1")
    raise ReadError(
        f"{source.name}: not a notice file: it has no <HEAD> or <NOTICE>, and is no XML, JSON or sheet of notices"
    )


def looks_like_notices(source: Source, *, with_sheets: bool) -> bool:
    """For a file met in a folder, whose name promises nothing."""
    text = _start_of(source)
    return bool(
        (_TOP_LEVEL_TAG.search(text, 0, 2048) and re.search(r"(?i)t_(adm|notice_type)\s*=", text[:4096]))
        or re.match(r"<([\w.-]+:)?ENOTICE", after_prolog(text))
        or re.match(r'\{\s*"(enotice|head|notices)"', text)
        or (with_sheets and _has_header(text))
    )


def _is_banner(text: str) -> bool:
    """No line of JSON is just a tag, since its strings hold no line ends."""
    return bool(_TOP_LEVEL_TAG.search(text, 0, 4096))


def _start_of(source: Source) -> str:
    marked, start = marked_encoding(source)
    data = source.read_at(start, limits.MAX_LINE * 2)
    return data.decode(marked if marked and is_wide(marked) else LATIN_1, "replace").lstrip(WHITE_SPACE)


def _has_header(text: str) -> bool:
    """Whether some line near the top names two keys, as a sheet's header does."""
    return any(
        len(set(re.findall(_KEY_IN_HEADER, line))) > 1
        for line in re.split(r"[\r\n]+", text[: 1 << 16], maxsplit=50)[:50]
    )


def _format_of(text: str, *, is_sheet: bool) -> str | None:
    if text.startswith("<?xml") or re.match(r"(?i)<(([\w.-]+:)?ENOTICE|!DOCTYPE|html)[\s>/]", after_prolog(text)):
        return "xml"
    if re.match(r'\{\s*["}]', text) and not _is_banner(text):
        return "json"
    if _TOP_LEVEL_TAG.search(text):
        return "text"
    if re.match(r'\[\s*(\{\s*["}]|\]\s*$)', text):
        return "json"
    if text.startswith("<"):
        return "xml"
    return "csv" if is_sheet or _has_header(text) else None
