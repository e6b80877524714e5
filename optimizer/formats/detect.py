"""Tells a file's format from its content, and hands it to that format's parser."""

import re

from optimizer.errors import InputError
from optimizer.formats import sndlib
from optimizer.formats.graphs import gml, graphml, json_files
from optimizer.formats.shared import amplifiers, archive, limits, xml_tree
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.text import decode
from optimizer.formats.shared.wording import quote, some
from optimizer.formats.sndlib import native as sndlib_native
from optimizer.formats.sndlib import xml as sndlib_xml
from optimizer.formats.tables import delimited, sorting, workbook
from optimizer.formats.tables.grid import Sheet
from optimizer.formats.tools import gnpy, net2plan

FORMATS = (
    sndlib_native.LABEL,
    sndlib_xml.LABEL,
    delimited.LABEL,
    workbook.LABEL,
    gnpy.LABEL,
    amplifiers.GNPY_WORKBOOK,
    net2plan.LABEL,
    graphml.LABEL,
    gml.LABEL,
    json_files.NODE_LINK,
    json_files.PLAIN,
)

_HEAD = 200_000
_MOST_WRAPPERS = 2
_XML = re.compile(r"\s*<(?:[?!]|[A-Za-z][\w:.-]*(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|$)))")
_FOREIGN = {
    rb"(?i)\s{0,99}<(?:!DOCTYPE )?html": "a web page; download the network file itself",
    rb"\s{0,99}(?:strict )?(?:di)?graph [^\n\[{]{0,99}\{": (
        "a Graphviz drawing, which cannot be read; save it as GML, or list its links in a CSV"
    ),
    rb"%PDF-": "a PDF document, which cannot be read; save its tables as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, which cannot be read; list its links in a CSV",
    rb"7z\xbc\xaf|Rar!\x1a|BZh[1-9]1AY|\xfd7zXZ|.{257}ustar[\0 ]": (
        "an archive other than zip or gzip; unpack it first"
    ),
}


def parse(data: bytes, draft: Draft, wrappers: int = 0) -> None:
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "the file")
    for signature, what in _FOREIGN.items():
        if re.match(signature, data, re.S):
            raise InputError(f"this file is {what}")
    if data.startswith(archive.GZIP):
        _parse_unpacked({"": archive.gunzip(data)}, draft, wrappers + 1)
    elif data.startswith(archive.ZIP) and (members := archive.unzip(data)) is not None:
        _parse_unpacked(members, draft, wrappers + 1)
    elif data.startswith((*archive.ZIP, workbook.OLD_EXCEL)):
        sorting.parse(workbook.read_sheets(data, draft), draft)
    elif sheet := _parse_text(data, draft):
        sorting.parse([sheet], draft)


def _parse_unpacked(members: dict[str, bytes], draft: Draft, wrappers: int) -> None:
    """One file of any format, or several CSV files that stand for a workbook's sheets."""
    if wrappers > _MOST_WRAPPERS:
        raise InputError("the file is an archive inside other archives; unpack it first")
    if len(members) == 1:
        [(name, data)] = members.items()
        draft.notes.append(f"Unpacked {quote(name) if name else 'the file'} from its archive.")
        parse(data, draft, wrappers)
        return
    if not members or not all(name.lower().endswith((".csv", ".tsv")) for name in members):
        held = some([quote(name) for name in members]) or "no file"
        raise InputError(f"the archive holds {held}; it must hold one file, or only CSV files")
    limits.check_size(sum(map(len, members.values())), limits.MAX_DOCUMENT_BYTES, "the CSV text")
    sheets: list[Sheet] = []
    for name, data in members.items():
        try:
            sheets.append(delimited.read_sheet(decode(data, draft), name))
        except InputError as error:
            raise InputError(f"{quote(name)}, {problem}" for problem in error.problems) from None
        cells = sum(len(row.cells) for sheet in sheets for row in sheet.rows)
        limits.check_count(cells, limits.MAX_ELEMENTS, "cells")
    sorting.parse(sheets, draft)


def _parse_text(data: bytes, draft: Draft) -> Sheet | None:
    """Parse a format that marks itself. Any other text is taken for a table, and returned."""
    text = decode(data, draft)
    if not text or text.isspace():
        raise InputError("the file is empty")
    head = text[:_HEAD]
    if _XML.match(head):
        _parse_xml(text, draft)
    elif sndlib_native.recognises(head):
        sndlib_native.parse(text, draft)
    else:
        limits.check_size(len(text), limits.MAX_DOCUMENT_BYTES, "a JSON, GML or CSV file")
        if json_files.recognises(head):
            json_files.parse(text, draft)
        elif gml.recognises(head):
            gml.parse(text, draft)
        else:
            return delimited.read_sheet(text)
    return None


def _parse_xml(text: str, draft: Draft) -> None:
    tree = xml_tree.parse(text, {*sndlib_xml.BULK, *net2plan.BULK, *graphml.BULK})
    root = tree.root
    if root.tag in sndlib.NOT_NETWORKS:
        sndlib.refuse(root.tag)
    elif root.tag == "workbook":
        raise InputError("this is an Excel 2003 XML spreadsheet; save it as .xlsx or CSV")
    elif root.tag == "graphml":
        graphml.parse(root, draft)
    elif sndlib_xml.recognises(root):
        sndlib_xml.parse(tree, draft)
    elif net2plan.recognises(root):
        net2plan.parse(root, draft)
    else:
        raise InputError(
            f"this XML ({quote(root.tag)}) holds no SNDlib, Net2Plan or GraphML network"
        )
