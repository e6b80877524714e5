"""Excel and OpenDocument workbooks, read by calamine in a process of its own.

One cell in a sheet's far corner makes calamine ask for gigabytes, and it aborts when it does not
get them. In its own process, with a cap on memory, that costs the server nothing.
"""

import json
import subprocess
import sys
from pathlib import Path

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.wording import quote
from optimizer.formats.tables import formula_errors
from optimizer.formats.tables.grid import Cell, Row, Sheet

LABEL = "Excel workbook"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_SCRIPT = Path(__file__).with_name("workbook_process.py")
_FAULTS = {
    "size": "the workbook is past the limit on its size; delete stray cells far from the tables",
    "password": "the workbook has a password; save it without one",
    "damage": "the workbook is damaged, cut off, or no spreadsheet; save it again, or as CSV",
}


def read_sheets(data: bytes, draft: Draft) -> list[Sheet]:
    limits.check_size(len(data), limits.MAX_DOCUMENT_BYTES, "the workbook")
    caps = (str(limits.MAX_WORKBOOK_MEMORY), str(limits.MAX_ELEMENTS))
    try:
        done = subprocess.run(
            [sys.executable, "-P", _SCRIPT, *caps],
            input=data,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(_FAULTS["size"]) from None
    if done.returncode:
        raise InputError(_FAULTS["size" if b"memory allocation" in done.stderr else "damage"])
    limits.check_size(len(done.stdout), limits.MAX_UNPACKED_BYTES, "the workbook's content")
    answer = json.loads(done.stdout)
    if "fault" in answer:
        raise InputError(_FAULTS[answer["fault"]])
    draft.warn_of([*map(quote, answer["hidden"])], "Ignored hidden sheets: {some}.")
    grids = {index: dict(rows) for index, _, rows in answer["sheets"]}
    _put_errors(data, grids)
    return [
        Sheet(name, [Row(*row) for row in sorted(grids[index].items())])
        for index, name, _ in answer["sheets"]
    ]


def _put_errors(data: bytes, grids: dict[int, dict[int, list[Cell]]]) -> None:
    """Write each failed formula's error into its cell, so that it is not taken for a blank."""
    added = 0
    try:
        for sheet, row, column, text in formula_errors.find(data):
            cells = grids[sheet].setdefault(row, []) if sheet in grids else []
            missing = column + 1 - len(cells)
            limits.check_count(added := added + max(1, missing), limits.MAX_ELEMENTS, "cells")
            cells += [""] * missing
            cells[column] = text
    except formula_errors.DAMAGE:
        raise InputError(_FAULTS["damage"]) from None
