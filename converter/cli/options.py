"""The arguments and options that several commands share, and the exit statuses."""

from enum import IntEnum, StrEnum
from pathlib import Path
from typing import Annotated

import typer

from converter.formats.common.context import ReadOptions
from converter.formats.encodings.character_sets import required_character_set
from converter.formats.registry import FORMATS
from converter.geography.terrain.options import terrain_options
from converter.model.errors import EnoticeError


class Status(IntEnum):
    DONE = 0
    NO = 1
    CANNOT = 2


class PrintFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


class Gaps(StrEnum):
    SEA = "sea"
    SEA_AND_NO_DATA = "sea-and-no-data"


Format = StrEnum("Format", list(FORMATS))  # type: ignore[misc]

InputNames = Annotated[
    list[str], typer.Argument(metavar="INPUT...", help="Files, folders or patterns; - is standard input.")
]
Out = Annotated[
    str | None, typer.Option("--output", "-o", metavar="PATH", help="Where to write; standard output if left out.")
]
To = Annotated[Format | None, typer.Option(help="The format to write, if not that of the output's extension.")]
Printed = Annotated[PrintFormat, typer.Option("--format", help="Print for people, or for programs.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="E", help="The input's encoding, where the file does not say or is wrong.")
]
MapFile = Annotated[
    Path | None, typer.Option("--map", metavar="FILE", help="A TOML file that names the columns of a sheet.")
]
Terrain = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="PATH", help="An elevation file, or a folder of them, for effective heights; may be repeated."
    ),
]
TerrainGaps = Annotated[
    Gaps | None,
    typer.Option(
        metavar="sea|sea-and-no-data",
        help="Take as sea what no elevation file covers, or a GeoTIFF's no-data cells too.",
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Allow writing over an input.")]
Overwrite = Annotated[bool, typer.Option("--force", help="Allow writing over an existing file.")]
Article = Annotated[
    int | None, typer.Option(metavar="4|5", help="4 changes the Plan, 5 notifies. By default the type's first.")
]
Plain = Annotated[bool, typer.Option("--plain", help="Leave the layout out; as text, this cleans a file.")]
Transliterate = Annotated[
    bool, typer.Option("--transliterate", help="In text, write the nearest letters that the encoding has.")
]
OutputEncoding = Annotated[
    str | None, typer.Option(metavar="E", help="Write text in this encoding. ITU takes only ISO-8859-1.")
]


def read_options(
    encoding: str | None,
    map_file: Path | None = None,
    terrain: list[Path] | None = None,
    gaps: Gaps | None = None,
    *,
    replaces_heights: bool = False,
) -> ReadOptions:
    if encoding is not None:
        required_character_set(encoding)  # say so once, not for each file
    return ReadOptions(encoding, map_file, terrain=terrain_options(terrain or [], gaps, replaces=replaces_heights))


def require_new(output: str | None, *, force: bool) -> None:
    if output and Path(output).is_file() and not force:
        raise EnoticeError(f"{output} exists, and may have been filled in; --force writes over it")
