"""A network and its requests as plain JSON, which `read_network` takes back."""

from collections.abc import Iterable
from typing import Any

from optimizer.demands import Demand
from optimizer.network import Network


def to_json(network: Network, demands: Iterable[Demand] = ()) -> dict[str, Any]:
    return {
        "nodes": list(network.names),
        "links": [
            {"id": link.id, "a": link.a, "b": link.b, "km": link.km} for link in network.links
        ],
        "requests": [{"source": d.source, "target": d.target, "count": d.count} for d in demands],
        "coordinates": network.coordinates,
        "positions": {node.name: [node.x, node.y] for node in network.nodes if node.x is not None},
    }
