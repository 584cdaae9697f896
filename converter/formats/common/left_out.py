"""Findings about input that no output has a place for."""

import re

from converter.model.finding import Finding, Severity
from converter.model.places import Place
from converter.spec.codes import finding

mentions_a_key = re.compile(r"(?i)(?<![a-z0-9_])(?:t|rrc)_[a-z0-9]").search


def left_out(subject: str, content: str, place: Place, severity: Severity, advice: str = "") -> Finding:
    message = f"{subject} has no place in the output"
    return finding("left-out", message, advice, value=content, at=place, severity=severity)
