"""The page before any file is in it."""

from converter.model.limits import MB
from converter.report.html.content import Content
from converter.report.html.parts import map_frame, notice_table
from converter.spec.notice_types import COVERED_TYPES, notice_type
from converter.spec.tables import symbols
from converter.version import __version__
from converter.web.desk import Desk
from converter.web.guard import MAX_UPLOAD, TOO_LARGE
from converter.web.markup import rendered, serialised

_ENCODINGS = {
    "UTF-8": "Unicode",
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "cp850": "MS-DOS, Western European",
    "cp852": "MS-DOS, Central European",
    "cp866": "MS-DOS, Cyrillic",
}


def shell(desk: Desk) -> str:
    return rendered(
        "page.html",
        table=serialised(notice_table(Content())),
        map=serialised(map_frame()),
        types=list(filter(None, map(notice_type, COVERED_TYPES))),
        symbols=symbols(),
        encodings=_ENCODINGS,
        limit=MAX_UPLOAD,
        limit_in_mb=MAX_UPLOAD // MB,
        too_large=TOO_LARGE,
        has_terrain=desk.terrain is not None,
        version=__version__,
    )
