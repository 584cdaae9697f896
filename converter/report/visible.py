"""Showing users' text so that it stays text."""

import re

from converter.formats.excerpts import MAX_EXCERPT
from converter.model.finding import Finding
from converter.model.messages import Text

# Control characters steer a terminal, and the marks of text direction reorder what a person sees.
_INVISIBLE = "[\x00-\x1f\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def visible(shown: Text) -> str:
    """A text or a message as words, with each invisible character spelled out."""
    text = str(shown)
    return text if text.isprintable() else re.sub(_INVISIBLE, lambda match: ascii(match[0])[1:-1], text)


def marked(finding: Finding, line: str | None) -> tuple[str, str, str] | None:
    """A finding's source line as the text before the value, the value, and the text after it."""
    value = (finding.value or "")[:MAX_EXCERPT]
    if line is None or (len(line) == MAX_EXCERPT and not (value and value[:40] in line)):
        has_value = finding.key and finding.value is not None and finding.value != finding.key
        return (visible(f"{finding.key} = "), visible(value), "") if has_value else None
    line = line.replace("\t", " ").strip(" ")
    # Look behind the key first: the value "1" also stands in "azm010".
    after_key = re.match(r"<[^>]*>|[^=]*= *", line)
    value_start = after_key.end() if after_key and after_key.end() < len(line) else 0
    start = _find_value(value[:40], line, value_start) if value else None
    start, end = (value_start, len(line)) if start is None else (start, start + len(value))
    return visible(line[:start]), visible(line[start:end]), visible(line[end:])


def _find_value(value: str, line: str, value_start: int) -> int | None:
    """Where the value stands behind the key; failing that, anywhere in the line and in any letter case."""
    if value in line[value_start:]:
        return line.index(value, value_start)
    return line.lower().index(value.lower()) if value.lower() in line.lower() else None
