"""What stands before an XML file's root element."""

import re

from converter.formats.xml.vocabulary import ROOT
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.limits import MAX_LINE, MB
from converter.model.messages import Message, labelled

_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_DECLARED_ENCODING = re.compile(rb"""(?:\xef\xbb\xbf)?\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


def after_prolog(text: str) -> str:
    """The text from the root element, or from a DOCTYPE, on."""
    prolog = _PROLOG.match(text)
    return text[prolog.end() :] if prolog else text


def declared_encoding(start: bytes) -> str | None:
    match = _DECLARED_ENCODING.match(start)
    return match[1].decode() if match else None


def without_encoding_name(text: str) -> str:
    """Decoded XML without the name of its encoding, which the libxml2 of Windows' lxml would still look up."""
    return re.sub(r"""\A(\s*<\?xml[^>]*?)encoding\s*=\s*(["'])[\w.-]+\2""", r"\1", text)


def require_root(start: str, name: str) -> None:
    """Refuse a DOCTYPE or another root before the parser sees it, so that no entity is ever declared or expanded."""
    rest = after_prolog(start)
    if rest[:9].upper() == "<!DOCTYPE":
        problem = Message("XML with a DOCTYPE is refused, since it can define entities; remove that line")
        raise ReadError(labelled(name, problem))
    root = re.match(r"<([^\s<>/!?]+)", rest)
    if root is None:
        problem = Message("not a notice file: XML without a root element in its first {limit} MB", limit=MAX_LINE // MB)
        raise NotANoticeFile(labelled(name, problem))
    if root[1].rpartition(":")[2] != ROOT:
        problem = Message(
            "not a notice file: the XML root is <{found}>, and must be <{expected}>", found=root[1][:40], expected=ROOT
        )
        raise NotANoticeFile(labelled(name, problem))
