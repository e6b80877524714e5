"""Checking and saving drawings. A drawing never changes: to edit one is to save a copy."""

from collections import Counter

from django.contrib.auth.models import User

from optimizer.design import Design, Subnetwork
from optimizer.document import design_from_document, design_to_document
from optimizer.planning import drawing
from planner import limits
from planner.actions.common import blaming, name_or, refusal, require_at_most, store
from planner.actions.runs import draft_run
from planner.models import DemandSet, Drawing, Topology

FIELD = "subnetworks"
UNFINISHED = ("loop", "split")
"""Faults that a drawing can be saved with, so that no work is lost. It cannot be solved so."""


def check_drawing(
    demand_set: DemandSet, subnetworks: object, *, reach_km: float | None = None
) -> drawing.DrawingCheck:
    """Laser loops, gaps, and the requests left with no route. Nothing is saved."""
    problem = draft_run(demand_set, {"reach_km": reach_km}).problem
    return drawing.check_drawing(problem.network, _read(subnetworks), problem.demands, reach_km)


def save_drawing(
    user: User, topology: Topology, subnetworks: object, *, name: str = "", notes: str = ""
) -> Drawing:
    """`subnetworks` is that part of a design document. Those with no fibres are dropped."""
    drawn = _read(subnetworks)
    if not drawn:
        raise refusal(FIELD, "A drawing needs at least one fibre.")
    faults = drawing.check_drawing(topology.network, drawn).faults
    if wrong := [fault.message for fault in faults if fault.kind not in UNFINISHED]:
        raise refusal(FIELD, *wrong)
    trees = "1 tree" if len(drawn) == 1 else f"{len(drawn)} trees"
    return store(
        Drawing(
            owner=user,
            topology=topology,
            name=name_or(name, f"{topology.name} · {trees}, drawn"),
            notes=notes,
            subnetwork_count=len(drawn),
            fibre_count=sum(len(subnetwork.fibres) for subnetwork in drawn),
            subnetworks=design_to_document(Design(drawn))[FIELD],
        )
    )


def _read(subnetworks: object) -> tuple[Subnetwork, ...]:
    with blaming(FIELD):
        drawn = tuple(s for s in design_from_document({FIELD: subnetworks}).subnetworks if s.fibres)
    require_at_most(2 * limits.LINKS, sum(len(s.fibres) for s in drawn), "fibres", FIELD)
    if twice := [number for number, times in Counter(s.id for s in drawn).items() if times > 1]:
        raise refusal(FIELD, *(f"Two subnetworks have the id {number}." for number in twice))
    return drawn
