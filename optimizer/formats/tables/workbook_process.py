"""A script: a workbook on standard input, its sheets as JSON on standard output.

Its arguments are the most bytes of memory, and the most cells, that it may use.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

Corner = tuple[int, int]


def _cap_memory(size: int) -> None:
    with suppress(ImportError, OSError, ValueError):  # Windows and macOS have no such cap.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


def _fill_merged(grid: list[list[Any]], merged: list[tuple[Corner, Corner]]) -> None:
    """A name merged down one column holds for each of its rows. A number is not repeated."""
    for (top, column), (bottom, right) in merged:
        if column == right and top < len(grid) and column < len(grid[top]):
            for row in grid[top + 1 : bottom + 1] if isinstance(grid[top][column], str) else ():
                row[column] = grid[top][column]


def _read(data: bytes, cells_left: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, hidden = [], []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        rows = []
        sheet = book.get_sheet_by_name(about.name)
        grid = sheet.to_python(skip_empty_area=False)
        _fill_merged(grid, sheet.merged_cell_ranges or [])
        for number, values in enumerate(grid, 1):
            cells = [_cell(value) for value in values]
            while cells and cells[-1] == "":
                cells.pop()
            if (cells_left := cells_left - len(cells)) < 0:
                return {"fault": "size"}
            if cells:
                rows.append((number, cells))
        sheets.append((index, about.name, rows))
    return {"sheets": sheets, "hidden": hidden}


def main() -> None:
    memory, cells = map(int, sys.argv[1:])
    _cap_memory(memory)
    try:
        answer = json.dumps(_read(sys.stdin.buffer.read(), cells))
    except PasswordError:
        answer = json.dumps({"fault": "password"})
    except MemoryError:
        answer = json.dumps({"fault": "size"})
    except CalamineError as error:
        answer = json.dumps({"fault": "size" if "limit" in str(error) else "damage"})
    print(answer)


if __name__ == "__main__":
    main()
