"""Copying a design for a run, so that nothing that the run was given can change under it."""

import json
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from optimizer.design import Design
from optimizer.document import design_from_document, design_to_document, read_design
from optimizer.planning.carry import Carried, carry
from optimizer.planning.relation import Relation
from planner.actions.common import blaming, hold, refusal
from planner.models import Drawing, Run, Snapshot, Topology, Upload
from planner.models.base import NAME_LENGTH

Origin = Run | Drawing | Upload | Snapshot | dict[str, Any]


def snapshot_of(
    origin: Origin,
    field: str,
    *,
    with_lightpaths: bool = True,
    onto: Topology | None = None,
    carry: Callable[[Design, Relation], Carried] = carry,
) -> Snapshot:
    """An unsaved copy, which `carry` brings over if it is from a relative of `onto`.

    The caller has it verified against the run's problem.
    """
    with blaming(field):
        design, snapshot = _read(origin, field)
    if not with_lightpaths:
        design = Design(design.subnetworks, roadms=design.roadms)
    home = origin.topology if isinstance(origin, Run | Drawing) else None
    if home and onto and home != onto and (relation := home.relation_to(onto)):
        carried = carry(design, relation)
        design, snapshot.left_out = carried.design, list(carried.left_out)
    if not design.subnetworks:
        raise refusal(field, f"“{snapshot}” has no subnetworks.", *snapshot.left_out)
    snapshot.name, snapshot.design = snapshot.name[:NAME_LENGTH], design
    snapshot.document = design_to_document(snapshot.design)
    snapshot.digest = sha256(json.dumps(snapshot.document, sort_keys=True).encode()).hexdigest()
    return snapshot


def keep(snapshot: Snapshot | None) -> Snapshot | None:
    """Call it in a transaction. An origin that was deleted meanwhile is only not linked to."""
    if snapshot:
        if snapshot.run_id and not hold(Run, snapshot.run_id):
            snapshot.run_id = None
        if snapshot.drawing_id and not hold(Drawing, snapshot.drawing_id):
            snapshot.drawing_id = None
        snapshot.save()
    return snapshot


def same_origin(one: Snapshot | None, other: Snapshot | None) -> bool:
    """A run that is still going is the same origin, though its design has improved."""
    if one is None or other is None:
        return one is other
    return one.digest == other.digest or (one.run_id is not None and one.run_id == other.run_id)


def _read(origin: Origin, field: str) -> tuple[Design, Snapshot]:
    match origin:
        case Run():
            if origin.design is None:
                raise refusal(field, f"Run {origin.pk} is {origin.state}, and has no design.")
            return origin.design, Snapshot(name=f"Run {origin.pk}: {origin}", run_id=origin.pk)
        case Drawing():
            name = f"Drawing {origin.pk}: {origin}"
            return origin.design, Snapshot(name=name, drawing_id=origin.pk)
        case Upload():
            return read_design(origin.data), Snapshot(name=origin.filename)
        case Snapshot():
            links = {"run_id": origin.run_id, "drawing_id": origin.drawing_id}
            return origin.design, Snapshot(name=origin.name, left_out=origin.left_out, **links)
    return design_from_document(origin), Snapshot(name="An uploaded design")
