"""Binary files, by their first bytes: which are workbooks, and what the others are."""

import re

from converter.formats.encodings.source import Source

PROTECTED = "a password-protected workbook; open it, and save it without the password"

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOK_TYPE = re.compile(rb"(spreadsheetml|ms-excel)[\w.]*\.main")  # of its main part, wherever that lies
_OTHERS = {
    b"%PDF": "a PDF file",
    b"{\\rtf": "an RTF document; save it as plain text",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
}


def is_zip(source: Source) -> bool:
    return source.read_at(0, 4) == _ZIP


def is_container(source: Source) -> bool:
    return source.read_at(0, 4) in (_ZIP, _OLE)


def refusal_by_content(source: Source) -> str | None:
    """What a file is, if that shows that it holds no notices that can be read."""
    start = source.read_at(0, 8)
    if start.startswith(_ZIP):
        return _identify_archive(source)
    if start.startswith(_OLE):
        return _identify_office_file(source)
    return next((what for magic, what in _OTHERS.items() if start.startswith(magic)), None)


def _identify_archive(source: Source) -> str | None:
    """None for a workbook, and for an archive too damaged to tell."""
    import zipfile

    try:
        with zipfile.ZipFile(source.file) as archive:
            names = archive.namelist()
            kind = archive.open("mimetype").read(100) if "mimetype" in names else b""
            if kind.startswith(b"application/vnd.oasis.opendocument.spreadsheet"):
                manifest = (
                    archive.open("META-INF/manifest.xml").read(1 << 16) if "META-INF/manifest.xml" in names else b""
                )
                return PROTECTED if b"encryption-data" in manifest else None
            types = next((name for name in names if name.lower() == "[content_types].xml"), None)
            if types and _WORKBOOK_TYPE.search(archive.open(types).read(1 << 20)):
                return None
    except Exception:  # zipfile meets damage with exceptions of many kinds
        return "a zip archive, and a damaged one" if source.name.lower().endswith(".zip") else None
    if any(name.lower().startswith(("xl/", "xl\\")) for name in names):
        return None
    if "word/document.xml" in names or b"opendocument.text" in kind:
        return "a Word document; save it as plain text"
    return "a zip archive; unpack it first"


def _identify_office_file(source: Source) -> str | None:
    """Told by the names of its streams. Each stands at the start of an entry of 128 bytes, so no chunk cuts one."""

    def has(stream: str) -> bool:
        name = f"{stream}\0".encode("utf-16-le")
        return any(name in chunk for chunk in source.chunks())

    if has("EncryptedPackage"):
        return PROTECTED
    is_workbook = (has("Workbook") or has("Book")) and not has("WordDocument")
    return None if is_workbook else "an old Word or other Office file, or one that is cut off; save it as plain text"
