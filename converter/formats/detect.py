"""Telling a file's format from its content."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from converter.formats.encodings.character_sets import LATIN_1, is_wide
from converter.formats.encodings.sniffing import marked_encoding
from converter.formats.encodings.source import Source
from converter.model import limits
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.messages import Message, Text, labelled, sentences
from converter.model.names import WHITE_SPACE
from converter.model.suggestions import Suggestion

_START_SIZE = limits.MAX_LINE * 2  # the bytes that must show the format
_TOP_LEVEL_TAG = re.compile(
    r"(?ai)(?:^|[\r\n])[^!-~\r\n]*+<[^!-~]*+(?:HEAD|NOTICE|TAIL)[^!-~]*+>[^!-~\r\n]*+(?:[\r\n]|$)"
)
# The ways in which a notice begins, and prose about notices or a map file does not.
_NOTICE_LINE = re.compile(r"(?aim)(?:^|\r)[^!-~\r\n]*+<[^!-~]*+NOTICE[^!-~]*+>[^!-~\r\n]*+(?:\r|$)")
_KEY_LINE = re.compile(r"(?ai)[\r\n][^!-~\r\n]*+t_\w++[^!-~\r\n]*+=")
_TAG_AND_KEY = re.compile(r"(?ai)<(?:[\w.-]++:)?NOTICE>[\s>]*+(?:t_\w++ *+=|<(?:[\w.-]++:)?t_\w++>)")
_TYPE_IN_JSON = re.compile(r'(?ai)"t_notice_type"\s*:')
_OVERLAP = 1024  # of two chunks, so that none cuts a match
_KEY_IN_HEADER = r'(?ai)(?:^|[,;\t|])"? *(t[_ ][\w ]+)[ *]*"?(?=[,;\t|]|$)'
_PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
# Whichever of the two comes first tells GeoJSON from notices in JSON, since each may have members of the other.
_GEOJSON_OR_NOTICES = (
    r'(?a)(?P<geojson>"type"\s*:\s*"(Feature|FeatureCollection|GeometryCollection|(Multi)?(Point|LineString|Polygon))"'
    r'|"(features|geometries|coordinates)"\s*:\s*\[)|(?i:"(enotice|head|notices?|tail|t_\w+)"\s*:)'
)
_KML_ROOT = r"<([\w.-]+:)?kml[\s>/]|<!DOCTYPE\s+kml|<([\w.-]+:)?(Document|Folder|Placemark)\s[^>]*/kml/"
_MAKE_CONTOURS = Suggestion("`enotice contours` makes notices of its outlines")


def detect(source: Source, *, has_map: bool = False) -> str:
    """Gives the name of a file's format. Raises ReadError for a file that is in none."""
    unreadable = identify_unreadable(source)
    if unreadable is PROTECTED:
        raise ReadError(labelled(source.name, PROTECTED_REFUSAL))
    if unreadable:
        problem = Message("not a notice file, but {kind_of_file}", kind_of_file=unreadable.kind)
        raise NotANoticeFile(labelled(source.name, sentences(problem, unreadable.advice)))
    if is_container(source):
        return "xlsx"  # which stands for any workbook
    text = _read_start(source)
    if not text:
        raise ReadError(labelled(source.name, Message("the file is empty")))
    if shapes := _shapes_by_start(text):
        problem = Message("not a notice file, but a map in {format}", format=shapes)
        raise NotANoticeFile(labelled(source.name, sentences(problem, _MAKE_CONTOURS)))
    if found := _format_by_start(text, is_sheet=has_map or source.name.lower().endswith(".csv")):
        return found
    if re.search(rf"^[^\r\n]{{{limits.MAX_LINE}}}", text):
        raise limits.line_too_long(f"{source.name}:1")
    if source.size() > _START_SIZE and any(map(_TOP_LEVEL_TAG.search, _read_pieces(source))):
        limit = _START_SIZE // limits.MB
        problem = Message("the text above its first section is longer than the limit of {limit} MB", limit=limit)
        raise ReadError(labelled(source.name, sentences(problem, Message("keep that text in a file of its own"))))
    problem = Message("not a notice file: it has no <HEAD> or <NOTICE>, and is no XML, JSON or sheet of notices")
    raise NotANoticeFile(labelled(source.name, problem))


