from collections.abc import Iterable


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a misspelled one most likely stands for."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(name[:80], list(known), n=1, cutoff=0.75)), None)
