"""The catalogue of finding codes."""

from functools import cache
from typing import NamedTuple

from converter.model.finding import SEVERITIES, Finding, Fix, Severity
from converter.model.messages import Text, from_data
from converter.model.places import Place
from converter.spec.files import Forms, check_members, load_toml

# Findings about how a file is written, which go with its layout.
ABOUT_LAYOUT = ("typed-value", "spelling", "stray-text", "stray-line", "encoding")
_MEMBERS: Forms = {"severity": SEVERITIES, "source": str, "about": str}


class Code(NamedTuple):
    severity: Severity
    source: Text
    about: Text


@cache
def codes() -> dict[str, Code]:
    known = {}
    for name, entry in load_toml("findings.toml").items():
        check_members(f"findings.toml, {name}", entry, _MEMBERS, required=_MEMBERS)
        known[name] = Code(entry["severity"], from_data(entry["source"]), from_data(entry["about"]))
    return known


def is_loss(found: Finding) -> bool:
    """Whether some of the input was not read. Comments and the like are only notes, and no loss."""
    return found.code in ("left-out", "unknown-column", "skipped-rows", "bad-layout") and found.severity != "note"


def finding(
    code: str,
    message: Text,
    help: Text = "",
    *,
    key: str | None = None,
    value: str | None = None,
    at: Place = None,
    severity: Severity | None = None,
    source: Text | None = None,
    fix: Fix | None = None,
) -> Finding:
    """A finding with its code's usual severity and source, unless others are given."""
    usual = codes()[code]
    return Finding(
        code=code,
        severity=severity or usual.severity,
        source=source or usual.source,
        message=message,
        help=help,
        key=key,
        value=value,
        place=at,
        fix=fix,
    )
