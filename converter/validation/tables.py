"""What is wrong with the azimuths of a table."""

from collections import Counter
from collections.abc import Sequence

from converter.model.finding import listed
from converter.model.names import AZIMUTHS


def azimuth_fault(azimuths: dict[int, int | None]) -> tuple[str, int | None] | None:
    """For each line's azimuth by its index: the fault in words, and the index of the line to show."""
    counts = Counter(azimuths.values())
    problems: dict[str, Sequence[int | None]] = {
        "lacks": [azimuth for azimuth in AZIMUTHS if azimuth not in counts],
        "repeats": [azimuth for azimuth, count in counts.items() if count > 1 and azimuth in AZIMUTHS],
        "must not have": [azimuth for azimuth in counts if azimuth not in AZIMUTHS],
    }
    said = [f"{verb} {_in_words(found)}" for verb, found in problems.items() if found]
    odd = {*problems["repeats"], *problems["must not have"]}
    at = max((index for index, azimuth in azimuths.items() if azimuth in odd), default=None)
    return (listed(said, "and"), at) if said else None


def _in_words(found: Sequence[int | None]) -> str:
    if len(found) == len(AZIMUTHS) and found[0] == 0:
        return "every azimuth"
    shown = ["(none)" if azimuth is None else str(azimuth) for azimuth in found[:8]]
    more = [f"{len(found) - 8} more"] if len(found) > 8 else []
    return f"azimuth{'s' if len(found) > 1 else ''} {listed(shown + more, 'and')}"
