"""Two to six runs side by side, as plain data that the page shows and the API returns."""

import re
from collections.abc import Iterator, Sequence
from typing import TypedDict, cast

from optimizer.errors import InputError
from optimizer.network import Network
from optimizer.settings import SCENARIO_LIMITS
from planner import limits
from planner.diagrams.changes import Change, Kind, fibre_changes
from planner.models import Run
from planner.survey import Survey
from planner.tables.facts import Fact, Value, design_facts, results_of, settings_of
from planner.tables.wording import counted

FEWEST, MOST = 2, 6


class ComparedMoment(TypedDict):
    elapsed_s: float
    wavelengths: int | None
    lp_bound: float | None
    lower_bound: int | None
    master_lp: float | None
    lp_value: float | None
    roadm_count: int
    protected_count: int


class ComparedRun(TypedDict):
    id: int
    name: str
    topology: int
    demand_set: int
    history: list[ComparedMoment]


class ComparedRow(TypedDict):
    """One setting or result, with a value and its wording for each run."""

    key: str
    label: str
    values: list[Value]
    texts: list[str]
    differs: bool


ChangedFibre = TypedDict(
    "ChangedFibre",
    {
        "link": str,
        "from": str,
        "to": str,
        "change": Kind,
        "before": int | None,
        "after": int | None,
    },
)


class Comparison(TypedDict):
    runs: list[ComparedRun]
    same_topology: bool
    same_demands: bool
    caveats: list[str]
    settings: list[ComparedRow]
    results: list[ComparedRow]
    changed_fibres: list[ChangedFibre] | None


def runs_named(text: str) -> list[Run]:
    """The runs in a list of ids such as "3,5", in that order and once each."""
    words = re.findall(r"[^,\s]+", text)
    if wrong := [word for word in words if not re.fullmatch(r"[0-9]{1,18}", word)]:
        raise InputError(f"{word[:40]!r} is not a run's number." for word in wrong[:MOST])
    ids = list(dict.fromkeys(map(int, words)))
    _check_count(len(ids))
    related = ("owner", "demand_set__topology", "stored_design", "fixed", "start")
    unused = ("demand_set__requests", "fixed__document", "start__document")
    runs = Run.objects.select_related(*related).defer(*unused)
    found = runs.prefetch_related("history").in_bulk(
        [i for i in ids if i <= limits.LARGEST_INTEGER]
    )
    if missing := [pk for pk in ids if pk not in found]:
        raise InputError(f"There is no run {pk}; it may have been deleted." for pk in missing)
    return [found[pk] for pk in ids]


def compare(runs: Sequence[Run], surveys: Sequence[Survey | None] = ()) -> Comparison:
    """`changed_fibres` is None unless there are exactly two designs, of one topology.

    A caller that has the runs' `surveys` already passes them.
    """
    surveyed = zip(runs, surveys or map(Survey.of, runs), strict=True)
    _check_count(len({run.pk for run in runs}))
    same_topology = len({run.topology.network for run in runs}) == 1
    same_demands = len({run.demand_set.digest for run in runs}) == 1
    settings = _rows([settings_of(run) for run in runs])
    # Two topologies or demand sets may share a name and still differ.
    for row in settings:
        row["differs"] |= not {"topology": same_topology, "demand_set": same_demands}.get(
            row["key"], True
        )
    changed = changes_between(runs)
    return {
        "runs": [_run(run) for run in runs],
        "same_topology": same_topology,
        "same_demands": same_demands,
        "caveats": list(_caveats(runs, same_topology, same_demands)),
        "settings": settings,
        "results": _rows([results_of(run) + design_facts(survey) for run, survey in surveyed]),
        "changed_fibres": (
            None if changed is None else [_fibre(c) for c in changed if c.kind != "unchanged"]
        ),
    }


def changes_between(runs: Sequence[Run]) -> list[Change] | None:
    networks: set[Network] = {run.topology.network for run in runs}
    designs = [run.design for run in runs if run.design]
    if len(networks) == 1 and len(runs) == len(designs) == 2:
        return fibre_changes(networks.pop(), *designs)
    return None


def _check_count(count: int) -> None:
    if not FEWEST <= count <= MOST:
        raise InputError(f"A comparison takes {FEWEST} to {MOST} different runs, not {count}.")


def _caveats(runs: Sequence[Run], same_topology: bool, same_demands: bool) -> Iterator[str]:
    if not same_topology:
        yield (
            "These runs are on different topologies. Their wavelengths, bounds and fibres are not "
            "comparable; their settings, gaps and solving times are."
        )
    elif not same_demands:
        yield (
            "These runs serve different demands, so fewer wavelengths does not mean a better "
            "design, and one run's bounds say nothing of another."
        )
    elif differ := {n for n in SCENARIO_LIMITS if len({str(getattr(r, n)) for r in runs}) > 1}:
        which = "Trees or reach" if differ <= {"trees", "reach_km"} else "The limits"
        yield f"{which} differ, and a proven bound holds only within its own run's limits."
    for run in runs:
        if doubt := run.doubt:
            yield f"Run {run.pk}: {doubt['sentence']}"
        if run.fixed_id:
            yield f"Run {run.pk} keeps built trees, so its bounds hold only for designs that do."
        if run.fewest_roadms:
            yield f"Run {run.pk} seeks the fewest ROADM nodes that fit, and only then a low W."
        if run.unprotected_count:
            left = counted(run.unprotected_count, "request")
            yield f"Run {run.pk} leaves {left} unprotected, and more backups may need a higher W."
        if run.is_active:
            yield f"Run {run.pk} is still {run.state}, so its numbers may change."
        elif not run.has_design:
            yield f"Run {run.pk} has no design to compare. {run.reason}".strip()


def _run(run: Run) -> ComparedRun:
    numbers = ComparedMoment.__annotations__
    return {
        "id": run.pk,
        "name": run.name,
        "topology": run.demand_set.topology_id,
        "demand_set": run.demand_set_id,
        "history": [
            cast(ComparedMoment, {name: getattr(point, name) for name in numbers})
            for point in run.history.all()
        ],
    }


def _rows(facts_by_run: Sequence[Sequence[Fact]]) -> list[ComparedRow]:
    return [
        {
            "key": facts[0].key,
            "label": facts[0].label,
            "values": [fact.value for fact in facts],
            "texts": [fact.text for fact in facts],
            "differs": len({fact.text for fact in facts}) > 1,
        }
        for facts in zip(*facts_by_run, strict=True)
    ]


def _fibre(change: Change) -> ChangedFibre:
    return {
        "link": change.fibre.link,
        "from": change.fibre.tail,
        "to": change.fibre.head,
        "change": change.kind,
        "before": change.before,
        "after": change.after,
    }