def _format_by_start(text: str, *, is_sheet: bool) -> str | None:
    if text.startswith("<?xml") or re.match(r"(?i)<(([\w.-]+:)?ENOTICE|!DOCTYPE|html)[\s>/]", after_prolog(text)):
        return "xml"
    # No line of JSON is just a tag, since its strings hold no line ends. Such a brace belongs to a banner above text.
    if re.match(r'\{\s*["}]', text) and not _TOP_LEVEL_TAG.search(text, 0, 4096):
        return "json"
    if _TOP_LEVEL_TAG.search(text):
        return "text"
    if re.match(r'\[\s*(\{\s*["}]|\]\s*$)', text):
        return "json"
    if text.startswith("<"):
        return "xml"
    return "csv" if is_sheet or _has_header(text) else None


def shapes_format(source: Source) -> str | None:
    """Gives "GeoJSON", "KML" or "KMZ" for a file of shapes, and None for any other."""
    if is_container(source):
        return "KMZ" if is_zip(source) and _identify_archive(source) is _KMZ else None
    return _shapes_by_start(_read_start(source))


def _shapes_by_start(text: str) -> str | None:
    if re.match(r'\{\s*"', text):
        first = re.search(_GEOJSON_OR_NOTICES, text)
        return "GeoJSON" if first and first["geojson"] else None
    if text.startswith("<") and "kml" in text and re.match(_KML_ROOT, after_prolog(text)):
        return "KML"
    return None


def after_prolog(text: str) -> str:
    """XML from its root element, or from a DOCTYPE, on."""
    return _PROLOG.sub("", text, count=1)


def looks_like_notices(source: Source) -> bool:
    """Whether a file in a folder, whose name promises nothing, may hold notices. A damaged one counts too."""
    if is_container(source):
        return False
    text = _read_start(source)
    return bool(
        (_TOP_LEVEL_TAG.search(text, 0, 2048) and re.search(r"(?i)t_(adm|notice_type)\s*=", text[:4096]))
        or re.match(r"<([\w.-]+:)?ENOTICE", after_prolog(text))
        or re.match(r'\{\s*"(enotice|head|notices)"', text)
        or _has_notices_anywhere(source, text)
    )


def looks_like_sheet(source: Source, *, is_named_as_list: bool) -> bool:
    """Whether a file is a workbook, or a list with keys in its header. It must not be known as unreadable."""
    if is_container(source):
        return True
    return _has_header(_read_start(source)) and (is_named_as_list or names_a_notice_type(source))


def names_a_notice_type(source: Source) -> bool:
    """Whether the key that every notice has stands anywhere in a file."""
    return any("t_notice_type" in piece.lower() for piece in _read_pieces(source))


def _has_notices_anywhere(source: Source, start: str) -> bool:
    is_json = start.startswith(("{", "[")) and '"FeatureCollection"' not in start[:_OVERLAP]
    for piece in _read_pieces(source):
        if "notice" not in piece.lower():  # far quicker than the patterns, for the large files that a folder may hold
            continue
        if _TAG_AND_KEY.search(piece) or (_NOTICE_LINE.search(piece) and _KEY_LINE.search(piece)):
            return True
        if is_json and _TYPE_IN_JSON.search(piece):
            return True
    return False


def _read_pieces(source: Source) -> Iterator[str]:
    """The whole file in overlapping pieces. Without its zero bytes, ASCII reads alike in UTF-16 and UTF-32 too."""
    piece = ""
    for chunk in source.chunks():
        piece = piece[-_OVERLAP:] + chunk.replace(b"\0", b"").decode(LATIN_1)
        yield piece


def _read_start(source: Source) -> str:
    """Reads the start of a file, decoded just well enough to tell its format."""
    marked, start = marked_encoding(source)
    data = source.read_at(start, _START_SIZE)
    encoding = marked if marked and is_wide(marked) else LATIN_1
    return data.decode(encoding, "replace").lstrip(WHITE_SPACE)


def _has_header(text: str) -> bool:
    """Whether some line near the top names two keys, as a sheet's header does."""
    lines = re.split(r"[\r\n]+", text[: 1 << 16], maxsplit=50)[:50]
    return any(len(set(re.findall(_KEY_IN_HEADER, line))) > 1 for line in lines)


class UnreadableFile(NamedTuple):
    """A kind of file that enotice recognises, but cannot read."""

    kind: Message
    advice: Text = ""


