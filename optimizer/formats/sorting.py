"""Sorts a spreadsheet's tables into links, demands and nodes, and leaves out the rest."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from optimizer.formats import matrix
from optimizer.formats.columns import Role
from optimizer.formats.draft import Draft
from optimizer.formats.lists import rate_columns
from optimizer.formats.quantities import is_number
from optimizer.formats.table import Table

LINK_SHEET = re.compile(r"(links?|edges|fib(re|er)s|spans)(\.[ct]sv)?", re.I)
"""A sheet of this name holds the links, whatever else looks like them."""

_DEMAND_SHEET = re.compile(r"(demands?|services?|requests|traffic)(\.[ct]sv)?", re.I)
_PLACES: tuple[Role, ...] = ("longitude", "x", "position")
_ABOUT_LINKS = re.compile(r"link|edge|fib|span|cable|topolog|kante|strecke|enlace", re.I)
_ABOUT_DEMANDS = re.compile(r"demand|traff|service|request|bedarf|verkehr|tr[aá]fic", re.I)


class Tables(NamedTuple):
    links: list[Table]
    demands: list[Table]
    nodes: list[Table]


def sort_tables(tables: Sequence[Table], draft: Draft) -> Tables:
    links, demands = _links_and_demands(tables, draft)
    nodes = [table for table in tables if table.shape == "nodes"]
    linked = {name for table in links for name in table.named_nodes()}
    if not (known := linked | {name.casefold() for name in draft.known_nodes}):
        return Tables(links, demands, nodes)

    asides = [t for t in nodes if t.first(*_PLACES) is None and known.isdisjoint(_cells(t))]
    nodes = _without(nodes, asides, draft)
    known = known.union(*map(_cells, nodes))
    strangers = [table for table in demands if known.isdisjoint(table.named_nodes())]
    if len(strangers) < len(demands):
        demands = _without(demands, strangers, draft)
    elif draft.purpose == "network":
        asides = [table for table in strangers if not _is_meant_as_demands(table, links)]
        demands = _without(demands, asides, draft)
    if any(not _has_only_numbers(table) for table in links):
        asides = [t for t in links if _has_only_numbers(t) and not t.every("length")]
        links = _without(links, asides, draft)
    return Tables(links, demands, nodes)


def _cells(table: Table) -> set[str]:
    return {text.casefold() for row in table.rows for text in row.filled}


def _has_only_numbers(table: Table) -> bool:
    return all(map(is_number, table.named_nodes()))


def _has_amounts(table: Table) -> bool:
    column = table.first("traffic", "capacity", "requests", "count", "services")
    return table.shape == "matrix" or column is not None or bool(rate_columns(table))


def _is_meant_as_demands(table: Table, links: Sequence[Table]) -> bool:
    """Then its unknown names are mistakes to report, and not the labels of a block of totals."""
    beside_links = any(table.sheet.name == other.sheet.name for other in links)
    return bool(beside_links or _DEMAND_SHEET.fullmatch(table.sheet.name)) and (
        _has_amounts(table) or not _has_only_numbers(table)
    )


def _ignore(table: Table, draft: Draft, why: str = "it names no node of the links") -> None:
    draft.warnings.append(f"Ignored the table at {table.sheet.place(table.header)}: {why}.")


def _without(tables: Sequence[Table], asides: Sequence[Table], draft: Draft) -> list[Table]:
    for table in asides:
        _ignore(table, draft)
    left_out = set(map(id, asides))
    return [table for table in tables if id(table) not in left_out]


def _pairs(table: Table) -> set[frozenset[str]]:
    return {frozenset(ends) for row in table.rows if all(ends := table.ends(row))}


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
    if not links and draft.purpose == "network":
        # A column such as Load does not make demands of a sheet called Links.
        links = [t for t in demands if t.shape == "pairs" and LINK_SHEET.fullmatch(t.sheet.name)][
            :1
        ]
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
