"""Finds the tables in a sheet by their headers, be they one below another or side by side."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import Column, classify, classify_header
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.names import tidy
from optimizer.formats.shared.quantities import is_number, is_rate
from optimizer.formats.tables.grid import DIAGONAL, Row, Sheet, Table
from optimizer.formats.tables.guessing import bare_matrix, bare_nodes, guess_table

_NODE_SHEET = re.compile(r"node|site|knoten|standort|n[oœ]e?ud|nodo", re.I)
_AXIS = re.compile(r"(from|to|source|origin|target|destination)s?( node| site)?", re.I)
_TITLE_ROWS = 50
_MOST_HEADERS = 2_000
_MOST_BLOCKS = 5
_MATRIX_SAMPLE = 600


def find_tables(sheet: Sheet, draft: Draft) -> Iterator[Table]:
    if matrix := bare_matrix(sheet, draft):
        yield matrix
        return
    sheet = _without_axis_label(sheet)
    firsts = [_first_table(block, draft) for block in _blocks(sheet)]
    if not (firsts and all(table and _stands_alone(table) for table in firsts)):
        whole = _first_table(sheet, draft) or bare_nodes(sheet, draft) or guess_table(sheet, draft)
        firsts = [whole]
    for table in filter(None, firsts):
        yield from _downwards(table, draft)


def _without_axis_label(sheet: Sheet) -> Sheet:
    """A matrix may have "From" to the left of its row names, in a column of its own."""
    labelled = [row for row in sheet.rows if row.text(0) and len(row.filled) > 1]
    labels = {row.text(0) for row in labelled}
    if len(labels) != 1 or not _AXIS.fullmatch(label := labels.pop()):
        return sheet
    above = [row for row in sheet.rows[:_TITLE_ROWS] if row.number < labelled[0].number]
    if not any(labelled[0].text(1) in row.filled for row in above):
        return sheet
    if label.lower().startswith(("to", "target", "dest")):
        top = next(row for row in above if labelled[0].text(1) in row.filled)
        corner = top._replace(cells=["", "to/from", *top.cells[2:]])
        sheet = replace(sheet, rows=[corner if row is top else row for row in sheet.rows])
    rows = [r._replace(cells=["", *r.cells[1:]]) if r.filled[1:] else r for r in sheet.rows]
    return replace(sheet, rows=rows)


def _blocks(sheet: Sheet) -> list[Sheet]:
    """The parts between empty columns, if there are several. Each cell keeps its column."""
    used = {i for row in sheet.rows for i, cell in enumerate(row.cells) if cell != ""}
    runs = groupby(range(max(used, default=0) + 1), used.__contains__)
    spans = [list(run) for filled, run in runs if filled]
    if not 2 <= len(spans) <= _MOST_BLOCKS or max(used) > limits.MAX_COLUMNS:
        return []
    blocks = []
    for span in spans:
        start, stop = span[0], span[-1] + 1
        rows = (Row(row.number, [*[""] * start, *row.cells[start:stop]]) for row in sheet.rows)
        blocks.append(replace(sheet, rows=[row for row in rows if row.filled], ends_mid_line=False))
    return blocks


def _stands_alone(table: Table) -> bool:
    return table.shape != "nodes" or table.first("id", "name", "town") is not None


def _downwards(table: Table, draft: Draft) -> Iterator[Table]:
    """The table with its rows, then those below it. Each needs a gap or a title above it."""
    sheet = table.sheet
    previous, tried = table.header, 0
    for index, row in enumerate(sheet.rows):
        if row.number <= table.header.number or _repeats(row, table.header):
            continue
        apart = row.number > previous.number + 1 or len(previous.filled) == 1 or previous.is_comment
        previous = row
        if not table.rows and table.take_units(row):
            continue
        new = None
        if apart and _may_be_header(row, sheet.rows[index + 1 : index + 2]):
            limits.check_count(tried := tried + 1, _MOST_HEADERS, "rows that look like headers")
            new = _table_at(sheet, index, draft)
        if new:
            while table.rows and (len(table.rows[-1].filled) == 1 or table.rows[-1].is_comment):
                new.titles.insert(0, table.rows.pop())
            yield table
            table = new
        else:
            table.rows.append(row)
    yield table


def _repeats(row: Row, header: Row) -> bool:
    """Exports repeat the header on each page. "A, B" is more likely a link."""
    return row.cells == header.cells and len("".join(row.filled)) > 2


def _first_table(sheet: Sheet, draft: Draft) -> Table | None:
    """A header in a comment counts only where the sheet has no other."""
    top = range(min(_TITLE_ROWS, len(sheet.rows)))
    plain = [index for index in top if not _is_remark(sheet.rows[index])]
    remarks = [index for index in reversed(top) if _is_remark(sheet.rows[index])]
    for index in (*plain, *remarks):
        if table := _table_at(sheet, index, draft):
            table.titles = sheet.rows[:index]
            return table
    return None


def _is_remark(row: Row) -> bool:
    return row.is_comment and row.text(0) != "#"  # That is the header of a column of numbers.


def _may_be_header(row: Row, below: Sequence[Row]) -> bool:
    """A quick test. It asks for words, lest a link between nodes called A and B pass."""
    texts = row.filled
    if len(texts) < 2 or row.is_comment or not below:
        return False
    if not row.text(0) and below[0].text(0) in texts:
        return True  # A matrix with an empty corner, whose nodes may be numbers.
    if any(map(is_number, texts)):
        return False
    roles = {column.role for column in classify_header(texts[: limits.MAX_COLUMNS], strict=True)}
    if {"source", "target"} <= roles or {"longitude", "latitude"} <= roles or {"x", "y"} <= roles:
        return max(map(len, texts)) > 2
    return below[0].filled[0] in texts and any(map(is_number, below[0].filled[1:]))


def _table_at(sheet: Sheet, index: int, draft: Draft) -> Table | None:
    header, below = sheet.rows[index], sheet.rows[index + 1 : index + 1 + _MATRIX_SAMPLE]
    if matrix := _matrix_header(header, below, draft):
        return Table(sheet, "matrix", matrix, [], [])
    if len(header.cells) > limits.MAX_COLUMNS:
        return None
    table = Table(sheet, "pairs", header, _columns(header, draft), [])
    if table.every("source") and table.every("target"):
        if below and (both := _two_row_header(table, below[0])):
            return Table(sheet, "pairs", both, _columns(both, draft), [])
        around = [*sheet.rows[max(0, index - _TITLE_ROWS) : index], *below]
        return None if _is_data(table, around) else table
    columns = table.columns
    if table.every("latitude") and not table.every("longitude"):
        # In German and Polish, one word means both length and longitude.
        columns = [Column("longitude") if c == Column("length") else c for c in columns]
    roles = {column.role for column in columns}
    plane = {"x", "y"} <= roles and len(columns) > 2 and not any(map(is_number, header.filled))
    named = roles & {"id", "name", "town"}
    placed = plane or {"longitude", "latitude"} <= roles or (named and "position" in roles)
    listed = draft.purpose == "nodes" or _NODE_SHEET.search(sheet.name)
    if placed or (listed and named and _spans_rows(header, below)):
        return Table(sheet, "nodes", header, columns, [])
    return None


def _columns(header: Row, draft: Draft) -> list[Column]:
    return classify_header(header.texts, draft.options.length_column)


def _two_row_header(table: Table, below: Row) -> Row | None:
    """Both rows as one, where "A End" and "Z End" each stand above "Site", "Port" and the like."""
    under_source, under_target = table.ends(below)
    named = any(classify(text).role in ("id", "name", "town") for text in below.filled)
    if not named or under_source != under_target or any(map(is_number, below.filled)):
        return None
    texts, group = [], ""
    for column in range(max(len(table.header.cells), len(below.cells))):
        top, own = table.header.text(column), below.text(column)
        group = top or group
        shared = not top and classify(own).role not in ("length", "traffic", "capacity", "requests")
        texts.append(" ".join(dict.fromkeys((group if shared and own else top, own))).strip())
    return Row(below.number, [*texts])


def _spans_rows(header: Row, below: Sequence[Row]) -> bool:
    """A title such as "Nodes" is narrower than the rows below it, or stands above a header."""
    if not below or len(header.filled) < len(below[0].filled):
        return False
    return len(header.filled) > 1 or classify(below[0].text(0)).role not in ("name", "id")


def _is_data(table: Table, around: Sequence[Row]) -> bool:
    """Whether a header such as "Site A, Site B" is really a link between nodes of those names."""
    ends = set(table.ends(table.header))
    others = [text for text in table.header.filled if text not in ends]
    if any(map(is_number, ends)):
        return True
    if any(classify(text).role for text in others if not is_number(text)):
        return False
    if others and all(map(is_number, others)) and max(map(len, ends)) < 3:
        return True
    # Another table's header, with the same two words, is no evidence of such nodes.
    return any(len(ends.intersection(table.ends(row))) == 1 for row in around)


def _matrix_header(header: Row, below: Sequence[Row], draft: Draft) -> Row | None:
    """The row, if it names the same nodes as the column at its left, with numbers between."""
    rows = [row for row in below if not row.is_comment]
    if not rows or len(header.filled) < 2:
        return None
    left = rows[0].start
    names = [_key(row.text(left)) for row in rows]
    if [*map(_key, header.filled)] == names and header.cell(left) != "":
        header = header._replace(cells=["", *header.cells])  # No corner cell, as R writes it.
    labels = {_key(header.text(i)) for i in range(left + 1, len(header.cells))} - {""}
    corner_cells = (cell for row in rows[:20] for cell in row.cells[left + 1 : left + 21])
    body = [cell for cell in corner_cells if cell not in DIAGONAL]
    numeric = 2 * sum(is_number(cell) or is_rate(cell) for cell in body) > len(body)
    shared, corner = len(labels.intersection(names)), header.text(left)
    if not numeric or is_number(corner) or len(labels) < 2 or (corner and _key(corner) in names):
        return None
    if shared >= 2 and 2 * shared > min(len(labels), len(names)):
        alike = not any(map(is_number, labels)) or all(map(is_number, labels))
        return header if alike or shared == len(labels) or not corner else None
    known = any(len(label) > 1 and classify(label).role for label in labels)
    return header if draft.purpose == "demands" and not corner and not known else None


def _key(name: str) -> str:
    return tidy(name).casefold()
