"""CSV, TSV and their kin: finds the separator and cuts the text into a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import classify_header
from optimizer.formats.shared.text import line_at
from optimizer.formats.shared.wording import quote
from optimizer.formats.tables.defusing import restored
from optimizer.formats.tables.grid import Row, Sheet

LABEL = "CSV"
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_CONNECTOR = re.compile(r"^( ?\S+) (?:<?--?>|--|[-–↔→](?= [^\W\d])) ", re.M)
"""As in "Bonn -- Kiel". Before a number, a lone dash may stand for a blank cell."""
_EXCEL_HINT = re.compile(r'"?sep=([\t;|, ])"?[\t;,]*(?=\n)', re.I)
_COMMENT_LINE = re.compile(r"^[ \t]*(?:#|//).*", re.M)
_RULE = re.compile(r"^[ \t|+:]*[-=]{3}[-=+|: \t]*$", re.M)
"""The line that a database or Markdown draws below a header."""
_WRAPPED = re.compile(r"""="([^"]*)"|'([^']+)'""")
"""Exports write ="007" to keep the zeros, and some quote with apostrophes."""
_SAMPLE_LENGTH = 200_000
_SAMPLE_ROWS = 100


def read_sheet(text: str, name: str = "") -> Sheet:
    # A quotation mark in a comment must not swallow the lines below it.
    text = _COMMENT_LINE.sub(lambda line: line[0].replace('"', ""), text)
    text = _RULE.sub("", text)
    if hint := _EXCEL_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(SEPARATORS, key=lambda option: _fit(text[:_SAMPLE_LENGTH], option))
    if separator in " \t" and _is_aligned(text[:_SAMPLE_LENGTH], separator):
        separator, text = "\t", _WIDE_GAP.sub("\t", re.sub(r"^[ \t]+", "", text, flags=re.M))
    elif separator == " ":
        text = _CONNECTOR.sub(r"\1 ", re.sub(r"[ \t]+", " ", text))
    limits.check_count(text.count(separator) + text.count("\n"), limits.MAX_ELEMENTS, "cells")
    return Sheet(name, list(_rows(text, separator)), separator, not text.endswith("\n"))


def _is_aligned(sample: str, separator: str) -> bool:
    """Whether runs of tabs or spaces line the columns up, so that one space is part of a name."""
    lines = [line.strip() for line in sample.split("\n")[:_SAMPLE_ROWS] if line.strip()]
    rows = [_WIDE_GAP.split(line) for line in lines]
    if len({len(cells) for cells in rows}) != 1 or not _is_header(Row(1, [*rows[0]])):
        return False
    return len({len(line.split("\t" if separator == "\t" else None)) for line in lines}) > 1


def _unwrapped(cell: str) -> str:
    wrapped = _WRAPPED.fullmatch(cell := cell.strip())
    return (wrapped[1] or wrapped[2] or "").strip() if wrapped else restored(cell)


def _rows(text: str, separator: str) -> Iterator[Row]:
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.M)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if any(trimmed := [_unwrapped(cell) for cell in cells]):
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
    roles = {column.role for column in classify_header(row.filled[:50])}
    return {"source", "target"} <= roles or {"longitude", "latitude"} <= roles
