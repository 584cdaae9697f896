"""Showing users' text so that it stays text."""

import re

from converter.formats.excerpts import MAX_EXCERPT
from converter.model.finding import Finding
from converter.model.messages import Text

# Control characters steer a terminal, and the marks of text direction reorder what a person sees.
_INVISIBLE = "[\x00-\x1f\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def visible(shown: Text) -> str:
    """A text or a message as words, with each invisible character spelt out."""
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
    start = line.find(value[:40], value_start) if value else -1
    start = start if start >= 0 or not value else line.lower().find(value[:40].lower())
    start, end = (start, start + len(value)) if start >= 0 else (value_start, len(line))
    return visible(line[:start]), visible(line[start:end]), visible(line[end:])
