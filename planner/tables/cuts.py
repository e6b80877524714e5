"""The tables of what a failure does to a design, and of the requests that have no backup."""

from collections.abc import Sequence

from optimizer.demands import Demand
from optimizer.planning.cuts import Affected, Cut
from optimizer.result import WithoutBackup
from planner.survey import Survey
from planner.tables import wording
from planner.tables.design import Column, Table

_COUNTS: list[Column[Cut]] = [
    Column("lost", "Lost", lambda cut: cut.lost, wording.number),
    Column("switched", "Switched", lambda cut: cut.switched, wording.number),
]
_FATES = "Lost", "Switches to its backup", "Starts or ends here"


def cut_table(survey: Survey) -> Table[Cut]:
    """Every link, the worst to lose first."""
    ends = {link.id: f"{link.a} – {link.b}" for link in survey.network.links}
    columns: list[Column[Cut]] = [
        Column("link", "Link", lambda cut: cut.place),
        Column("between", "Between", lambda cut: ends[cut.place]),
    ]
    return Table([*columns, *_COUNTS], survey.cuts.links)


def node_failure_table(survey: Survey) -> Table[Cut]:
    node: Column[Cut] = Column("node", "Node", lambda cut: cut.place)
    ending: Column[Cut] = Column("ending", "End here", lambda cut: cut.ending, wording.number)
    return Table([node, *_COUNTS, ending], survey.cuts.nodes)


def fate_table(survey: Survey, affected: Affected) -> Table[tuple[Demand, str]]:
    """The requests of one failure by pair, the lost ones first."""
    columns: list[Column[tuple[Demand, str]]] = [
        Column("source", "Source", lambda row: row[0].source),
        Column("target", "Target", lambda row: row[0].target),
        Column("fate", "Fate", lambda row: row[1]),
        Column("count", "Requests", lambda row: row[0].count, wording.number),
    ]
    fates = zip(_FATES, affected, strict=True)
    return Table(columns, [(pair, fate) for fate, own in fates for pair in survey.cuts.pairs(own)])


def without_backup_table(others: Sequence[WithoutBackup]) -> Table[WithoutBackup]:
    columns: list[Column[WithoutBackup]] = [
        Column("source", "Source", lambda each: each.source),
        Column("target", "Target", lambda each: each.target),
        Column("count", "Requests", lambda each: each.count, wording.number),
        Column("kind", "Counted as", lambda each: each.kind),
        Column("reason", "Because", lambda each: each.reason),
    ]
    return Table(columns, others)
