"""Signal quality and parts as files: sheets of a workbook, and one lightpath's line for GNPy."""

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from optimizer.errors import InputError
from optimizer.planning.gnpy_line import COMMAND, gnpy_line
from optimizer.planning.optics import Optics
from optimizer.planning.parts import Parts
from planner.exports.sheets import Rows, rows_of
from planner.tables import wording
from planner.tables.design import Table
from planner.tables.parts import amplifier_table, bill_table, entry_table, sums

ZIP = "application/zip"


def parts_sheets(parts: Parts) -> dict[str, Rows]:
    sheets = {
        "Cost": _costs(parts),
        "Bill of materials": _priced(bill_table(parts)),
        "Parts by node": _priced(entry_table(parts)),
    }
    with suppress(InputError):  # Too many to list. The bill still counts them.
        sheets["Amplifiers"] = rows_of(amplifier_table(parts))
    return sheets


def gnpy_archive(optics: Optics, place: int) -> bytes:
    line, file = gnpy_line(optics, place), io.BytesIO()
    readme = f"In this folder, run:\n\n    {COMMAND}\n\n{line.note}\n"
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in (line.files | {"README.txt": readme.encode()}).items():
            archive.writestr(name, content)
    return file.getvalue()


def _costs(parts: Parts) -> Iterator[Sequence[Any]]:
    yield ["Item", "This design", "All ROADMs", "Left out, as unpriced"]
    for title, *bills in sums(parts):
        lacking = dict.fromkeys(name for bill in bills for name in bill.unpriced)
        yield [title, *_named(bill.cost for bill in bills), ", ".join(lacking)]
    yield ["Library", parts.library.name, None, None]
    yield ["Prices in", parts.library.price_unit, None, None]


def _priced(table: Table) -> Rows:
    """A spreadsheet would take an empty price for nothing to pay."""
    return map(_named, rows_of(table))


def _named(values: Any) -> list[Any]:
    return [wording.UNPRICED if value is None else value for value in values]
