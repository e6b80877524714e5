"""Spreadsheets: tells link lists, node lists, demand lists and matrices apart, and reads each."""

from collections.abc import Sequence

from optimizer.errors import InputError
from optimizer.formats import lists, matrix, node_list
from optimizer.formats.delimited import SEPARATORS
from optimizer.formats.draft import Draft
from optimizer.formats.headers import find_tables
from optimizer.formats.sheet import Sheet
from optimizer.formats.sorting import LINK_SHEET, sort_tables
from optimizer.formats.table import Table
from optimizer.formats.wording import quote, some

GNPY_WORKBOOK = "GNPy workbook"

_HEADERS = (
    "A link list needs the columns source, target and km; a node list: node, longitude and "
    "latitude; a demand list: source, target and traffic. A matrix names its nodes across the top "
    "and down the side"
)


def parse(sheets: Sequence[Sheet], draft: Draft) -> None:
    for separator in sorted({sheet.separator for sheet in sheets} - {""}):
        draft.notes.append(f"Columns are separated by {SEPARATORS[separator]}.")
    # Where the comma is the decimal mark, spreadsheets separate with semicolons or tabs.
    draft.point_is_usual = all(sheet.separator not in (";", "\t", "") for sheet in sheets)
    draft.links_name_nodes = True
    tables = _tables(sheets, draft)
    gnpy = _is_gnpy(tables)
    if gnpy:
        draft.format = GNPY_WORKBOOK
        tables = [table for table in tables if table.sheet.name in ("Nodes", "Links", "Service")]
    link_tables, demand_tables, node_tables = sort_tables(tables, draft)
    if draft.purpose == "network":
        _check_link_sheet(sheets, tables, link_tables)
    # Several tables of a kind may be parts of one whole, or alternatives such as two forecasts.
    if len(link_tables) > 1 and draft.purpose == "network":
        draft.fail("", f"there are {_several(link_tables, 'links')}; keep one, or join them")
    if len(demand_tables) > 1 and draft.purpose == "demands":
        draft.fail("", f"there are {_several(demand_tables, 'demands')}; keep one, or join them")
    elif len(demand_tables) > 1:
        draft.warnings.append(
            f"No demands are read, since there are {_several(demand_tables, 'demands')}. "
            f"Attach each as a file of its own."
        )
        demand_tables = []

    for table in (*link_tables, *demand_tables):
        draft.wanted_nodes |= table.named_nodes()
    for table in node_tables:
        node_list.read(table, draft)
    for table in link_tables if draft.purpose == "network" else ():
        if table.shape == "matrix":
            matrix.read_links(table, draft)
        else:
            lists.read_links(table, draft, gnpy)
    for table in demand_tables:
        if table.shape == "matrix":
            matrix.read_demands(table, draft)
        elif gnpy or _is_gnpy_services(table):
            draft.direction = "both"
            lists.read_demands(table, draft, "Gbit/s")
        else:
            lists.read_demands(table, draft, None)


def _tables(sheets: Sequence[Sheet], draft: Draft) -> list[Table]:
    tables, unread = [], []
    for sheet in sheets:
        found = list(find_tables(sheet, draft))
        tables += found
        if sheet.rows and not found:
            unread.append(sheet)
    if not tables:
        raise InputError([_no_header(sheet) for sheet in unread] or "the file is empty")
    if unread:
        names = some([quote(sheet.name) for sheet in unread])
        draft.warnings.append(f"Ignored for want of a known header: {names}.")
    return tables


def _check_link_sheet(
    sheets: Sequence[Sheet], tables: Sequence[Table], links: Sequence[Table]
) -> None:
    """Where the sheet called Links cannot be read, no other table may stand in for it."""
    if any(LINK_SHEET.fullmatch(table.sheet.name) for table in links):
        return
    read = {table.sheet.name for table in tables}
    for sheet in sheets:
        if len(sheet.rows) > 1 and sheet.name not in read and LINK_SHEET.fullmatch(sheet.name):
            raise InputError(_no_header(sheet))


def _no_header(sheet: Sheet) -> str:
    row = max(sheet.rows[:10], key=lambda row: (not row.is_comment, min(len(row.filled), 2)))
    return (
        f"{sheet.place(row)}: {row} is no known header, nor the start of a known format. {_HEADERS}"
    )


def _is_gnpy(tables: Sequence[Table]) -> bool:
    starts = {(t.sheet.name, i, t.header.text(i)) for t in tables for i in (0, 1)}
    links = {("Links", 0, "Node A"), ("Links", 1, "Node Z")}
    return ("Nodes", 0, "City") in starts and not links.isdisjoint(starts)


def _is_gnpy_services(table: Table) -> bool:
    """The Service sheet, also where it comes alone or as CSV."""
    return {"route id", "trx type"} <= {text.lower() for text in table.header.filled}


def _several(tables: Sequence[Table], kind: str) -> str:
    return f"{len(tables)} tables of {kind} ({some([t.sheet.place(t.header) for t in tables])})"
