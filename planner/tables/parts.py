"""The tables of a design's bill of materials. A part with no price is never shown as free."""

from typing import Any, NamedTuple

from optimizer.planning.line import Amplifier
from optimizer.planning.parts import Bill, Part, Parts
from planner.tables import wording
from planner.tables.design import Column, Table


class Entry(NamedTuple):
    """So many of one part, and the `place` where they stand."""

    place: str
    part: Part
    quantity: int


class Sum(NamedTuple):
    """One share of the cost, in the design and with a ROADM at every node."""

    title: str
    ours: Bill
    theirs: Bill


def cost_of(bill: Bill) -> str:
    return "at least " * bool(bill.unpriced and bill.cost is not None) + wording.money(bill.cost)


def sums(parts: Parts) -> list[Sum]:
    ours, theirs = parts.total, parts.all_roadms
    return [
        Sum("Line system", ours.line, theirs.line),
        Sum("Transceivers", ours.transceivers, theirs.transceivers),
        Sum("In all", ours, theirs),
    ]


def saving_of(parts: Parts) -> str | None:
    """None if the difference rests on a part with no price."""
    if (saving := parts.saving) is None:
        return None
    way = f"{wording.money(abs(saving))} {'less' if saving < 0 else 'more'}"
    return f"A ROADM at every node would cost {way if saving else 'the same'}."


def cost_summary(parts: Parts) -> dict[str, Any]:
    return {
        "mode": parts.mode.name,
        "sums": sums(parts),
        "bill": bill_table(parts),
        "saving": saving_of(parts),
        "unpriced": list(dict.fromkeys(parts.total.unpriced + parts.all_roadms.unpriced)),
    }


def bill_table(parts: Parts) -> Table[Part]:
    """Every part of the design, or of the same network with a ROADM at every node."""
    ours, theirs = dict(parts.total.items), dict(parts.all_roadms.items)

    def counted(key: str, count: str, cost: str, counts: dict[Part, int]) -> list[Column[Part]]:
        def total(part: Part) -> float | None:
            return part.cost(counts[part]) if part in counts else 0

        return [
            Column(f"{key}count", count, lambda part: counts.get(part, 0), wording.number),
            Column(f"{key}cost", cost, total, wording.money, missing=wording.UNPRICED),
        ]

    columns: list[Column[Part]] = [
        Column("part", "Part", lambda part: part.name),
        Column("price", "Price", lambda part: part.price, wording.price, missing=wording.UNPRICED),
        *counted("", "Count", "Cost", ours),
        *counted("roadm_", "Count, all ROADMs", "Cost, all ROADMs", theirs),
    ]
    return Table(columns, [part for part, _ in Bill.of((*ours.items(), *theirs.items())).items])


def _places(parts: Parts) -> list[tuple[str, Bill]]:
    along = ((f"Along link {link}", bill) for link, bill in parts.by_link.items())
    return [*parts.by_node.items(), *along]


def place_table(parts: Parts) -> Table[tuple[str, Bill]]:
    """A row for each node, and for each link with amplifiers along it."""

    def listed(bill: Bill) -> str:
        return ", ".join(f"{count:,} × {part.name}" for part, count in bill.items)

    columns: list[Column[tuple[str, Bill]]] = [
        Column("place", "Where", lambda row: row[0]),
        Column("parts", "Parts", lambda row: listed(row[1])),
        Column("line", "Line system", lambda row: cost_of(row[1].line), str),
        Column("transceivers", "Transceivers", lambda row: cost_of(row[1].transceivers), str),
        Column("cost", "In all", lambda row: cost_of(row[1]), str),
    ]
    return Table(columns, _places(parts))


def entry_table(parts: Parts) -> Table[Entry]:
    """`place_table` with a row for each part, for a spreadsheet to sum."""
    columns: list[Column[Entry]] = [
        Column("place", "Where", lambda row: row.place),
        Column("part", "Part", lambda row: row.part.name),
        Column("count", "Count", lambda row: row.quantity, wording.number),
        Column("price", "Price", lambda row: row.part.price, str, missing=wording.UNPRICED),
        Column(
            "cost", "Cost", lambda row: row.part.cost(row.quantity), str, missing=wording.UNPRICED
        ),
    ]
    rows = [Entry(place, *item) for place, bill in _places(parts) for item in bill.items]
    return Table(columns, rows)


def amplifier_table(parts: Parts) -> Table[Amplifier]:
    """Raises `InputError` if there are too many to list."""
    columns: list[Column[Amplifier]] = [
        Column("from", "From", lambda each: each.fibre.tail),
        Column("to", "To", lambda each: each.fibre.head),
        Column("link", "Link", lambda each: each.fibre.link),
        Column("role", "Amplifier", lambda each: each.role),
        Column("site", "Site", lambda each: each.site),
        Column("gain", "Gain (dB)", lambda each: each.gain_db, wording.tenths, digits=2),
    ]
    return Table(columns, parts.amplifiers)
