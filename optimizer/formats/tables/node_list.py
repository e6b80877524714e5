"""A spreadsheet's list of nodes, with their coordinates in two columns or in one."""

import re

from optimizer.formats.shared.column_names import classify, words_of
from optimizer.formats.shared.draft import Draft, NodeEntry, Value
from optimizer.formats.shared.wording import quote
from optimizer.formats.tables.grid import Row, Table
from optimizer.formats.tables.row_filter import data_rows, report_unused

_POINT = re.compile(r"(?:srid=\d+;)?point ?z? ?\( ?(\S+) (\S+)(?: \S+)? ?\)", re.I)
"""Well-known text, as GIS tools export it: x, then y."""


def read(table: Table, draft: Draft) -> None:
    axes, both = (table.first("longitude"), table.first("latitude")), None
    if None not in axes:
        draft.axes = "degrees"
    elif None in (axes := (table.first("x"), table.first("y"))):
        both = table.first("position")
    key, label = _name_columns(table, draft)
    kind = table.first("type")
    for row in data_rows(table, draft):
        x, y = (None if i is None else table.value(row, i, table.columns[i].unit) for i in axes)
        if both is not None and row.text(both):
            draft.axes = "degrees"
            x, y = _split_position(table, row, both, draft)
        place = table.sheet.place(row)
        draft.add_node(NodeEntry(place, row.text(key), x, y, row.text(label), row.text(kind)))
    placed = both is not None or None not in axes
    advice = "" if placed else ' Coordinates go in columns called "longitude" and "latitude".'
    to = draft.notes if placed else draft.warnings
    report_unused(table, draft, (key, label, *axes, both, kind), to, advice)


def _name_columns(table: Table, draft: Draft) -> tuple[int | None, int | None]:
    """The column by which links refer to a node, and the one with its name if that is another."""
    free = [i for i in table.every("") if any(row.text(i) for row in table.rows)]
    candidates = table.every("id", "name", "town") + free
    key = next(iter(candidates), None)
    label = table.first("name", "town") if table.every("id") else None

    def matches(column: int | None) -> int:
        return len(draft.wanted_nodes & {row.text(column).casefold() for row in table.rows})

    best = max(candidates, key=matches, default=None)
    return (best, None) if matches(best) > 2 * max(matches(key), matches(label)) else (key, label)


def _split_position(
    table: Table, row: Row, column: int, draft: Draft
) -> tuple[Value | None, Value | None]:
    text, place = " ".join(row.text(column).split()), table.sheet.place(row, column)
    if point := _POINT.fullmatch(text):
        return Value(point[1], place), Value(point[2], place)
    splits = (text.strip("()[]").split(mark) for mark in (";", ", ", "/", " ", ","))
    if not (parts := next((parts for parts in splits if len(parts) == 2), None)):
        draft.fail(place, f"{quote(text)} is not two coordinates, such as 52.5, 13.4")
        return None, None
    header = table.header.text(column)
    roles = (classify(word).role for word in words_of(header))
    order = [role for role in roles if role in ("longitude", "latitude")]
    if not order:
        draft.warnings.append(
            f"{quote(header)} is read as latitude, then longitude. "
            f'For the other order, call the column "longitude, latitude".'
        )
    first, second = (Value(part.strip(), place) for part in parts)
    return (first, second) if order[:1] == ["longitude"] else (second, first)
