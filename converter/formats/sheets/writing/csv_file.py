"""Model to one CSV table, in UTF-8 with the mark that Excel needs to know it by."""

import codecs
import csv
from decimal import Decimal
from typing import IO

from converter.formats.common.context import Writing
from converter.formats.sheets.writing.tables import OutputTables, StoredRow
from converter.model.disk_store import DiskStore
from converter.model.document import Stream
from converter.model.errors import WriteError
from converter.model.limits import MAX_CSV, MB
from converter.model.messages import Message


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    with DiskStore[StoredRow]() as store:
        tables = OutputTables(stream.sections, store, is_flat=True, is_csv=True)
        tables.require_within_limits()
        (table,) = tables.tables.values()
        writer = csv.writer(codecs.getwriter("utf-8-sig")(out))
        for row in table.rows(tables.head_and_tail):
            writer.writerow([format(cell, "f") if isinstance(cell, Decimal) else cell for cell in row])
            if out.tell() > MAX_CSV:
                raise WriteError(
                    Message(
                        "the CSV would be larger than the limit of {size} MB; split the file first", size=MAX_CSV // MB
                    )
                )