PROTECTED = UnreadableFile(
    Message("a password-protected workbook"), Message("open it, and save it without the password")
)
PROTECTED_REFUSAL = sentences(Message("it is a password-protected workbook"), PROTECTED.advice)

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_TYPE = re.compile(rb"(spreadsheetml|ms-excel)[\w.]*\.main")  # of its main part, wherever that lies
_ODS_MANIFEST = "META-INF/manifest.xml"
_UNPACK, _SAVE_AS_TEXT = Message("unpack it first"), Message("save it as plain text")
_KMZ = UnreadableFile(Message("a map in {format}", format="KMZ"), _MAKE_CONTOURS)
_BY_FIRST_BYTES = {
    b"%PDF": UnreadableFile(Message("a PDF file")),
    b"{\\rtf": UnreadableFile(Message("an RTF document"), _SAVE_AS_TEXT),
    b"\x1f\x8b": UnreadableFile(Message("a gzip archive"), _UNPACK),
    b"7z\xbc\xaf": UnreadableFile(Message("a 7-Zip archive"), _UNPACK),
    b"Rar!\x1a": UnreadableFile(Message("a RAR archive"), _UNPACK),
    b"\xfd7zXZ": UnreadableFile(Message("an xz archive"), _UNPACK),
}


def is_zip(source: Source) -> bool:
    return source.read_at(0, 4) == _ZIP


def is_container(source: Source) -> bool:
    """Whether a file is a zip archive or an old Office file, as every workbook is."""
    return source.read_at(0, 4) in (_ZIP, _OLE)


def describe_unreadable(source: Source) -> Text | None:
    """Says what an unreadable file is and what to do about it, for a list of skipped files."""
    unreadable = identify_unreadable(source)
    return sentences(unreadable.kind, unreadable.advice) if unreadable else None


def identify_unreadable(source: Source) -> UnreadableFile | None:
    """Tells what a file is, if that shows that it holds no notices that can be read."""
    start = source.read_at(0, 8)
    if start.startswith(_ZIP):
        return _identify_archive(source)
    if start.startswith(_OLE):
        return _identify_office_file(source)
    return next((found for magic, found in _BY_FIRST_BYTES.items() if start.startswith(magic)), None)


def _identify_archive(source: Source) -> UnreadableFile | None:
    """Gives None for a workbook, and for an archive too damaged to tell."""
    import zipfile

    try:
        with zipfile.ZipFile(source.file) as archive:
            names = archive.namelist()
            mimetype = archive.open("mimetype").read(100) if "mimetype" in names else b""
            if mimetype.startswith(b"application/vnd.oasis.opendocument.spreadsheet"):
                manifest = archive.open(_ODS_MANIFEST).read(1 << 16) if _ODS_MANIFEST in names else b""
                return PROTECTED if b"encryption-data" in manifest else None
            types = next((name for name in names if name.lower() == "[content_types].xml"), None)
            if types and _WORKBOOK_TYPE.search(archive.open(types).read(1 << 20)):
                return None
    except Exception:  # zipfile meets damage with exceptions of many kinds
        is_named_as_zip = source.name.lower().endswith(".zip")
        return UnreadableFile(Message("a zip archive, and a damaged one")) if is_named_as_zip else None
    if any(name.lower().startswith(("xl/", "xl\\")) for name in names):
        return None
    if "word/document.xml" in names or b"opendocument.text" in mimetype:
        return UnreadableFile(Message("a Word document"), _SAVE_AS_TEXT)
    return _KMZ if _is_kmz(names) else UnreadableFile(Message("a zip archive"), _UNPACK)


def _is_kmz(names: list[str]) -> bool:
    """An archive of notices may well have a map among them, and is no KMZ file for that."""
    extensions = {name.lower().rpartition(".")[2] for name in names}
    return "doc.kml" in names or ("kml" in extensions and extensions.isdisjoint(("txt", "xml", "json", "csv", "xlsx")))


def _identify_office_file(source: Source) -> UnreadableFile | None:
    """Goes by the names of its streams. Each stands at the start of an entry of 128 bytes, so no chunk cuts one."""

    def has_stream(name: str) -> bool:
        stored = f"{name}\0".encode("utf-16-le")
        return any(stored in chunk for chunk in source.chunks())

    if has_stream("EncryptedPackage"):
        return PROTECTED
    if (has_stream("Workbook") or has_stream("Book")) and not has_stream("WordDocument"):
        return None
    return UnreadableFile(Message("an old Word or other Office file, or one that is cut off"), _SAVE_AS_TEXT)
