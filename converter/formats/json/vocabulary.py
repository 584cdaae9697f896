"""The names and spellings of the JSON format."""

from converter.model.kinds import is_number, shortest_number

VERSION = 1
LAYOUT = "_layout"
MISPLACED = "misplaced"  # lists the top-level sections of a faulty file that are out of their order
AFTER_NOTICE = "after_notice"
# No key of a text file holds "=". So it marks a key whose own name is taken, and a section in a record's "order".
MARK = "="


def number_literal(value: str) -> str | None:
    """A number as JSON allows it, with all its decimals: `+030.50` is `30.50`. None for anything else."""
    if not is_number(value):
        return None
    whole, _, fraction = value.lstrip("+-").partition(".")
    return ("-" if value.startswith("-") else "") + (whole.lstrip("0") or "0") + (f".{fraction}" if fraction else "")


def survives_parsing(value: str) -> bool:
    """Whether a program that loads and saves the JSON, as Python's json does, keeps this spelling."""
    return value == repr(float(value) if "." in value else int(value))


def same_number(first: str, second: str) -> bool:
    return bool(is_number(first) and is_number(second)) and shortest_number(first) == shortest_number(second)
