"""CSV, TSV and their kin: finds the separator and cuts the text into a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from optimizer.errors import InputError
from optimizer.formats import limits
from optimizer.formats.columns import classify
from optimizer.formats.sheet import Row, Sheet
from optimizer.formats.text import line_at
from optimizer.formats.wording import quote

LABEL = "CSV"
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_EXCEL_HINT = re.compile(r'"?sep=([\t;|, ])"?[\t;,]*(?=\n)', re.I)
_COMMENT_LINE = re.compile(r"^[ \t]*(?:#|//).*", re.M)
_SAMPLE_LENGTH = 200_000
_SAMPLE_ROWS = 100


def read_sheet(text: str, name: str = "") -> Sheet:
    # A quotation mark in a comment must not swallow the lines below it.
    text = _COMMENT_LINE.sub(lambda line: line[0].replace('"', ""), text)
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(SEPARATORS, key=lambda option: _fit(text[:_SAMPLE_LENGTH], option))
    if separator == " ":
        text = re.sub(r"[ \t]+", " ", text)
    limits.check_count(text.count(separator) + text.count("\n"), limits.MAX_ELEMENTS, "cells")
    return Sheet(name, list(_rows(text, separator)), separator, not text.endswith("\n"))


def _rows(text: str, separator: str) -> Iterator[Row]:
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield Row(number, [*trimmed])
            number = reader.line_num + 1
    except csv.Error as error:
        fault = "is too long" if "limit" in str(error) else "has a quotation mark with no partner"
        raise InputError(f"line {number}: {quote(line_at(text, number))} {fault}") from None


def _fit(sample: str, separator: str) -> tuple[bool, bool, bool, int]:
    """How well a separator cuts the text: into known headers, then into even rows."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(sample, separator), _SAMPLE_ROWS))
    data = [row for row in rows if not row.is_comment]
    widths = Counter(len(row.cells) for row in data if len(row.cells) > 1)
    width, even = widths.most_common(1)[0] if widths else (0, 0)
    usual = 2 * widths.total() > len(data)
    # Names hold spaces, so those separate only where nothing else does.
    marked = separator != " "
    headed = any(_is_header(row) for row in rows if marked or len(row.cells) == width)
    return headed and marked, usual and marked, usual, even * width


def _is_header(row: Row) -> bool:
    roles = {classify(cell).role for cell in row.filled[:50]}
    return {"source", "target"} <= roles or {"longitude", "latitude"} <= roles
