"""A design's splitters, combiners and switches, and what they cost each lightpath."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, TypedDict

from optimizer.design import Design
from optimizer.document import fibre_values
from optimizer.network import Network
from optimizer.planning import equipment
from planner.api.serializers.designs import Fibre


class Tally(TypedDict):
    ports: int
    count: int


class Coupler(TypedDict):
    fibre: Fibre
    through: list[Fibre]
    local: int
    ports: int
    loss_db: float


class Wiring(TypedDict):
    node: str
    subnetwork: int
    arriving: list[Coupler]
    leaving: list[Coupler]


class Switch(TypedDict):
    fibre: Fibre
    subnetwork: int
    local: int
    passed: int


class Roadm(TypedDict):
    node: str
    arriving: list[Switch]
    leaving: list[Switch]


class PathFigures(TypedDict):
    source: str
    target: str
    subnetwork: int
    wavelength: int
    km: float | None
    hops: int
    loss_db: float


class Equipment(TypedDict):
    splitters: list[Tally]
    combiners: list[Tally]
    worst_loss_db: float
    wirings: list[Wiring]
    switches: int
    roadms: list[Roadm]
    lightpaths: list[PathFigures]


def equipment_of(network: Network, design: Design) -> Equipment:
    found = equipment.Equipment(network, design)
    return {
        "splitters": [{"ports": ports, "count": n} for ports, n in found.splitters.items()],
        "combiners": [{"ports": ports, "count": n} for ports, n in found.combiners.items()],
        "worst_loss_db": _rounded(found.worst_loss_db),
        "wirings": [
            {
                "node": wiring.node,
                "subnetwork": wiring.subnetwork,
                "arriving": _couplers(wiring.arriving),
                "leaving": _couplers(wiring.leaving),
            }
            for wiring in found.wirings
        ],
        "switches": found.switches,
        "roadms": [
            {"node": r.node, "arriving": _switches(r.arriving), "leaving": _switches(r.leaving)}
            for r in found.roadms
        ],
        "lightpaths": [
            {
                "source": path.source,
                "target": path.target,
                "subnetwork": path.subnetwork,
                "wavelength": path.wavelength,
                "km": (figures := found.figures(path)).km,
                "hops": figures.hops,
                "loss_db": _rounded(figures.loss_db),
            }
            for path in design.lightpaths
        ],
    }


def _couplers(couplers: Iterable[equipment.Coupler]) -> list[Any]:
    return [
        {
            "fibre": fibre_values(coupler.fibre),
            "through": [fibre_values(fibre) for fibre in coupler.through],
            "local": coupler.local,
            "ports": coupler.ports,
            "loss_db": _rounded(coupler.loss_db),
        }
        for coupler in couplers
    ]


def _switches(switches: Iterable[equipment.Switch]) -> list[Any]:
    return [asdict(switch) | {"fibre": fibre_values(switch.fibre)} for switch in switches]


def _rounded(decibels: float) -> float:
    return round(decibels, 2)
