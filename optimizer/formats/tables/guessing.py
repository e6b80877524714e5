"""Tables with no header, or one in unknown words. Their cells show what the columns hold."""

from collections.abc import Sequence
from dataclasses import replace

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import Column, Role, classify, with_ends
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.names import in_numeric_order
from optimizer.formats.shared.quantities import is_number, is_rate, parse
from optimizer.formats.shared.wording import count, quote
from optimizer.formats.tables.grid import (
    AMOUNTS,
    DIAGONAL,
    Cell,
    Row,
    Shape,
    Sheet,
    Table,
    split_ends,
)

_TITLE_ROWS = 10
_SAMPLE_ROWS = 1_000

_WIDEST_LIST = 3
"""A square this small may as well be rows of source, target and traffic."""
_NODE_SAMPLE = 100
_NODE_SHEETS = ("nodes", "sites", "nodes.csv", "sites.csv")


def guess_table(sheet: Sheet, draft: Draft) -> Table | None:
    rows = [row for row in sheet.rows if len(row.filled) > 1 and not row.is_comment]
    if len(rows) < 2 or draft.purpose == "nodes":
        return None
    if _counts(rows[0], rows[1:]):
        rows = rows[1:]
    table = _headless(sheet, rows, draft) if sheet.separator else None
    for index, header in enumerate(rows[:_TITLE_ROWS]):
        below = rows[index + 1 : index + _SAMPLE_ROWS]
        if below and len(header.cells) <= limits.MAX_COLUMNS:
            table = table or _blank_end(sheet, header, below, draft)
            table = table or _unknown_header(sheet, header, below, draft)
            table = table or _joined_ends(sheet, header, below, draft)
    if table:
        above = (row for row in sheet.rows if row.number <= table.header.number)
        table.titles = [row for row in above if row is not table.header]
    return table


def _counts(row: Row, below: Sequence[Row]) -> bool:
    """Whether a first line such as "14 21" gives the numbers of nodes and of weighted links."""
    nodes = {other.text(column) for other in below for column in (0, 1)}
    return row.filled == [str(len(nodes)), str(len(below))] and len(below[0].filled) == 3


def _headless(sheet: Sheet, rows: Sequence[Row], draft: Draft) -> Table | None:
    """Rows of two names, perhaps with an id before them and a number after."""
    first, *rest = rows
    width = len(first.filled)
    rated = draft.purpose == "demands" and is_rate(first.cell(width - 1))
    has_id = width > 2 and not (is_number(first.cell(2)) or (rated and width == 3))
    third: Role = "traffic" if draft.purpose == "demands" else "length"
    roles: list[Role] = ["id", "source", "target", third]
    roles = roles[not has_id :][:width]
    if width > len(roles) or not all(first.texts[:width]):
        return None
    if roles[-1] == third and not (rated or is_number(first.cell(width - 1))):
        return None
    if has_id and not _are_ids(rows):
        return None
    source, target = roles.index("source"), roles.index("target")
    ends = {first.text(source), first.text(target)}
    if not any(ends & {row.text(source), row.text(target)} for row in rest):
        return None
    return _with_roles(sheet, "pairs", first, roles, draft)


def _with_roles(sheet: Sheet, shape: Shape, first: Row, roles: list[Role], draft: Draft) -> Table:
    """The table that starts at `first`, as if these roles were its header."""
    what, named = "node list" if shape == "nodes" else "table", ", ".join(filter(None, roles))
    draft.warnings.append(f"The {what} has no header, so its columns are read as {named}.")
    titles = [row for row in sheet.rows if row.number < first.number]
    return Table(sheet, shape, Row(first.number - 1, [*roles]), [*map(Column, roles)], titles)


def _are_ids(rows: Sequence[Row]) -> bool:
    """Whether the first column numbers the rows, rather than names one of their ends."""
    ids = {row.text(0) for row in rows}
    return len(ids) == len(rows) and ids.isdisjoint(text for row in rows for text in row.texts[1:3])


def _joined_ends(sheet: Sheet, header: Row, below: Sequence[Row], draft: Draft) -> Table | None:
    """A column such as Link or Route, with cells such as "Bonn - Kiel", beside their amounts."""
    columns = [classify(text, draft.options.length_column) for text in header.texts]
    table = Table(sheet, "pairs", header, columns, [])
    if table.first("length", *AMOUNTS) is None:
        return None
    for column in table.every("name", "id", "", "traffic"):
        pairs = [ends for row in below if all(ends := split_ends(row.text(column)))]
        if 2 * len(pairs) > len(below) and {a for a, _ in pairs} & {b for _, b in pairs}:
            columns[column] = Column("name")
            draft.notes.append(f"Both ends are read from {quote(header.text(column))}.")
            return Table(sheet, "pairs", header, columns, [], joined=column)
    return None


def _blank_end(sheet: Sheet, header: Row, below: Sequence[Row], draft: Draft) -> Table | None:
    """A header that names one end, and is blank above its neighbour, which shares its names."""
    columns = [classify(text, draft.options.length_column) for text in (*header.texts, "")]
    for named, (role, _) in enumerate(columns):
        left, blank = (named, named + 1) if role == "source" else (named - 1, named - 1)
        if role not in ("source", "target") or blank < 0 or header.text(blank):
            continue
        names, others = ({row.text(i) for row in below} - {""} for i in (named, blank))
        word = header.text(named)
        if names & others and not is_number(header.cell(named)) and word not in others:
            draft.warnings.append(
                f"The header is blank at {sheet.place(header, blank)}; that column is read as "
                f"the other end of {quote(word)}."
            )
            return Table(sheet, "pairs", header, with_ends(columns, left, left + 1), [])
    return None


def _unknown_header(sheet: Sheet, header: Row, below: Sequence[Row], draft: Draft) -> Table | None:
    """Words above a column of numbers, and above just two neighbours that share names."""
    width = len(header.cells)
    if any(map(is_number, header.filled)):
        return None
    values = [{row.text(column) for row in below} - {""} for column in range(width)]
    numeric = [bool(texts) and all(map(is_number, texts)) for texts in values]
    pairs = [
        (left, left + 1)
        for left in range(width - 1)
        if header.text(left) and header.text(left + 1) and values[left] & values[left + 1]
        if not (numeric[left] or numeric[left + 1] or header.text(left) in values[left + 1])
        if not any(row.text(left) == row.text(left + 1) != "" for row in below)
    ]
    if len(pairs) != 1 or not any(numeric[i] and header.text(i) for i in range(width)):
        return None
    [(source, target)] = pairs
    columns = [classify(text, draft.options.length_column) for text in header.texts]
    draft.warnings.append(
        f"The columns {quote(header.text(source))} and {quote(header.text(target))} hold the same "
        f"names, so they are read as source and target."
    )
    return Table(sheet, "pairs", header, with_ends(columns, source, target), [])


def bare_matrix(sheet: Sheet, draft: Draft) -> Table | None:
    """A square of numbers. It is given the labels of the network's nodes, if they are numbered."""
    rows = [row for row in sheet.rows if len(row.filled) > 1 and not row.is_comment]
    if draft.purpose != "demands" or len(rows) < 2:
        return None
    left = min(row.start for row in rows)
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
    sample = rows[start : start + _NODE_SAMPLE]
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
    return _with_roles(sheet, "nodes", first, roles, draft)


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
