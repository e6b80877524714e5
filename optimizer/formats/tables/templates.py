"""Spreadsheets to download and fill in. Together they describe one small network."""

import csv
import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

Rows = Sequence[Sequence[str | float]]

_NODES: Rows = (
    ("Node", "Longitude", "Latitude"),
    ("Lyon", 4.84, 45.76),
    ("Geneva", 6.14, 46.2),
    ("Turin", 7.69, 45.07),
    ("Marseille", 5.37, 43.3),
)
_LINKS: Rows = (
    ("Source", "Target", "Length (km)"),
    ("Lyon", "Geneva", 150),
    ("Geneva", "Turin", 250),
    ("Turin", "Marseille", 375.5),
    ("Marseille", "Lyon", 315),
)
_DEMANDS: Rows = (
    ("Source", "Target", "Traffic (Gbit/s)"),
    ("Lyon", "Turin", 200),
    ("Turin", "Lyon", 200),
    ("Geneva", "Marseille", 100),
    ("Marseille", "Geneva", 150),
)
_NAMES = [name for name, _, _ in _NODES[1:]]
_TRAFFIC = {(source, target): value for source, target, value in _DEMANDS[1:]}
_MATRIX = [["Gbit/s", *_NAMES], *([a, *(_TRAFFIC.get((a, b), 0) for b in _NAMES)] for a in _NAMES)]


class Template(NamedTuple):
    title: str
    content_type: str
    content: Callable[[], bytes]


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _workbook() -> bytes:
    # Imported here because it is slow to load, and reading does not need it.
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in (("Nodes", _NODES), ("Links", _LINKS), ("Demands", _DEMANDS)):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet[1]:
            cell.font = Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = 18
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


TEMPLATES = {
    "network.xlsx": Template(
        "Workbook with nodes, links and demands",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        _workbook,
    ),
    "links.csv": Template("Link list", "text/csv", partial(_csv, _LINKS)),
    "nodes.csv": Template("Node list", "text/csv", partial(_csv, _NODES)),
    "demands.csv": Template("Demand list", "text/csv", partial(_csv, _DEMANDS)),
    "demand-matrix.csv": Template("Demand matrix", "text/csv", partial(_csv, _MATRIX)),
}
