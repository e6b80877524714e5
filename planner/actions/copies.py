"""Edited copies of a topology, which bring its demand sets along."""

from collections.abc import Sequence
from dataclasses import asdict

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from optimizer.demands import Demand, count_requests
from optimizer.edits import Edited, EditError, Edits, Scale, edit
from optimizer.formats.shared.wording import some
from optimizer.planning.relation import Relation
from planner import limits
from planner.actions.common import name_or, require_at_most, store
from planner.actions.demand_sets import store_demands
from planner.models import DemandSet, Project, Topology
from planner.tables.wording import counted

PAIRS_NAMED, PAIRS_IN_BRIEF = 200, 6
"""On the page of a demand set, and on that of its topology."""


def preview_copy(parent: Topology, edits: Edits) -> tuple[Edited, Relation]:
    """The copy, and how the parent relates to it. Nothing is saved."""
    scale = Scale(parent.options.get("route_factor", 1.0), parent.options.get("km_per_unit"))
    try:
        edited = edit(parent.network, edits, parent.lineage, scale)
    except EditError as error:
        found = error.by_field.items()
        raise ValidationError(
            {field: [ValidationError(text, "invalid") for text in its] for field, its in found}
        ) from error
    require_at_most(limits.NODES, len(edited.network.nodes), "nodes", "add_nodes")
    require_at_most(limits.LINKS, len(edited.network.links), "links", "add_links")
    return edited, edited.relation


@transaction.atomic
def copy_topology(
    user: User,
    parent: Topology,
    edits: Edits,
    *,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
) -> Topology:
    """Stores the copy with its own demand sets. Its warnings name the demands that it drops."""
    edited, relation = preview_copy(parent, edits)
    copy = Topology(
        owner=user,
        name=name_or(name, f"{parent.name[:120]} {_gist(relation)}"),
        notes=notes,
        project_id=project.pk if project else parent.project_id,
        source=Topology.Source.COPY,
        parent=parent,
        root=parent.family,
        first_names=asdict(edited.lineage),
        options=asdict(edited.scale),
        reading_notes=list(edited.notes),
        warnings=list(edited.warnings),
        **Topology.columns_of(edited.network),
    )
    store(copy)
    for original in parent.demand_sets.order_by("id"):
        copy.warnings += _bring_along(original, copy, relation)
    Topology.objects.filter(pk=copy.pk).update(warnings=copy.warnings)
    return copy


def _bring_along(original: DemandSet, copy: Topology, relation: Relation) -> list[str]:
    """Returns what the copy's owner should know of it."""
    names, (kept, dropped) = relation.nodes, relation.demands(original.demands)
    if not kept:
        return [f"“{original}” is left behind: it loses all its demands, {_pairs(dropped)}."]
    loses = f"“{original}” loses {counted(count_requests(dropped), 'request')} at removed nodes"
    warnings = [f"{loses}: {_pairs(dropped)}."] if dropped else []
    notes = [f"It came with the copy, from “{original}” on “{copy.parent}”."]
    if relation.added_nodes:
        notes.append(f"It has no requests for the new nodes: {some(relation.added_nodes)}.")
    is_whole = not (dropped or relation.added_nodes or relation.renamed_nodes)
    draft = DemandSet(
        owner=copy.owner,
        topology=copy,
        kind=original.kind if is_whole else DemandSet.Kind.LIST,
        name=original.name,
        notes=original.notes,
        options=original.options | {"brought_from": original.pk},
        reading_notes=notes,
        warnings=[*warnings, *original.warnings],
    )
    loads = {
        (names[source], names[target]): load
        for (source, target), load in original.loads.items()
        if source in names and target in names
    }
    store_demands(draft, kept, "remove_nodes", loads)
    if len(dropped) > PAIRS_IN_BRIEF:
        return [f"{loses}: {_pairs(dropped, PAIRS_IN_BRIEF)}. The demand set names more."]
    return warnings


def _pairs(demands: Sequence[Demand], most: int = PAIRS_NAMED) -> str:
    named = ", ".join(f"{demand.source}→{demand.target}" for demand in demands[:most])
    more = len(demands) - most
    return f"{named} and {counted(more, 'more pair')}" if more > 0 else named


def _gist(relation: Relation) -> str:
    """For a name that tells the copy from its parent."""
    gone = set(relation.removed_nodes)
    added = relation.added_nodes or [f"{x.a}–{x.b}" for x in relation.added_links]
    cut = [f"{x.a}–{x.b}" for x in relation.removed_links if not gone & {x.a, x.b}]
    changes = [f"+ {each}" for each in added]
    changes += [f"without {each}" for each in (*relation.removed_nodes, *cut)]
    if 0 < len(changes) <= 2:
        return " ".join(changes)
    return "(edited)" if relation.differs else "(copy)"
