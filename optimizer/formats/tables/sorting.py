"""Sorts a spreadsheet's tables into links, demands and nodes, and hands each to its reader."""

import re
from collections.abc import Callable, Sequence
from itertools import filterfalse

from optimizer.errors import InputError
from optimizer.formats.shared.amplifiers import GNPY_WORKBOOK
from optimizer.formats.shared.column_names import Role
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.quantities import is_number
from optimizer.formats.shared.wording import quote, some
from optimizer.formats.tables import delimited, matrix, node_list, pair_lists, workbook
from optimizer.formats.tables.finding import find_tables
from optimizer.formats.tables.grid import AMOUNTS, Sheet, Table

_HEADERS = (
    "A link list needs the columns source, target and km; a node list: node, longitude and "
    "latitude; a demand list: source, target and traffic. A matrix names its nodes across the top "
    "and down the side"
)

LINK_SHEET = re.compile(r"(links?|edges|fib(re|er)s|spans)(\.[ct]sv)?", re.I)
"""A sheet of this name holds the links, whatever else looks like them."""

_DEMAND_SHEET = re.compile(r"(demands?|services?|requests|traffic)(\.[ct]sv)?", re.I)
_PLACES: tuple[Role, ...] = ("longitude", "x", "position")
_ABOUT_LINKS = re.compile(r"link|edge|fib|span|cable|topolog|kante|strecke|enlace", re.I)
_ABOUT_DEMANDS = re.compile(r"demand|traff|service|request|bedarf|verkehr|tr[aá]fic", re.I)


def parse(sheets: Sequence[Sheet], draft: Draft) -> None:
    separators = sorted({sheet.separator for sheet in sheets} - {""})
    draft.format = delimited.LABEL if separators else workbook.LABEL
    draft.notes += [f"Columns are separated by {delimited.SEPARATORS[s]}." for s in separators]
    # Where the comma is the decimal mark, spreadsheets separate with semicolons or tabs.
    draft.point_is_usual = all(sheet.separator not in (";", "\t", "") for sheet in sheets)
    draft.links_name_nodes = True
    tables = _tables(sheets, draft)
    gnpy = _is_gnpy(tables)
    if gnpy:
        draft.format = GNPY_WORKBOOK
        tables = [table for table in tables if table.sheet.name in ("Nodes", "Links", "Service")]
    link_tables, demand_tables, node_tables = _sorted(tables, draft)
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
            pair_lists.read_links(table, draft, gnpy)
    for table in demand_tables:
        if table.shape == "matrix":
            matrix.read_demands(table, draft)
        else:
            draft.two_way_demands = gnpy or _is_gnpy_services(table)
            pair_lists.read_demands(table, draft, "Gbit/s" if draft.two_way_demands else None)


def _tables(sheets: Sequence[Sheet], draft: Draft) -> list[Table]:
    tables, unread = [], []
    for sheet in sheets:
        found = list(find_tables(sheet, draft))
        tables += found
        if sheet.rows and not found:
            unread.append(sheet)
    if not tables:
        raise InputError([_no_header(sheet) for sheet in unread] or "the file is empty")
    draft.warn_of([quote(s.name) for s in unread], "Ignored for want of a known header: {some}.")
    return tables


def _check_link_sheet(sheets: Sequence[Sheet], tables: list[Table], links: list[Table]) -> None:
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


def _sorted(tables: Sequence[Table], draft: Draft) -> tuple[list[Table], list[Table], list[Table]]:
    """The tables of links, of demands and of nodes. The rest are left out."""
    links, demands = _links_and_demands(tables, draft)
    nodes = [table for table in tables if table.shape == "nodes"]
    linked = {name for table in links for name in table.named_nodes()}
    if not (known := linked | {name.casefold() for name in draft.known_nodes}):
        return links, demands, nodes

    nodes = _kept(nodes, draft, lambda t: t.every(*_PLACES) or known & _cells(t))
    known = known.union(*map(_cells, nodes))
    if any(known & table.named_nodes() for table in demands):
        demands = _kept(demands, draft, lambda t: known & t.named_nodes())
    elif draft.purpose == "network":
        demands = _kept(demands, draft, lambda t: _is_meant_as_demands(t, links))
    if not all(map(_has_only_numbers, links)):
        links = _kept(links, draft, lambda t: t.every("length") or not _has_only_numbers(t))
    return links, demands, nodes


