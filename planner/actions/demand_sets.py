"""The kinds of demand set. A demand set never changes: to edit one is to list a copy."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import transaction

from optimizer.capacity import loads_in, warned_of_capacity
from optimizer.demands import (
    Demand,
    asymmetries,
    check_requests,
    count_requests,
    random_demands,
    symmetric,
    uniform_demands,
)
from optimizer.errors import AsymmetricDemandsError, InputError
from optimizer.formats import Reading, ReadOptions, read_demands
from optimizer.formats.shared.wording import some
from optimizer.network import Network
from optimizer.planning import traffic
from optimizer.problem import Problem
from planner import limits
from planner.actions.common import blaming, name_or, refusal, store
from planner.actions.uploads import AS_WRITTEN, keep, provenance, stem
from planner.models import DemandSet, Topology, Upload
from planner.tables.wording import counted

Kind = DemandSet.Kind
_LISTED = "Each count is a number of wavelengths: divide traffic by their capacity first."
_ONLY_REQUESTS = (
    "Only requests are known for {}, so each counts as a full wavelength, and any growth adds a "
    "request. For a closer figure, read the traffic from a file with a capacity."
)
_PLACE = re.compile(r"requests\[(\d+)\](.*)", re.S)


def add_uniform_demands(
    user: User | None, topology: Topology, *, name: str = "", notes: str = ""
) -> DemandSet:
    """One request per ordered pair of nodes."""
    draft = _draft(user, topology, Kind.UNIFORM, name_or(name, "Uniform"), notes)
    with blaming("topology"):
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
    too_many_pairs = topology.node_count * (topology.node_count - 1) > limits.REQUESTS
    with blaming("topology" if too_many_pairs else "high"):
        return store_demands(draft, random_demands(topology.network, seed, low, high), "high")


def add_hub_demands(
    user: User,
    topology: Topology,
    hubs: Sequence[str],
    *,
    to: str = "nearest",
    count: int = 1,
    name: str = "",
    notes: str = "",
) -> DemandSet:
    """`count` requests each way between each node and its `nearest` hub, or `all` of them."""
    with blaming("hubs"):
        demands = traffic.hub_demands(topology.network, hubs, to == "all", count)
    hubs = list(dict.fromkeys(hubs))
    title = "Hub" if len(hubs) == 1 else "All hubs" if to == "all" else "Nearest hub"
    draft = _draft(user, topology, Kind.HUB, name_or(name, f"{title}: {some(hubs)}"), notes)
    draft.options = {"hubs": hubs, "to": to, "count": count}
    return store_demands(draft, demands, "hubs")


def add_grown_demands(
    user: User, original: DemandSet, percent: float, *, name: str = "", notes: str = ""
) -> DemandSet:
    """A copy whose traffic has grown, and is only then rounded up to wavelengths."""
    with blaming("percent"):
        loads = traffic.grown(original.demands, original.loads, percent)
    name = name_or(name, f"{original.name[:180]} {percent:+g}%")
    draft = _draft(user, original.topology, Kind.GROWN, name, notes)
    guessed = original.pair_count - len(original.loads) or original.options.get("guessed", 0)
    draft.options = {"original": original.pk, "percent": percent, "guessed": guessed}
    before = counted(original.request_count, "request")
    draft.reading_notes = [f"The traffic of “{original}” ({before}), changed by {percent:+g}%."]
    draft.warnings = [_ONLY_REQUESTS.format(counted(guessed, "pair"))] if guessed else []
    demands = [Demand(*pair, traffic.requests_for(load)) for pair, load in loads.items()]
    return store_demands(draft, demands, "percent", loads)


def add_listed_demands(
    user: User,
    topology: Topology,
    requests: Iterable[Mapping[str, Any]],
    *,
    original: DemandSet | None = None,
    both_ways: bool = False,
    name: str = "",
    notes: str = "",
) -> DemandSet:
    """Each of `requests` is a {source, target, count}, and runs that way only.

    With `both_ways`, each count that differs from the `original`'s holds for the way back too.
    Pairs that stay as they were keep the original's traffic.
    """
    if original and original.topology_id != topology.pk:
        raise refusal("original", f"“{original}” is a demand set of another topology.")
    draft = _draft(user, topology, Kind.LIST, name_or(name, "Listed"), notes)
    entries, network = list(requests), topology.network
    with blaming("requests"):
        _refuse_unknown_nodes(entries, network)
        if not (demands := _as_they_stand(entries, network)):
            reading = _read_list(entries, network)
            demands, draft.warnings = reading.demands, list(reading.warnings)
        if both_ways:
            demands = traffic.changed_both_ways(original.demands if original else (), demands)
    return store_demands(draft, demands, "requests", original.loads if original else None)


def add_symmetric_demands(
    user: User, original: DemandSet, *, name: str = "", notes: str = ""
) -> DemandSet:
    """A copy that duplex takes: each pair of nodes is rounded up to its busier direction."""
    name = name_or(name, f"{original.name}, rounded up")
    draft = _draft(user, original.topology, Kind.LIST, name, notes)
    loads = dict(original.loads)
    for (source, target), load in original.loads.items():
        loads[target, source] = max(load, loads.get((target, source), 0))
    return store_demands(draft, symmetric(original.demands), NON_FIELD_ERRORS, loads)


def is_symmetric(demand_set: DemandSet) -> bool:
    return not asymmetries(demand_set.demands)


def require_symmetric(demand_set: DemandSet) -> None:
    """Refuses duplex for uneven traffic, and names the pairs."""
    try:
        Problem(demand_set.topology.network, demand_set.demands, duplex=True)
    except AsymmetricDemandsError as error:
        raise refusal("duplex", f"In “{demand_set}”, {error}.", code="asymmetric") from error


def preview_demands(
    topology: Topology, upload: Upload, options: ReadOptions = AS_WRITTEN
) -> Reading:
    """How a demand file reads against this topology. Nothing is saved."""
    with blaming("file"):
        return warned_of_capacity(read_demands(upload.data, topology.network, options), options)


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
        return store_demands(draft, reading.demands, "file", loads_in(reading, options.capacity))


def store_demands(
    draft: DemandSet, demands: Sequence[Demand], field: str, loads: traffic.Loads | None = None
) -> DemandSet:
    """Of `loads`, it keeps those that round up to their pair's count."""
    if not demands:
        raise refusal(field, "That gives no requests; a demand set needs at least one.")
    draft.pair_count, draft.request_count = len(demands), count_requests(demands)
    with blaming(field):
        check_requests(draft.request_count)
    draft.requests = [{"source": d.source, "target": d.target, "count": d.count} for d in demands]
    for entry in draft.requests if loads else ():
        load = (loads or {}).get((entry["source"], entry["target"]))
        if load and traffic.requests_for(load) == entry["count"]:
            entry["load"] = load
    return store(draft)


