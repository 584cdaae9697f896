from converter.typed.numbers import (
    CONVERSIONS,
    convert_unit,
    spaced_units,
    split_unit,
    to_tenths,
    to_whole,
    unit_named,
    units_in,
    units_like,
)

__all__ = [
    "CONVERSIONS",
    "convert_unit",
    "spaced_units",
    "split_unit",
    "to_tenths",
    "to_whole",
    "unit_named",
    "units_in",
    "units_like",
]
