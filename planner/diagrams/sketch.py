"""Subnetworks without lightpaths, as drawn by hand: they may still have loops and gaps."""

from collections.abc import Mapping

from optimizer.network import Fibre, Network
from planner.diagrams.figure import Figure, Key
from planner.diagrams.fsn import subnetwork_key
from planner.diagrams.maps import UNUSED, Mark, fibre_map

FREE = Key("Free fibre", "#b4c0cb", UNUSED.width)
"""Darker than an unused fibre: it is there to be picked."""


def pen(number: int) -> Key:
    return subnetwork_key(number, number - 1)


def sketch(network: Network, owners: Mapping[Fibre, int]) -> Figure:
    """`owners` numbers the subnetworks from 1, and leaves the free fibres out."""
    marks = dict.fromkeys(network.fibres, Mark(FREE, "free"))
    marks |= {fibre: Mark(pen(n), f"subnetwork {n}", n) for fibre, n in owners.items()}
    svg = fibre_map(network, "Map of the drawn subnetworks", marks, bands=True)
    return Figure(svg, (*map(pen, sorted(set(owners.values()))), FREE))
