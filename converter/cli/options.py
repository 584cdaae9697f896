"""What the commands share: how one is declared, its arguments and options, and the exit statuses.

A parameter is `Annotated[type, typer.Option(...), help]`. `app` puts the help into words when it builds the command.
"""

from collections.abc import Callable
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from converter.formats.common.context import ReadOptions
from converter.formats.encodings.character_sets import required_character_set
from converter.formats.encodings.source import STANDARD_INPUT
from converter.formats.registry import FORMATS
from converter.geography.terrain.options import open_terrain
from converter.model.errors import EnoticeError
from converter.model.messages import Message


class Status(IntEnum):
    DONE = 0
    NO = 1
    CANNOT = 2


class Subcommand(NamedTuple):
    function: Callable[..., Status]
    description: tuple[Message, ...]  # paragraphs, of which the first also stands in the list of commands


def command(*description: Message) -> Callable[[Callable[..., Status]], Subcommand]:
    return lambda function: Subcommand(function, description)


class PrintFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


class Gaps(StrEnum):
    SEA = "sea"
    SEA_AND_NO_DATA = "sea-and-no-data"


FormatChoice = StrEnum("FormatChoice", list(FORMATS))  # type: ignore[misc]

InputNames = Annotated[
    list[str], typer.Argument(metavar="INPUT..."), Message("Files, folders or patterns; - is standard input.")
]
Out = Annotated[
    str | None, typer.Option("--output", "-o", metavar="PATH"), Message("Where to write; standard output if left out.")
]
To = Annotated[
    FormatChoice | None, typer.Option(), Message("The format to write, if not that of the output's extension.")
]
Printed = Annotated[PrintFormat, typer.Option("--format"), Message("Print for people, or for programs.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="E"), Message("The input's encoding, where the file does not say or is wrong.")
]
MapFile = Annotated[
    Path | None, typer.Option("--map", metavar="FILE"), Message("A TOML file that names the columns of a sheet.")
]
Terrain = Annotated[
    list[Path] | None,
    typer.Option(metavar="PATH"),
    Message("An elevation file, or a folder of them, for effective heights; may be repeated."),
]
TerrainGaps = Annotated[
    Gaps | None,
    typer.Option(metavar="sea|sea-and-no-data"),
    Message("Take as sea what no elevation file covers, or a GeoTIFF's no-data cells too."),
]
Force = Annotated[bool, typer.Option("--force"), Message("Allow writing over an input.")]
Overwrite = Annotated[bool, typer.Option("--force"), Message("Allow writing over an existing file.")]
Article = Annotated[
    int | None, typer.Option(metavar="4|5"), Message("4 changes the Plan, 5 notifies. By default the type's first.")
]
Plain = Annotated[bool, typer.Option("--plain"), Message("Leave the layout out; as text, this cleans a file.")]
Transliterate = Annotated[
    bool, typer.Option("--transliterate"), Message("In text, write the nearest letters that the encoding has.")
]
OutputEncoding = Annotated[
    str | None, typer.Option(metavar="E"), Message("Write text in this encoding. ITU takes only ISO-8859-1.")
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
    return ReadOptions(encoding, map_file, terrain=open_terrain(terrain or [], gaps, replaces_heights=replaces_heights))


def require_new(output: str | None, *, force: bool) -> None:
    if output and Path(output).is_file() and not force:
        raise EnoticeError(Message("{file} exists, and may have been filled in; --force writes over it", file=output))


def require_one_standard_input(*names: str) -> None:
    if names.count(STANDARD_INPUT) > 1:
        raise EnoticeError(Message("only one of the files can be standard input"))
