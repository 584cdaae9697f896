"""The formats by name."""

from importlib import import_module
from pathlib import PurePath
from typing import IO, Literal, NamedTuple

from converter.formats.common.context import Reading, Writing
from converter.formats.detect import detect
from converter.model.document import Stream
from converter.model.errors import EnoticeError

FormatName = Literal["text", "xml", "json", "xlsx", "csv", "geojson"]


class Format(NamedTuple):
    extension: str
    reader: str | None
    writer: str
    has_layout: bool = False


FORMATS = {
    "text": Format(".txt", "text.reader", "text.writer", has_layout=True),
    "xml": Format(".xml", "xml.reader", "xml.writer", has_layout=True),
    "json": Format(".json", "json.reader", "json.writer", has_layout=True),
    "xlsx": Format(".xlsx", "sheets.xlsx_reader", "sheets.writing.xlsx_file"),
    "csv": Format(".csv", "sheets.csv_reader", "sheets.writing.csv_file"),
    "geojson": Format(".geojson", None, "geojson"),
}


def format_of_path(path: str | PurePath) -> str | None:
    extension = PurePath(path).suffix.lower()
    return next((name for name, entry in FORMATS.items() if entry.extension == extension), None)


def default_output(input_format: str) -> str:
    return "xml" if input_format == "text" else "text"


def read_stream(reading: Reading) -> tuple[str, Stream]:
    """The input's format, and its sections."""
    name = detect(reading.source, has_map=reading.options.map_file is not None)
    stream: Stream = import_module(f"converter.formats.{FORMATS[name].reader}").read(reading)
    stream.sections = reading.deliver(stream.sections)
    return name, stream


def write_stream(name: str, stream: Stream, out: IO[bytes], writing: Writing) -> None:
    if name not in FORMATS:
        raise EnoticeError(f'"{name}" is not a format; the formats are {", ".join(FORMATS)}')
    import_module(f"converter.formats.{FORMATS[name].writer}").write(stream, out, writing)
