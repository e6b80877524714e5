"""Subnetworks without lightpaths, as drawn by hand: they may still have loops and gaps."""

from collections.abc import Collection, Mapping

from optimizer.network import Fibre, Network
from planner.diagrams.figure import Figure, Key
from planner.diagrams.fsn import legend_of, subnetwork_key
from planner.diagrams.maps import ROADM, UNUSED, Mark, fibre_map

FREE = Key("Free fibre", "#b4c0cb", UNUSED.width)
"""Darker than an unused fibre: it is there to be picked."""


def pen(number: int) -> Key:
    return subnetwork_key(number, number - 1)


def sketch(network: Network, owners: Mapping[Fibre, int], roadms: Collection[str] = ()) -> Figure:
    """`owners` numbers the subnetworks from 1, and leaves the free fibres out."""
    marks = dict.fromkeys(network.fibres, Mark(FREE, "free"))
    marks |= {fibre: Mark(pen(n), f"subnetwork {n}", n) for fibre, n in owners.items()}
    svg = fibre_map(network, "Map of the drawn subnetworks", marks, bands=True, roadms=roadms)
    pens = legend_of({number: pen(number) for number in sorted(set(owners.values()))})
    return Figure(svg, (*pens, FREE, *[ROADM] * bool(roadms)))
