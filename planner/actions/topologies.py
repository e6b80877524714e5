"""Previewing and importing topologies: from a file, from plain JSON and from the catalogue."""

import json
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import transaction

from optimizer import catalogue
from optimizer.capacity import loads_in, warned_of_capacity
from optimizer.errors import TooManyRequestsError
from optimizer.formats import Reading, ReadOptions, read_network
from planner import limits
from planner.actions.common import blaming, name_or, require_at_most, store
from planner.actions.demand_sets import add_uniform_demands, store_demands
from planner.actions.uploads import AS_WRITTEN, keep, provenance, stem
from planner.models import DemandSet, Project, Topology, Upload


def preview_topology(
    upload: Upload,
    options: ReadOptions = AS_WRITTEN,
    *,
    node_upload: Upload | None = None,
    field: str = "file",
) -> Reading:
    """How a file reads under these options. Nothing is saved."""
    nodes = node_upload.data if node_upload else None
    with blaming(field):
        try:
            reading = read_network(upload.data, options, nodes)
        except TooManyRequestsError as error:
            # A capacity can be corrected and JSON sent again; a file's own counts cannot.
            if options.capacity is not None or field != "file":
                raise
            reading = read_network(upload.data, options, nodes, with_demands=False)
            left_out = f"The file's demands are left out: {error}"
            reading = replace(reading, warnings=(*reading.warnings, left_out))
    require_at_most(limits.NODES, len(reading.network.nodes), "nodes", field)
    require_at_most(limits.LINKS, len(reading.network.links), "links", field)
    return warned_of_capacity(reading, options)


def import_topology(
    user: User | None,
    upload: Upload,
    options: ReadOptions = AS_WRITTEN,
    *,
    node_upload: Upload | None = None,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
    source: str = Topology.Source.FILE,
) -> Topology:
    """Stores the topology with its file, and the file's demands as a demand set: all or nothing."""
    field = "file" if source == Topology.Source.FILE else NON_FIELD_ERRORS
    reading = preview_topology(upload, options, node_upload=node_upload, field=field)
    with transaction.atomic():
        origin = {"owner": user, "upload": keep(upload), **provenance(reading, options)}
        topology = Topology(
            name=name_or(name, stem(upload) or reading.name or "Network"),
            notes=notes,
            source=source,
            node_upload=keep(node_upload),
            project_id=project.pk if project else None,
            **Topology.columns_of(reading.network),
            **origin,
        )
        store(topology)
        if reading.demands:
            own = DemandSet(topology=topology, kind=DemandSet.Kind.FILE, name="From file", **origin)
            store_demands(own, reading.demands, field, loads_in(reading, options.capacity))
    return topology


def import_json(
    user: User,
    body: dict[str, Any],
    options: ReadOptions = AS_WRITTEN,
    *,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
) -> Topology:
    """`body` has the shape that `dfop inspect --json` prints."""
    whole = {"positions": {}, **body}  # As in an export, each link with an id is a whole link.
    upload = Upload(filename="Network.json", content=json.dumps(whole).encode(), owner=user)
    return import_topology(
        user, upload, options, name=name, notes=notes, project=project, source=Topology.Source.JSON
    )


def import_from_catalogue(
    user: User | None,
    key: str,
    options: ReadOptions = AS_WRITTEN,
    *,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
) -> Topology:
    """Adds uniform demand too, so that a run can start at once."""
    with blaming("catalogue"):
        entry = catalogue.get(key)
    with transaction.atomic():
        topology = import_topology(
            user,
            Upload(filename=entry.filename, content=entry.data, owner=user),
            options,
            name=name_or(name, entry.key),
            notes=notes or f"{entry.description}\n{entry.credit}",
            project=project,
            source=Topology.Source.CATALOGUE,
        )
        add_uniform_demands(user, topology)
    return topology


@transaction.atomic
def offer_examples() -> None:
    """Gives a new installation, one with no members and no topologies, networks to try."""
    if not (User.objects.exists() or Topology.objects.exists()):
        for key in reversed(catalogue.EXAMPLES):  # Lists show the newest first.
            import_from_catalogue(None, key)
