"""Finds the cells of a workbook whose formula failed or never ran. Calamine reads them as blank."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import ParseError, fromstring, iterparse

from optimizer.formats.shared import archive

UNCALCULATED = "#UNCALCULATED!"
DAMAGE = (LookupError, ParseError, ValueError, struct.error, zipfile.BadZipFile, zlib.error)
"""What `find` raises for a workbook that it cannot follow."""

_SUSPECT = re.compile(rb"""t=["']e["']|f>\s*<(?:/(?:\w+:)?c>|(?:\w+:)?v\s*(?:/>|></))""")
_REFERENCE = re.compile(r"([A-Z]{1,3})[0-9]+")
_ODS_ERROR = re.compile(rb"""value-type=["']error["']""")
_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FORMULA, _SHEET, _BOOL_OR_ERROR, _BEGIN = 0x06, 0x85, 0x205, 0x809

ErrorCell = tuple[int, int, int, str]
"""A sheet, row, column and error. Sheets and columns count from 0, and rows from 1."""

_ENTRY = struct.Struct("<64sH50xII4x")
_SMALL_SECTOR = 64
_SMALL_STREAM = 4096


def find(data: bytes) -> Iterator[ErrorCell]:
    if not data.startswith(archive.ZIP):
        yield from _in_xls(_stream(data, "Workbook", "Book"))
        return
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        read = partial(archive.read_member, book)
        if "xl/workbook.xml" in book.namelist():
            yield from _in_xlsx(read, set(book.namelist()))
        elif "content.xml" in book.namelist():
            yield from _in_ods(read("content.xml"))


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element, name: str) -> list[str]:
    """The values of that name, in any namespace."""
    return [value for key, value in element.items() if key.rpartition("}")[2] == name]


def _in_xlsx(read: Callable[[str], bytes], members: set[str]) -> Iterator[ErrorCell]:
    relations = fromstring(read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    sheets = fromstring(read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    for index, sheet in enumerate(sheets):
        target = targets.get("".join(_attributes(sheet, "id")), "")
        path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
        if path in members:
            members.remove(path)
            if _SUSPECT.search(content := read(path)):
                yield from _in_worksheet(index, content)


def _in_worksheet(sheet: int, content: bytes) -> Iterator[ErrorCell]:
    number = 0
    for _, row in iterparse(io.BytesIO(content)):
        if _name(row) != "row":
            continue
        number, column = int(row.get("r", number + 1)), -1
        for cell in row:
            reference = _REFERENCE.fullmatch(cell.get("r", ""))
            column = _column(reference[1]) if reference else column + 1
            kind, value = cell.get("t", "n"), cell.findtext("{*}v")
            if kind == "e":
                yield sheet, number, column, value or "#N/A"
            elif kind == "n" and not value and cell.find("{*}f") is not None:
                yield sheet, number, column, UNCALCULATED
        row.clear()


def _column(letters: str) -> int:
    return sum(26**i * (ord(letter) - 64) for i, letter in enumerate(reversed(letters))) - 1


def _in_ods(content: bytes) -> Iterator[ErrorCell]:
    sheet, number = 0, 1
    for _, element in iterparse(io.BytesIO(content)) if _ODS_ERROR.search(content) else ():
        if _name(element) == "table":
            sheet, number = sheet + 1, 1
        elif _name(element) == "table-row":
            rows, column = _repeated(element, "rows", number), 0
            for cell in element:
                columns = _repeated(cell, "columns", column)
                if "error" in _attributes(cell, "value-type"):
                    text = "".join(cell.itertext()).strip() or "#N/A"
                    yield from ((sheet, r, c, text) for r in rows for c in columns)
                column = columns.stop
            number = rows.stop
            element.clear()


def _repeated(element: Element, what: str, start: int) -> range:
    [times] = _attributes(element, f"number-{what}-repeated") or ["1"]
    return range(start, start + int(times))


def _in_xls(stream: bytes) -> Iterator[ErrorCell]:
    """The records of [MS-XLS]: a list of sheets, then each sheet's own from where that says."""
    starts: dict[int, int] = {}
    sheet, position = None, 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        body = stream[position + 4 : position + 4 + size]
        if kind == _SHEET:
            starts[int.from_bytes(body[:4], "little")] = len(starts)
        elif kind == _BEGIN:
            sheet = starts.get(position, sheet)
        elif sheet is not None and (code := _error_code(kind, body)) is not None:
            row, column = struct.unpack_from("<HH", body)
            yield sheet, row + 1, column, _CODES.get(code, "#N/A")
        position += 4 + size


def _error_code(kind: int, body: bytes) -> int | None:
    if kind == _BOOL_OR_ERROR and body[7:8] == b"\x01":
        return body[6]
    failed = kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2
    return body[8] if failed else None


def _stream(data: bytes, *names: str) -> bytes:
    """The first stream of one of these names in an .xls container ([MS-CFB]); else empty."""
    size = 4096 if data[30] == 12 else 512
    body = data[size:]
    directory, _, _, small_table, _, more = struct.unpack_from("<6I", data, 48)
    sectors, most = _numbers(data[76:512]), len(body) // size + 1
    while more < most and len(sectors) < most:
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        sectors += listed
    table = _numbers(b"".join(body[i * size : (i + 1) * size] for i in sectors[:most]))

    entries = list(_ENTRY.iter_unpack(_chain(body, size, table, directory)))
    for name, name_length, start, length in entries:
        if name[: name_length - 2].decode("utf-16-le", "replace").title() in names:
            if length >= _SMALL_STREAM:
                return _chain(body, size, table, start)[:length]
            small = _chain(body, size, table, entries[0][2])
            following = _numbers(_chain(body, size, table, small_table))
            return _chain(small, _SMALL_SECTOR, following, start)[:length]
    return b""


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: dict[int, bytes] = {}
    while sector < len(following) and sector not in parts:
        parts[sector] = body[sector * size : (sector + 1) * size]
        sector = following[sector]
    return b"".join(parts.values())
