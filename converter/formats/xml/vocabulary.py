"""How names and values that XML cannot take as they are appear in it."""

import re

from converter.model.names import is_itu_key, lower

ROOT = "ENOTICE"
LAYOUT_TARGET = "enotice"
NAMESPACE = "urn:enotice:extra"
EXTRA_KEY, EXTRA_SECTION = f"{{{NAMESPACE}}}key", f"{{{NAMESPACE}}}section"

_is_element_name = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]{0,999}").fullmatch
_FORBIDDEN = "\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"
_PICTURES = {code: 0x2400 + code for code in range(0x20) if chr(code) not in "\t\n\r"}
_PICTURES |= {0xFFFE: 0xFFFD, 0xFFFF: 0xFFFD}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;", "\n": "&#10;"})


def key_has_element(name: str) -> bool:
    return is_itu_key(name) and bool(_is_element_name(name))


def section_has_element(name: str) -> bool:
    # An empty <T_FOO/> would be read as a key.
    return bool(_is_element_name(name)) and not is_itu_key(lower(name)) and name != lower(name)


def with_pictures(value: str) -> str:
    """A value with a control picture for each character that XML cannot hold."""
    return value.translate(_PICTURES)


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def name_attribute(name: str) -> str:
    """Any name, for the `name` attribute: % and what an attribute cannot hold become %XXXX."""
    return escape(re.sub(f'[%"\t{_FORBIDDEN}]', lambda match: f"%{ord(match[0]):04X}", name))


def name_from_attribute(attribute: str) -> str:
    return re.sub(r"%(00[0-2][0-9A-F]|FFF[EF])", lambda match: chr(int(match[1], 16)), attribute)
