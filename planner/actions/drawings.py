"""Checking and saving drawings. A drawing never changes: to edit one is to save a copy."""

from collections import Counter
from collections.abc import Collection

from django.contrib.auth.models import User

from optimizer.design import Design, Subnetwork
from optimizer.document import design_from_document, design_to_document
from optimizer.network import Network
from optimizer.planning import drawing
from optimizer.problem import Problem
from planner import limits
from planner.actions.common import blaming, name_or, refusal, require_at_most, store
from planner.actions.runs import draft_run
from planner.models import DemandSet, Drawing, Topology
from planner.tables.wording import counted

FIELD = "subnetworks"
UNFINISHED = ("loop", "split")
"""Faults that a drawing can be saved with, so that no work is lost. It cannot be solved so."""


def check_drawing(
    demand_set: DemandSet,
    subnetworks: object,
    *,
    reach_km: float | None = None,
    roadms: Collection[str] = (),
) -> drawing.DrawingCheck:
    """Laser loops, gaps, and the requests left with no route. Nothing is saved."""
    problem = draft_run(demand_set, {"reach_km": reach_km}).problem
    sites = _sites(problem.network, roadms)
    drawn = _read(subnetworks)
    return drawing.check_drawing(problem.network, drawn, problem.demands, reach_km, sites)


def save_drawing(
    user: User,
    topology: Topology,
    subnetworks: object,
    *,
    roadms: Collection[str] = (),
    name: str = "",
    notes: str = "",
) -> Drawing:
    """`subnetworks` is that part of a design document. Those with no fibres are dropped."""
    drawn, sites = _read(subnetworks), _sites(topology.network, roadms)
    if not drawn:
        raise refusal(FIELD, "A drawing needs at least one fibre.")
    faults = drawing.check_drawing(topology.network, drawn, roadms=sites).faults
    if wrong := [fault.message for fault in faults if fault.kind not in UNFINISHED]:
        raise refusal(FIELD, *wrong)
    trees = counted(len(drawn), "tree")
    if sites:
        trees += f" and {counted(len(sites), 'ROADM node')}"
    return store(
        Drawing(
            owner=user,
            topology=topology,
            name=name_or(name, f"{topology.name} · {trees}, drawn"),
            notes=notes,
            subnetwork_count=len(drawn),
            fibre_count=sum(len(subnetwork.fibres) for subnetwork in drawn),
            subnetworks=design_to_document(Design(drawn))[FIELD],
            roadms=list(sites),
        )
    )


def _sites(network: Network, roadms: Collection[str]) -> tuple[str, ...]:
    with blaming("roadms"):
        return Problem(network, (), roadm_sites=tuple(roadms)).named_roadms


def _read(subnetworks: object) -> tuple[Subnetwork, ...]:
    with blaming(FIELD):
        drawn = tuple(s for s in design_from_document({FIELD: subnetworks}).subnetworks if s.fibres)
    require_at_most(2 * limits.LINKS, sum(len(s.fibres) for s in drawn), "fibres", FIELD)
    if twice := [number for number, times in Counter(s.id for s in drawn).items() if times > 1]:
        raise refusal(FIELD, *(f"Two subnetworks have the id {number}." for number in twice))
    return drawn
