"""The formats by name and by extension, and the way to their readers and writers."""

import re
from collections.abc import Collection
from importlib import import_module
from pathlib import PurePath
from typing import IO, Literal, NamedTuple

from converter.formats.common.context import Reading, Writing
from converter.formats.detect import detect
from converter.model.document import Stream
from converter.model.errors import EnoticeError, WriteError
from converter.model.messages import Message, Text, labelled, one_of, sentences, with_commas
from converter.model.suggestions import Suggestion

FormatName = Literal["text", "xml", "json", "xlsx", "csv", "geojson"]


class Format(NamedTuple):
    extension: str
    reader: str | None  # a module in this package, like the writer
    writer: str
    has_layout: bool = False


FORMATS = {
    "text": Format(".txt", "text.reader", "text.writer", has_layout=True),
    "xml": Format(".xml", "xml.reader", "xml.writer", has_layout=True),
    "json": Format(".json", "json.reader", "json.writer", has_layout=True),
    "xlsx": Format(".xlsx", "sheets.reader", "sheets.writing.xlsx_file"),
    "csv": Format(".csv", "sheets.reader", "sheets.writing.csv_file"),
    "geojson": Format(".geojson", None, "geojson"),
}
SHEET_FORMATS = ("xlsx", "csv")
_OTHER_KINDS = re.compile(
    r"\.(xl[st][xmb]?|f?ods|numbers|tsv|pdf|docx?|odt|rtf|pptx?|zip|gz|7z|png|jpe?g|svg"
    r"|km[lz]|gpx|gml|shp|gpkg|mdb|accdb|dbf?|sql(ite)?|parquet|ya?ml)"
)


def format_of_path(path: str | PurePath) -> str | None:
    extension = PurePath(path).suffix.lower()
    return next((name for name, entry in FORMATS.items() if entry.extension == extension), None)


def input_format_of_path(path: str | PurePath) -> str | None:
    """Like `format_of_path`, but it also knows the kinds of workbook that are read and never written."""
    return "xlsx" if PurePath(path).suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods") else format_of_path(path)


def require_fitting_name(
    path: str | PurePath, content: Text, advice: Text, *, also_unfit: Collection[str] = ()
) -> None:
    """Refuses a name that promises another kind of file. One that promises nothing, such as plan.itu, is fine.

    `content` names what is to be written, such as "a map".
    """
    extension = PurePath(path).suffix.lower()
    if (_OTHER_KINDS.fullmatch(extension) and not format_of_path(path)) or extension in also_unfit:
        problem = Message("enotice cannot write {content} as {extension}", content=content, extension=extension)
        raise WriteError(labelled(path, sentences(problem, advice)))


def output_format(to: str | None, path: str | PurePath | None) -> str | None:
    """The format that was asked for, by name or by the extension of the output; None leaves it to the job."""
    if to:
        return str(to)
    if path is None:
        return None
    extensions = one_of(entry.extension for entry in FORMATS.values())
    advice = Suggestion("name a {extensions} file, or choose a format with --to", extensions=extensions)
    require_fitting_name(path, Message("notices"), advice, also_unfit=(".html", ".htm"))
    return format_of_path(path)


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
        problem = Message('"{name}" is not a format', name=name)
        raise EnoticeError(sentences(problem, Message("the formats are {formats}", formats=with_commas(FORMATS))))
    import_module(f"converter.formats.{FORMATS[name].writer}").write(stream, out, writing)