def _cells(table: Table) -> set[str]:
    return {text.casefold() for row in table.rows for text in row.filled}


def _has_only_numbers(table: Table) -> bool:
    return all(map(is_number, table.named_nodes()))


def _has_amounts(table: Table) -> bool:
    return table.shape == "matrix" or bool(table.every(*AMOUNTS) or pair_lists.rate_columns(table))


def _is_meant_as_demands(table: Table, links: Sequence[Table]) -> bool:
    """Then its unknown names are mistakes to report, and not the labels of a block of totals."""
    beside_links = any(table.sheet.name == other.sheet.name for other in links)
    return bool(beside_links or _DEMAND_SHEET.fullmatch(table.sheet.name)) and (
        _has_amounts(table) or not _has_only_numbers(table)
    )


def _ignore(table: Table, draft: Draft, why: str = "it names no node of the links") -> None:
    draft.warnings.append(f"Ignored the table at {table.sheet.place(table.header)}: {why}.")


def _kept(tables: list[Table], draft: Draft, belongs: Callable[[Table], object]) -> list[Table]:
    for table in filterfalse(belongs, tables):
        _ignore(table, draft)
    return list(filter(belongs, tables))


def _pairs(table: Table) -> set[frozenset[str]]:
    return {frozenset(ends) for row in table.rows if all(ends := table.ends(row))}


def _links_and_demands(tables: Sequence[Table], draft: Draft) -> tuple[list[Table], list[Table]]:
    """Both list pairs of nodes. The columns tell which is which, else the title, else the need."""
    said: dict[bool | None, list[Table]] = {False: [], True: [], None: []}
    links, demands, unclear = said.values()
    other_matrices: list[Table] = []
    for table in tables:
        if table.shape == "matrix":
            (demands if matrix.content(table) == "traffic" else other_matrices).append(table)
        elif table.shape == "pairs":
            said[_says_demands(table)].append(table)
    if not links and draft.purpose == "network":
        # A column such as Load does not make demands of a sheet called Links.
        called = [t for t in demands if t.shape == "pairs" and LINK_SHEET.fullmatch(t.sheet.name)]
        links = called[:1]
        demands = [table for table in demands if not (links and table is links[0])]
    linked = {name for table in links for name in table.named_nodes()}
    pairs = {pair for table in links for pair in _pairs(table)}
    for table in unclear:
        valued = _has_amounts(table)
        if draft.purpose == "demands":
            (links if demands else demands).append(table)
        elif linked and linked.isdisjoint(table.named_nodes()) and not valued:
            _ignore(table, draft)
        elif pairs and _pairs(table) <= pairs and not (valued or table.every("length")):
            _ignore(table, draft, "it adds no link, length or traffic")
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


def _says_demands(table: Table) -> bool | None:
    """By its columns, unless it has both a length and traffic or neither; then by its titles."""
    has_length, has_traffic = bool(table.every("length")), bool(table.every("traffic"))
    if has_length != has_traffic:
        return has_traffic or bool(_titled_demands(table.sheet.name))
    answers = map(_titled_demands, (table.sheet.name, *table.captions))
    return next((answer for answer in answers if answer is not None), None)


def _titled_demands(title: str) -> bool | None:
    """None where the title speaks of both demands and links, or of neither."""
    demands, links = bool(_ABOUT_DEMANDS.search(title)), bool(_ABOUT_LINKS.search(title))
    return None if demands == links else demands
