"""A row's antenna diagram, from its unit to attenuations in dB."""

from collections.abc import Sequence
from decimal import Decimal

from converter.formats.sheets.grid.cells import CellFault
from converter.formats.sheets.maps.model import Entry
from converter.model.kinds import DECIMALS, is_number
from converter.spec.notice_types import key_in_type
from converter.typed.units import to_tenths

# The greatest that a cell can be, in the units that are not dB.
GREATEST_SHARES = {"field": Decimal(1), "percent": Decimal(100), "power": Decimal("Infinity")}


def in_decibels(entry: Entry, values: Sequence[str], type_name: str | None) -> tuple[list[str], int]:
    """The attenuations, and how many of them were clamped. Raises CellFault for the diagram as a whole."""
    if not all(map(is_number, values)):
        if entry.unit in ("", "dB"):
            return list(values), 0
        raise _fault(entry, "has a cell that is no number, so none of it can be converted")
    numbers, texts = [DECIMALS[value] for value in values], list(values)
    if entry.unit == "dB-either-sign" and min(numbers) < 0:
        if max(numbers) > 0:
            raise _fault(entry, "has both positive and negative values", "give all of a row the same sign")
        numbers, texts = [abs(number) for number in numbers], [value.lstrip("+-") for value in values]
    elif entry.unit == "gain":
        greatest = max(numbers)
        numbers = [greatest - number for number in numbers]
        texts = [format(number, "f") for number in numbers]
    elif entry.unit in GREATEST_SHARES:
        numbers = _of_shares(entry, numbers)
        texts = [format(number, "f") for number in numbers]
    key = key_in_type("t_attn", type_name)
    limit = key.ranges[0].high if entry.clamp and key and key.ranges else ""
    past = [index for index, number in enumerate(numbers) if limit and number > Decimal(limit)]
    for index in past:
        texts[index] = limit
    if "Infinity" in texts:
        raise _fault(entry, "has a cell of 0, which has no value in dB", "clamp = true makes it the type's limit")
    return texts, len(past)


def _of_shares(entry: Entry, shares: list[Decimal]) -> list[Decimal]:
    greatest, whole = max(shares), GREATEST_SHARES[entry.unit]
    if min(shares) < 0 or greatest > whole:
        raise _fault(entry, "has a negative value" if entry.unit == "power" else f"has values outside 0 to {whole}")
    if not greatest:
        return shares  # all zeros: no diagram
    factor = 10 if entry.unit == "power" else 20  # power goes with the square of the field
    return [to_tenths(-factor * (share / greatest).log10()) if share else Decimal("Infinity") for share in shares]


def likely_unit(values: Sequence[str]) -> str | None:
    """For a diagram without a unit: the one that it looks to be in, if that is not dB."""
    if not all(map(is_number, values)):
        return None
    least, greatest = min(map(DECIMALS.__getitem__, values)), max(map(DECIMALS.__getitem__, values))
    if least < 0 and greatest <= 0:
        return "dB-either-sign"
    if least > 0 and greatest <= 1:
        return "field"
    return "percent" if least >= 0 and greatest == 100 else None


def is_all_zeros(values: Sequence[str]) -> bool:
    return not "".join(values).strip("0.+-")


def _fault(entry: Entry, problem: str, advice: str = "") -> CellFault:
    return CellFault(f"the diagram in {entry.unit} {problem}", advice, "bad-value", stand_in=f"({entry.unit})")
