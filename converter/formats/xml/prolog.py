"""What stands before an XML file's root element."""

import re

_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


def after_prolog(text: str) -> str:
    """The text from the root element, or from a DOCTYPE, on."""
    prolog = _PROLOG.match(text)
    return text[prolog.end() :] if prolog else text


def declared_encoding(start: bytes) -> str | None:
    match = _DECLARED_ENCODING.match(start)
    return match[1].decode() if match else None
