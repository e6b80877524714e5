"""Spreadsheets: tells link lists, node lists, demand lists and matrices apart, and reads each."""

import re
from collections.abc import Sequence

from optimizer.errors import InputError
from optimizer.formats import lists, matrix, node_list
from optimizer.formats.delimited import SEPARATORS
from optimizer.formats.draft import Draft
from optimizer.formats.headers import find_tables
from optimizer.formats.sheet import Sheet
from optimizer.formats.table import Table
from optimizer.formats.wording import quote, some

GNPY_WORKBOOK = "GNPy workbook"

_ABOUT_LINKS = re.compile(r"link|edge|fib|span|cable|topolog|kante|strecke|enlace", re.I)
_ABOUT_DEMANDS = re.compile(r"demand|traff|service|request|bedarf|verkehr|tr[aá]fic", re.I)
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
    link_tables, demand_tables = _links_and_demands(tables, draft)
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
    for table in tables:
        if table.shape == "nodes":
            node_list.read(table, draft)
    for table in link_tables if draft.purpose == "network" else ():
        if table.shape == "matrix":
            matrix.read_links(table, draft)
        else:
            lists.read_links(table, draft, gnpy)
    for table in demand_tables:
        if table.shape == "matrix":
            matrix.read_demands(table, draft)
        else:
            lists.read_demands(table, draft, "Gbit/s" if gnpy else None)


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


def _no_header(sheet: Sheet) -> str:
    row = max(sheet.rows[:10], key=lambda row: (not row.is_comment, min(len(row.filled), 2)))
    return (
        f"{sheet.place(row)}: {row} is no known header, nor the start of a known format. {_HEADERS}"
    )


def _is_gnpy(tables: Sequence[Table]) -> bool:
    starts = {(table.sheet.name, table.header.text(0)) for table in tables}
    return {("Nodes", "City"), ("Links", "Node A")} <= starts


def _links_and_demands(tables: Sequence[Table], draft: Draft) -> tuple[list[Table], list[Table]]:
    """Both list pairs of nodes. The columns tell which is which, else the title, else the need."""
    links: list[Table] = []
    demands: list[Table] = []
    other_matrices: list[Table] = []
    unclear = []
    for table in tables:
        if table.shape == "matrix":
            (demands if matrix.content(table) == "traffic" else other_matrices).append(table)
        elif table.shape == "pairs":
            says_demands = _columns_say_demands(table)
            if says_demands is None and (says_demands := _title_says_demands(table)) is None:
                unclear.append(table)
            else:
                (demands if says_demands else links).append(table)
    linked = {name for table in links for name in table.named_nodes()}
    for table in unclear:
        valued = table.first("traffic", "capacity", "requests", "count", "services") is not None
        if draft.purpose == "demands":
            (links if demands else demands).append(table)
        elif linked and linked.isdisjoint(table.named_nodes()) and not valued:
            place = table.sheet.place(table.header)
            draft.warnings.append(f"Ignored the table at {place}: it names no node of the links.")
        else:
            (demands if links and valued else links).append(table)
    for table in other_matrices:
        content, place = matrix.content(table), table.sheet.place(table.header)
        if content == "distance" and draft.purpose == "network" and not links:
            links.append(table)
        elif links or demands:
            draft.warnings.append(f"Ignored the {content} matrix at {place}.")
        else:
            draft.fail(place, f"by its title this is a {content} matrix, not one of traffic")
    return links, demands


def _columns_say_demands(table: Table) -> bool | None:
    """None where the table has both a length and traffic, or neither."""
    has_length, has_traffic = bool(table.every("length")), bool(table.every("traffic"))
    return None if has_length == has_traffic else has_traffic or _titled_demands(table.sheet.name)


def _titled_demands(title: str) -> bool:
    return bool(_ABOUT_DEMANDS.search(title) and not _ABOUT_LINKS.search(title))


def _title_says_demands(table: Table) -> bool | None:
    """None where neither the sheet's name nor a title says."""
    for caption in (table.sheet.name, *table.captions):
        if bool(_ABOUT_DEMANDS.search(caption)) != bool(_ABOUT_LINKS.search(caption)):
            return _titled_demands(caption)
    return None


def _several(tables: Sequence[Table], kind: str) -> str:
    return f"{len(tables)} tables of {kind} ({some([t.sheet.place(t.header) for t in tables])})"