def _read_list(entries: Sequence[Mapping[str, Any]], network: Network) -> Reading:
    listed = json.dumps({"requests": entries}).encode()
    return read_demands(listed, network, ReadOptions(direction="listed"))


def _refuse_unknown_nodes(entries: Sequence[Mapping[str, Any]], network: Network) -> None:
    """Has the reader judge the first strange names alone, since a long list takes it seconds."""
    names = set(network.names)
    strange = (i for i, e in enumerate(entries) if not {e["source"], e["target"]} <= names)
    if places := list(islice(strange, 50)):
        try:
            _read_list([entries[i] for i in places], network)
        except InputError as error:
            found = filter(None, map(_PLACE.fullmatch, error.problems))
            if problems := [f"requests[{places[int(at[1])]}]{at[2]}" for at in found]:
                raise InputError(problems) from None


def _as_they_stand(entries: Sequence[Mapping[str, Any]], network: Network) -> Sequence[Demand]:
    """Nothing if the reader has a name to match, or an entry to drop or to add up."""
    names, counts = set(network.names), {}
    for entry in entries:
        source, target, count = entry["source"], entry["target"], entry.get("count", 1)
        is_plain = source in names and target in names and source != target
        if not (is_plain and type(count) is int and count > 0) or (source, target) in counts:
            return ()
        counts[source, target] = count
    check_requests(sum(counts.values()), _LISTED)
    return [Demand(source, target, count) for (source, target), count in counts.items()]


def _draft(user: User | None, topology: Topology, kind: str, name: str, notes: str) -> DemandSet:
    return DemandSet(owner=user, topology=topology, kind=kind, name=name, notes=notes)
