"""Binary files, by their first bytes: which are workbooks, and what the others are."""

import re
from typing import NamedTuple

from converter.formats.encodings.source import Source
from converter.model.messages import Message, Text, sentences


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


def refusal_by_content(source: Source) -> Text | None:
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
    return UnreadableFile(Message("a zip archive"), _UNPACK)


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
