"""Tables that have no header at all: a bare matrix of demands, and a bare list of nodes."""

from collections.abc import Sequence
from dataclasses import replace

from optimizer.errors import InputError
from optimizer.formats import limits
from optimizer.formats.columns import Column, Role
from optimizer.formats.draft import Draft
from optimizer.formats.numbering import in_numeric_order
from optimizer.formats.quantities import is_number, parse
from optimizer.formats.sheet import Cell, Row, Sheet
from optimizer.formats.table import DIAGONAL, Table
from optimizer.formats.wording import count

_WIDEST_LIST = 3
"""A square this small may as well be rows of source, target and traffic."""
_SAMPLE_ROWS = 100
_NODE_SHEETS = ("nodes", "sites", "nodes.csv", "sites.csv")


def bare_matrix(sheet: Sheet, draft: Draft) -> Table | None:
    """A square of numbers. It is given the labels of the network's nodes, if they are numbered."""
    rows = [row for row in sheet.rows if len(row.filled) > 1 and not row.is_comment]
    if draft.purpose != "demands" or len(rows) < 2:
        return None
    left = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows)
    if not _is_square(rows, left, len(draft.known_nodes)):
        return None
    names = in_numeric_order(draft.known_nodes)
    if not names or len(names) != len(rows):
        why = "are not numbered" if not names else f"are {len(names):,}"
        raise InputError(
            f"{sheet.place(rows[0])}: the matrix has no labels, so its {count(len(rows), 'row')} "
            f"are for unknown nodes, and the network's nodes {why}; name them across the top and "
            f"down the side"
        )
    draft.warnings.append(
        f"The matrix has no labels, so its rows and columns are read as the nodes "
        f"{names[0]} to {names[-1]}."
    )
    labelled = [
        row._replace(cells=[name, *row.cells[left:]]) for name, row in zip(names, rows, strict=True)
    ]
    titles = [row for row in sheet.rows if row.number < rows[0].number]
    sheet = replace(sheet, rows=labelled, first_column=left - 1)
    return Table(sheet, "matrix", Row(rows[0].number, ["", *names]), [], titles, labelled)


def _is_square(rows: Sequence[Row], left: int, nodes: int) -> bool:
    width = max(len(row.cells) for row in rows)
    if width - left == len(rows) + 1 and not any(row.text(width - 1) for row in rows):
        width -= 1  # Each line ends with a separator.
    if width - left != len(rows):
        return False
    edge = (*rows[0].cells[left:], *(row.cell(left) for row in rows))
    if 4 * sum(not (cell in DIAGONAL or is_number(cell)) for cell in edge) >= len(edge):
        return False
    hollow = all(_is_nothing(row.cell(left + i)) for i, row in enumerate(rows))
    # An empty corner, beside numbers that recur down the side, is that of a labelled matrix.
    if rows[0].texts[left + 1 :] == [row.text(left) for row in rows[1:]] and len(rows) != nodes:
        return False
    fits, wide = len(rows) == nodes, len(rows) > _WIDEST_LIST
    if fits and rows[0].cell(left) == "" and rows[-1].cell(left + nodes - 1) != "":
        return False
    return (hollow and (fits or wide)) or (fits and wide)


def _is_nothing(cell: Cell) -> bool:
    return cell in DIAGONAL or 0 in parse(cell).readings.values()


def bare_nodes(sheet: Sheet, draft: Draft) -> Table | None:
    """Rows of a name, or an id and a name, and perhaps two coordinates."""
    if draft.purpose != "nodes" and sheet.name.lower() not in _NODE_SHEETS:
        return None
    rows = [row for row in sheet.rows if not row.is_comment]
    width = max((len(row.cells) for row in rows), default=0)
    start = next((i for i, row in enumerate(rows) if len(row.filled) >= min(width, 2)), None)
    if start is None or width > limits.MAX_COLUMNS:
        return None
    first = rows[start]
    sample = rows[start : start + _SAMPLE_ROWS]
    numeric = [
        2 * sum(_is_coordinate(r.cell(i)) for r in sample) > len(sample) for i in range(width)
    ]
    axis = next((i for i in range(1, width - 1) if numeric[i] and numeric[i + 1]), None)
    placed = axis and any(map(_is_coordinate, first.cells[axis : axis + 2]))
    if not placed and draft.wanted_nodes.isdisjoint(map(str.casefold, first.filled)):
        return None
    roles: list[Role] = ["" if column else "id" for column in range(width)]
    if (axis or width) > 1 and is_number(first.cell(0)) and not is_number(first.cell(1)):
        roles[1] = "name"
    if axis:
        roles[axis : axis + 2] = ["y", "x"] if _latitude_first(rows[start:], axis) else ["x", "y"]
        draft.axes = "unordered"
    draft.warnings.append(
        f"The node list has no header, so its columns are read as {', '.join(filter(None, roles))}."
    )
    header = Row(first.number - 1, [*roles])
    titles = [row for row in sheet.rows if row.number < first.number]
    return Table(sheet, "nodes", header, [Column(role) for role in roles], titles)


def _is_coordinate(cell: Cell) -> bool:
    readings, suffix = parse(cell)
    return bool(readings) and not suffix


def _latitude_first(rows: Sequence[Row], axis: int) -> bool:
    """Only a longitude can lie beyond 90."""
    first, second = (
        max(min(map(abs, parse(row.cell(i)).readings.values()), default=0) for row in rows)
        for i in (axis, axis + 1)
    )
    return first <= 90 < second <= 180
