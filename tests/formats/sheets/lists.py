"""Small station lists, read with a map."""

import csv
import io
from typing import NamedTuple

import converter
from converter.model.names import AZIMUTHS
from tests.support import save

CONSTANTS = '\n[constants]\nt_adm = "AUT"\nt_notice_type = "{}"\n'
PATTERN = [f"A{azimuth}" for azimuth in AZIMUTHS]


class Outcome(NamedTuple):
    notices: list
    findings: list

    def values(self, key):
        return [notice.get(key) for notice in self.notices]

    def said(self, code):
        return [f"{each.message}; {each.help}" if each.help else each.message for each in self.of(code)]

    def of(self, code):
        return [each for each in self.findings if each.code == code]


def as_csv(rows):
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    return out.getvalue().encode()


def read(source, map_text=None, type_name="GT1", **options):
    """`source` is rows, or a file's bytes. The map gets the constants that a file needs; it is saved in the cwd."""
    if map_text is not None:
        options["map_file"] = save("map.toml", (map_text + CONSTANTS.format(type_name)).encode())
    findings = []
    name = save("list.dat", source if isinstance(source, bytes) else as_csv(source))
    return Outcome(list(converter.read(name, on_finding=findings.append, **options).notices), findings)


def one(entry, cell, header="X", type_name="GT1"):
    """One entry of [columns] on one cell."""
    return read([["Id", header], ["1", cell]], f'[columns]\nt_adm_ref_id = "Id"\n{entry}', type_name)
