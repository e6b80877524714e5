"""How designs and demands become columns. Migrations and restored backups share it with saving."""

import json
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import Any

from optimizer.design import Design
from optimizer.document import design_from_document, design_to_document
from optimizer.network import Link, Network, Node
from optimizer.planning.cuts import Cuts
from optimizer.planning.packed import PackedDesign, pack


def design_to_columns(design: Design) -> dict[str, Any]:
    """A passive design names no `roadms`, and so fits the tables from before that column."""
    columns = {
        "subnetworks": design_to_document(Design(design.subnetworks))["subnetworks"],
        "lightpaths": pack(design).to_bytes(),
    }
    return columns | {"roadms": list(design.roadms)} if design.roadms else columns


def design_from_columns(
    subnetworks: list[Any], lightpaths: bytes | memoryview, roadms: Sequence[str] = ()
) -> PackedDesign:
    trees = design_from_document({"subnetworks": subnetworks}).subnetworks
    return PackedDesign.from_bytes(trees, bytes(lightpaths), roadms)


def worst_cut(network: Network, design: Design) -> dict[str, Any] | None:
    cut = Cuts(network, design).worst
    return {"link": cut.place, "lost": cut.lost, "switched": cut.switched} if cut else None


def add_worst_cuts(runs: Any) -> None:
    """To those of these runs whose designs an earlier version stored."""
    lacking = runs.filter(worst_cut__isnull=True, stored_design__isnull=False)
    for pk in list(lacking.values_list("pk", flat=True)):
        run = runs.filter(pk=pk)
        nodes, links, *design = run.values_list(
            *(f"demand_set__topology__{column}" for column in ("nodes", "links")),
            *(f"stored_design__{column}" for column in ("subnetworks", "lightpaths", "roadms")),
        ).get()
        network = Network(tuple(Node(n["name"]) for n in nodes), tuple(Link(**n) for n in links))
        run.update(worst_cut=worst_cut(network, design_from_columns(*design)))


def requests_digest(requests: Iterable[Mapping[str, Any]]) -> str:
    """The same for the same requests, in whatever order."""
    rows = sorted((each["source"], each["target"], each["count"]) for each in requests)
    return sha256(json.dumps(rows).encode()).hexdigest()
