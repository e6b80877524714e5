"""Tables with no header, or one in unknown words. Their ends show in names that recur."""

from collections.abc import Sequence

from optimizer.formats import limits
from optimizer.formats.columns import Column, Role, classify
from optimizer.formats.draft import Draft
from optimizer.formats.quantities import is_number
from optimizer.formats.rates import is_rate
from optimizer.formats.sheet import Row, Sheet
from optimizer.formats.table import Table, split_ends
from optimizer.formats.wording import quote

_TITLE_ROWS = 10
_SAMPLE_ROWS = 1_000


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
    draft.warnings.append(
        f"The table has no header, so its columns are read as {', '.join(roles)}."
    )
    return Table(sheet, "pairs", Row(first.number - 1, [*roles]), [Column(r) for r in roles], [])


def _are_ids(rows: Sequence[Row]) -> bool:
    """Whether the first column numbers the rows, rather than names one of their ends."""
    ids = {row.text(0) for row in rows}
    return len(ids) == len(rows) and ids.isdisjoint(text for row in rows for text in row.texts[1:3])


def _joined_ends(sheet: Sheet, header: Row, below: Sequence[Row], draft: Draft) -> Table | None:
    """A column such as Link or Route, with cells such as "Bonn - Kiel", beside their amounts."""
    columns = [classify(text, draft.options.length_column) for text in header.texts]
    table = Table(sheet, "pairs", header, columns, [])
    if table.first("length", "traffic", "capacity", "requests", "count", "services") is None:
        return None
    for column in (
        *table.every("name"),
        *table.every("id"),
        *table.every(""),
        *table.every("traffic"),
    ):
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
        blank = named + 1 if role == "source" else named - 1
        if role not in ("source", "target") or blank < 0 or header.text(blank):
            continue
        names, others = ({row.text(i) for row in below} - {""} for i in (named, blank))
        if (
            names & others
            and not is_number(header.cell(named))
            and header.text(named) not in others
        ):
            columns = [Column("") if c.role in ("source", "target") else c for c in columns]
            columns[min(named, blank)], columns[max(named, blank)] = (
                Column("source"),
                Column("target"),
            )
            draft.warnings.append(
                f"The header is blank at {sheet.place(header, blank)}; that column is read as "
                f"the other end of {quote(header.text(named))}."
            )
            return Table(sheet, "pairs", header, columns, [])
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
    columns = [Column("") if c.role in ("source", "target") else c for c in columns]
    columns[source], columns[target] = Column("source"), Column("target")
    draft.warnings.append(
        f"The columns {quote(header.text(source))} and {quote(header.text(target))} hold the same "
        f"names, so they are read as source and target."
    )
    return Table(sheet, "pairs", header, columns, [])
