"""Layout: all that a text file holds beside its data. Every default is the house style."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from converter.model.names import BLANKS, lower, upper

HOUSE_ENCODING = "iso8859-1"
HOUSE_CHAR_SET = "ISO-8859-1"
MAX_CTRL_Z = 1024
MAX_SPACING = 80  # in a style, which is repeated on every line

CASES: dict[str, Callable[[str], str]] = {
    "lower": lower,
    "upper": upper,
    "capital": lambda name: upper(name[:1]) + lower(name[1:]),
    "title": lambda name: "_".join(upper(word[:1]) + lower(word[1:]) for word in name.split("_")),
}


class Style(NamedTuple):
    """How the lines of a file, or of one notice, are usually written."""

    newline: str = "\r\n"
    equals: str = " = "
    key_width: int = 0  # keys are padded to this width, to line up the values
    key_case: str = "lower"
    tag_case: str = "upper"
    azimuth_digits: int = 3
    key_trail: str = ""
    tag_trail: str = ""
    # Blank lines ("\n") and indentation by the role of a line: "head", or "key", "open" or "close" and a depth.
    leads: tuple[tuple[str, str], ...] = ()


HOUSE_STYLE = Style()


def is_sound(style: Style) -> bool:
    """Whether a style holds nothing but spacing and letter case, so that it cannot change data."""
    spacings = [style.equals.replace("=", "", 1), style.key_trail, style.tag_trail]
    spacings += [lead.replace("\n", " ") for _, lead in style.leads]
    return (
        style.newline in ("\r\n", "\n", "\r")
        and "=" in style.equals
        and all(len(spacing) <= MAX_SPACING and not spacing.strip(BLANKS) for spacing in spacings)
        and 0 <= style.key_width <= MAX_SPACING
        and 1 <= style.azimuth_digits <= 3
        and {style.key_case, style.tag_case} <= CASES.keys()
    )


@dataclass(slots=True)
class LineLayout:
    """The parts of one line that depart from the style. None stands for the style's own."""

    lead: str | None = None  # the blank and stray lines above, and the indentation
    name: str | None = None  # the key, or the whole tag
    equals: str | None = None
    value: str | None = None
    trail: str | None = None  # trailing blanks and the line end
    index: int | None = None  # where the key stood, so that stray lines stay there when it is deleted
    digest: str | None = None  # tells the lines of a repeated key apart when some are deleted


@dataclass(slots=True)
class SectionLayout:
    style: Style | None = None  # for a top-level section in another style than its file
    open: LineLayout | None = None
    close: LineLayout | None = None
    lines: dict[str, LineLayout] = field(default_factory=dict)  # by line label
    char_sets: list[tuple[int, str]] | None = None  # index and value, unless t_char_set is just HEAD's first line


@dataclass(slots=True)
class FileLayout:
    encoding: str = HOUSE_ENCODING
    encoding_given: bool = False  # named by the user, so the file itself need not say so
    bom: bool = False
    char_set: str | None = HOUSE_CHAR_SET
    style: Style = HOUSE_STYLE
    final_newline: bool = True
    ctrl_z: int = 0  # how many 0x1A bytes end the file
    after: str = ""  # the lines after the last section; a reader knows them only once it has reached the end


@lru_cache(maxsize=512)
def line_labels(keys: tuple[str, ...]) -> tuple[str, ...]:
    """A name for each line of a section that survives edits to other keys: `t_remarks`, `t_remarks=2`, ..."""
    seen: Counter[str] = Counter()
    labels = []
    for key in keys:
        seen[key] += 1
        labels.append(key if seen[key] == 1 else f"{key}={seen[key]}")
    return tuple(labels)


def key_of_label(label: str) -> str:
    return label.partition("=")[0]
