"""A spreadsheet's lists of links and of demands."""

from collections.abc import Iterable

from optimizer.formats.shared.column_names import Measure, Role
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.fields import Field, unit_for
from optimizer.formats.shared.quantities import REQUESTS, is_rate, parse_rate
from optimizer.formats.shared.wording import either, quote, some
from optimizer.formats.tables.grid import DASHES, Row, Table
from optimizer.formats.tables.row_filter import data_rows, report_unused

_PLACED_ENDS: tuple[tuple[Role, ...], ...] = (
    ("source", "source longitude", "source latitude"),
    ("target", "target longitude", "target latitude"),
)


def read_links(table: Table, draft: Draft, gnpy: bool) -> None:
    """GNPy's workbook has a second column of lengths, for the way back."""
    name = None if gnpy else table.first("id", "name")
    lengths = table.every("length")
    if len(lengths) > 1 and not gnpy:
        _ambiguous(table, draft, lengths, "length", "set length column to one")
    units = [table.columns[i].unit or table.caption_unit("length", draft) for i in lengths[:2]]
    placed = not draft.nodes and all(table.every(role) for end in _PLACED_ENDS for role in end)
    ends = [[table.every(role)[0] for role in end] for end in _PLACED_ENDS if placed]
    seen: set[object] = set()
    blank = []
    for row in data_rows(table, draft):
        spans = [
            _measured(table, row, draft, i, "length", unit)
            for i, unit in zip(lengths, units, strict=False)
        ]
        there, back = [(span,) if span else () for span in (*spans, None, None)[:2]]
        place = table.sheet.place(row)
        draft.add_link(LinkEntry(place, row.text(name), *table.ends(row), there, back))
        for end in ends:
            _add_end(table, row, end, seen, draft)
        if lengths and not there:
            blank.append(table.sheet.place(row, lengths[0]))
    draft.warn_of(blank, "The length is blank at {some}.")
    used = (*_common_columns(table), name, *lengths, *(i for end in ends for i in end))
    if lengths:
        draft.notes.append(f"Lengths come from the column {quote(table.header.text(lengths[0]))}.")
    advice = "" if lengths else " If one is the length, set length column."
    report_unused(table, draft, used, draft.warnings if advice else draft.notes, advice)


def _common_columns(table: Table) -> tuple[int | None, ...]:
    return table.first("source"), table.first("target"), table.joined, *table.every("unit")


def read_demands(table: Table, draft: Draft, default_unit: str | None) -> None:
    name = table.first("id", "name")
    amount = _amount_column(table, draft)
    times = next((column for column in table.every("count") if column != amount), None)
    if amount is None and table.every("services"):
        _read_services(table, draft, name)
        return
    if amount is None:
        amount, times = times, None
    unit = _demand_unit(table, draft, amount) or default_unit
    for row in data_rows(table, draft):
        place = table.sheet.place(row, amount)
        value = _measured(table, row, draft, amount, "traffic", unit)
        value = value or Value("1" if amount is None else "", place, unit)
        factor = None if times is None else Value(row.cell(times), table.sheet.place(row, times))
        ends = table.ends(row)
        draft.add_demand(DemandEntry(table.sheet.place(row), row.text(name), *ends, value, factor))
    if times is not None:
        draft.notes.append(f"Each demand is multiplied by its {quote(table.header.text(times))}.")
    report_unused(table, draft, (*_common_columns(table), name, amount, times), draft.warnings)


def _read_services(table: Table, draft: Draft, name: int | None) -> None:
    """Columns such as 10G and 100G, each with how many services of that rate a pair needs."""
    columns = table.every("services")
    for row in data_rows(table, draft):
        for column in columns:
            if row.text(column) not in DASHES:
                times = Value(row.cell(column), table.sheet.place(row, column))
                rate = Value(table.columns[column].unit or "", times.place)
                place = table.sheet.place(row)
                draft.add_demand(DemandEntry(place, row.text(name), *table.ends(row), rate, times))
    draft.warnings.append(
        f"The columns {some([quote(table.header.text(column)) for column in columns])} are read "
        f"as numbers of services, so a pair's traffic is each number times its rate."
    )
    report_unused(table, draft, (*_common_columns(table), name, *columns), draft.warnings)


def _amount_column(table: Table, draft: Draft) -> int | None:
    """A column called Demand may hold the amounts, or only name or number the rows."""
    columns = table.every("requests") or table.every("traffic", "capacity")
    columns = [i for i in columns if _has_numbers(table, i)] or rate_columns(table) or columns[:1]
    columns = [i for i in columns if table.columns[i].unit] or columns
    if len(columns) > 1:
        _ambiguous(table, draft, columns, "traffic", "keep one of these columns")
    return next(iter(columns), None)


def _demand_unit(table: Table, draft: Draft, amount: int | None) -> str | None:
    if amount is None:
        if unread := [table.header.text(i) for i in table.every("") if _has_numbers(table, i)]:
            place, which = table.sheet.place(table.header), either(map(quote, unread))
            draft.fail(place, f'no column is known as traffic; if it is {which}, call it "traffic"')
        draft.warnings.append("The demand list has no amounts, so each row is one request.")
        return REQUESTS
    role, unit = table.columns[amount]
    if role in ("requests", "count"):
        return REQUESTS
    # A sheet called Requests or Wavelengths may well list them by their traffic.
    neutral = table.header.text(amount).lower() in ("value", "amount", "demand", "demands")
    return unit or table.caption_unit("traffic", draft, counts=neutral)


def rate_columns(table: Table) -> list[int]:
    """The columns of any name that mostly hold the likes of 100GE and OTU4."""
    rows = [row for row in table.rows if all(table.ends(row))]
    columns = table.every("", "type", "count") if rows else []
    return [i for i in columns if 2 * sum(is_rate(row.cell(i)) for row in rows) >= len(rows)]


def _has_numbers(table: Table, column: int) -> bool:
    numbers_rows = column == 0 and table.header.text(column) in ("", "#")
    return not numbers_rows and any(parse_rate(row.cell(column)).readings for row in table.rows)


def _measured(
    table: Table, row: Row, draft: Draft, column: int | None, kind: Measure, unit: str | None
) -> Value | None:
    """The cell, with the unit that its row gives it in place of its column's."""
    if column is not None and table.every("unit"):
        fields = [
            Field(table.header.text(i), role, row.text(i), table.sheet.place(row, i))
            for i, (role, _) in enumerate(table.columns)
        ]
        unit = unit_for(draft, fields, column, kind, stated=bool(unit)) or unit
    return table.value(row, column, unit)


def _ambiguous(table: Table, draft: Draft, columns: Iterable[int], what: str, fix: str) -> None:
    which = either(quote(table.header.text(column)) for column in columns)
    draft.fail(table.sheet.place(table.header), f"the {what} could be {which}; {fix}")


def _add_end(table: Table, row: Row, end: list[int], seen: set[object], draft: Draft) -> None:
    """A link list may give the coordinates of the two ends again in every row."""
    name, x, y = end
    if (content := (row.text(name), row.cell(x), row.cell(y))) not in seen:
        seen.add(content)
        position = table.value(row, x), table.value(row, y)
        draft.axes = "degrees"
        draft.add_node(NodeEntry(table.sheet.place(row), row.text(name), *position))
