"""The four kinds of demand set. A demand set never changes: to edit one is to list a copy."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from optimizer.demands import Demand, count_requests, random_demands, uniform_demands
from optimizer.formats import Reading, ReadOptions, read_demands
from planner import limits
from planner.actions.common import blaming, name_or, refusal, require_at_most, store
from planner.actions.uploads import AS_WRITTEN, keep, provenance, stem
from planner.models import DemandSet, Topology, Upload

Kind = DemandSet.Kind


def add_uniform_demands(
    user: User | None, topology: Topology, *, name: str = "", notes: str = ""
) -> DemandSet:
    """One request per ordered pair of nodes."""
    draft = _draft(user, topology, Kind.UNIFORM, name_or(name, "Uniform"), notes)
    _require_few_pairs(topology)
    return store_demands(draft, uniform_demands(topology.network), "topology")


def add_random_demands(
    user: User,
    topology: Topology,
    *,
    seed: int = 0,
    low: int = 1,
    high: int = 3,
    name: str = "",
    notes: str = "",
) -> DemandSet:
    """Between `low` and `high` requests per ordered pair, the same for the same seed."""
    default = f"Random {low}–{high}, seed {seed}"
    draft = _draft(user, topology, Kind.RANDOM, name_or(name, default), notes)
    draft.options = {"seed": seed, "low": low, "high": high}
    _require_few_pairs(topology)
    with blaming("high"):
        return store_demands(draft, random_demands(topology.network, seed, low, high), "high")


def add_listed_demands(
    user: User,
    topology: Topology,
    requests: Iterable[Mapping[str, Any]],
    *,
    name: str = "",
    notes: str = "",
) -> DemandSet:
    """Each of `requests` is a {source, target, count}, and runs that way only."""
    draft = _draft(user, topology, Kind.LIST, name_or(name, "Listed"), notes)
    listed = json.dumps({"requests": list(requests)}).encode()
    with blaming("requests"):
        reading = read_demands(listed, topology.network, ReadOptions(direction="listed"))
    draft.warnings = list(reading.warnings)
    return store_demands(draft, reading.demands, "requests")


def preview_demands(
    topology: Topology, upload: Upload, options: ReadOptions = AS_WRITTEN
) -> Reading:
    """How a demand file reads against this topology. Nothing is saved."""
    with blaming("file"):
        return read_demands(upload.data, topology.network, options)


def import_demands(
    user: User,
    topology: Topology,
    upload: Upload,
    options: ReadOptions = AS_WRITTEN,
    *,
    name: str = "",
    notes: str = "",
) -> DemandSet:
    """`upload` may be the topology's own file, to read it with another capacity or direction."""
    reading = preview_demands(topology, upload, options)
    with transaction.atomic():
        draft = DemandSet(
            owner=user,
            topology=topology,
            kind=Kind.FILE,
            name=name_or(name, stem(upload)),
            notes=notes,
            upload=keep(upload),
            **provenance(reading, options),
        )
        return store_demands(draft, reading.demands, "file")


def store_demands(draft: DemandSet, demands: Sequence[Demand], field: str) -> DemandSet:
    if not demands:
        raise refusal(field, "That gives no requests; a demand set needs at least one.")
    draft.pair_count, draft.request_count = len(demands), count_requests(demands)
    require_at_most(limits.REQUESTS, draft.request_count, "requests", field)
    draft.requests = [{"source": d.source, "target": d.target, "count": d.count} for d in demands]
    return store(draft)


def _draft(user: User | None, topology: Topology, kind: str, name: str, notes: str) -> DemandSet:
    return DemandSet(owner=user, topology=topology, kind=kind, name=name, notes=notes)


def _require_few_pairs(topology: Topology) -> None:
    """Refuses before the pairs are listed, which would take seconds."""
    pairs = topology.node_count * (topology.node_count - 1)
    require_at_most(limits.REQUESTS, pairs, "pairs of nodes", "topology")
