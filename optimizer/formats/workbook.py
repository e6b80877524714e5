"""Excel and OpenDocument workbooks, read by calamine in a process of its own.

One cell in a sheet's far corner makes calamine ask for gigabytes, and it aborts when it does not
get them. In its own process, with a cap on memory, that costs the server nothing.
"""

import json
import subprocess
import sys
from pathlib import Path

from optimizer.errors import InputError
from optimizer.formats import limits
from optimizer.formats.draft import Draft
from optimizer.formats.sheet import Row, Sheet
from optimizer.formats.wording import quote, some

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
    if answer["hidden"]:
        draft.warnings.append(f"Ignored hidden sheets: {some([*map(quote, answer['hidden'])])}.")
    return [Sheet(name, [Row(*row) for row in rows]) for name, rows in answer["sheets"]]
