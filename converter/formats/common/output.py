"""What the writers share: templates to fill, and the check that enotice could read the result again."""

from collections.abc import Sequence

from converter.model.errors import WriteError
from converter.model.limits import MAX_LINE, MAX_NOTICE, MB
from converter.model.messages import Message
from converter.model.section import Section
from converter.model.tree import describe, walk


class Template:
    """Fixed text with gaps for values. Filling it takes a third of the time that % or format() would."""

    __slots__ = ("_parts", "literals")

    def __init__(self, literals: list[str]) -> None:
        self.literals = literals  # one more than there are gaps
        self._parts = [""] * (2 * len(literals) - 1)
        self._parts[0::2] = literals

    @classmethod
    def of_lines(cls, opening: str, lines: Sequence[tuple[str, str]]) -> "Template":
        """Each line is the text before its value and the text after it."""
        afters = [opening, *(after for _, after in lines)]
        befores = [*(before for before, _ in lines), ""]
        return cls([after + before for after, before in zip(afters, befores, strict=True)])

    def fill(self, values: Sequence[str]) -> str:
        parts = self._parts.copy()
        parts[1::2] = values
        return "".join(parts)


def require_within_limits(written: bytes, section: Section, *, counts_keys: bool = False) -> bytes:
    """Return a written section, unless enotice would refuse to read it. In text a line's limit `counts_keys` too."""
    if len(written) <= MAX_LINE:
        return written
    name = describe(section)
    if len(written) > MAX_NOTICE:
        raise WriteError(
            Message("{section} would be larger than the limit of {limit} MB", section=name, limit=MAX_NOTICE // MB)
        )
    lines = (f"{key} = {value}" if counts_keys else value for part in walk(section) for key, value in part.items())
    if max(map(len, lines), default=0) > MAX_LINE:
        raise WriteError(
            Message(
                "{section} has a line or value longer than the limit of {limit} MB", section=name, limit=MAX_LINE // MB
            )
        )
    return written
