"""The problems of the benchmark, with the figures that others have published for them."""

import random
from dataclasses import dataclass, replace
from itertools import pairwise

from optimizer import catalogue
from optimizer.demands import Demand, random_demands, uniform_demands
from optimizer.feasibility import longest_shortest_route
from optimizer.formats import ReadOptions
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem

_PAPER_REACH_KM = 1500
_REACHES = {"least reach": 1.0, "least reach + 5%": 1.05}


@dataclass(frozen=True)
class Case:
    """`traffic` is uniform, own (the file's), random (1 to 3 a pair) or hub. `shape` changes the
    network or its reach, and `times` multiplies the requests. `capacity` is the traffic of one
    wavelength, and `channels` a budget for which the fewest ROADM nodes are sought."""

    network: str
    trees: int | None
    traffic: str = "uniform"
    shape: str = ""
    times: int = 1
    capacity: float | None = None
    roadms: int | None = None
    channels: int | None = None
    service: str = ""
    """Any of "duplex", "protect" and "fewest"."""
    mode: str | None = None

    @property
    def label(self) -> str:
        notes = [self.shape, "" if self.traffic == "uniform" else f"{self.traffic} traffic"]
        notes += f"× {self.times}" if self.times > 1 else "", self.mode or ""
        return ", ".join(filter(None, [self.network, *notes]))

    def problem(self) -> Problem:
        kind, _, size = self.network.partition(" ")
        demands: tuple[Demand, ...] = ()
        if size:
            network = _chain(int(size), closed=kind == "ring")
        else:
            reading = catalogue.get(self.network).read(ReadOptions(capacity=self.capacity))
            network, demands = reading.network, reading.demands
        if self.shape == "parallel links":
            doubles = (replace(link, id=f"{link.id}b") for link in network.links[::3])
            network = replace(network, links=(*network.links, *doubles))
        if self.traffic == "uniform":
            demands = uniform_demands(network)
        elif self.traffic == "random":
            demands = random_demands(network, seed=1)
        elif self.traffic == "hub":
            demands = _hub_demands(network)
        demands = tuple(replace(each, count=each.count * self.times) for each in demands)
        reach: float | None = _PAPER_REACH_KM if self.network == "nobel-germany" else None
        if self.shape in _REACHES and (longest := longest_shortest_route(network, demands)):
            reach = _REACHES[self.shape] * longest[2]
        elif self.roadms is not None or self.channels or "protect" in self.service:
            reach = None
        return Problem(
            network,
            demands,
            self.trees,
            reach,
            self.channels,
            roadms=self.roadms,
            fewest_roadms=bool(self.channels) or "fewest" in self.service,
            duplex="duplex" in self.service,
            protect="protect" in self.service,
            mode=self.mode,
        )


def _chain(nodes: int, closed: bool) -> Network:
    names = [f"N{i}" for i in range(nodes)]
    ends = pairwise([*names, names[0]] if closed else names)
    return Network(tuple(map(Node, names)), tuple(Link(a + b, a, b, 40.0) for a, b in ends))


def _hub_demands(network: Network) -> tuple[Demand, ...]:
    """Each other node has one to three requests to and from each of the first and last nodes."""
    draw, (first, *others, last) = random.Random(1), network.names
    spokes = [(hub, node, draw.randint(1, 3)) for node in others for hub in (first, last)]
    return tuple(Demand(*pair, n) for a, b, n in spokes for pair in ((a, b), (b, a)))


PUBLISHED: dict[Case, tuple[int | None, int]] = {
    Case("abilene", 1): (None, 61),
    Case("abilene", 2): (None, 53),
    Case("nobel-germany", 1): (None, 125),
    Case("nobel-germany", 2): (88, 73),
    Case("cost239", 1): (None, 51),
    Case("cost239", 2): (None, 28),
    Case("cost239", 3): (None, 25),
    Case("italy", 1): (None, 41),
    Case("italy", 2): (25, 23),
}
"""W by Tremblay et al., and by Jaumard and Wang."""

PAPER = {case: w for case, (_, w) in PUBLISHED.items()}
LARGER = (
    Case("nobel-us", 2),
    Case("geant", 3),
    Case("janos-us", 3),
    Case("nobel-eu", 2),
    Case("cost266", 3),
    Case("germany50", 4, "own"),
    Case("germany50", 3),
)
SNDLIB = tuple(
    Case(entry.key, None, "own") for entry in catalogue.entries() if "SNDlib" in entry.credit
)
GROWTH = (
    *(Case(key, 3, times=times) for key in ("germany50", "brain") for times in (1, 10)),
    Case("brain", None, roadms=9),
)
GENERAL = (
    Case("abilene", 2, "random"),
    Case("italy", 2, "random"),
    Case("nobel-germany", 2, "random"),
    Case("ring 12", 2, "hub"),
    Case("ring 20", None, "hub"),
    Case("horseshoe 12", 2, "hub"),
    Case("abilene", 2, shape="parallel links"),
    Case("nobel-germany", 1, shape="least reach"),
    Case("nobel-germany", 3, shape="least reach"),
    Case("italy", 1, shape="least reach"),
    Case("italy", 2, shape="least reach"),
    *(Case(key, None, shape="least reach") for key in ("nobel-eu", "cost266", "germany50")),
    Case("germany50", None, shape="least reach + 5%"),
)

# fmt: off
_CAPACITIES = {
    "abilene": 500, "atlanta": 20, "brain": 5e6, "cost266": 50, "dfn-bwin": 100, "dfn-gwin": 0.5,
    "di-yuan": 0.02, "france": 20, "geant": 500, "germany50": 1, "giul39": 1, "india35": 1,
    "janos-us": 10, "janos-us-ca": 500, "newyork": 0.2, "nobel-eu": 0.5, "nobel-germany": 0.2,
    "nobel-us": 2, "norway": 1, "pdh": 1, "pioro40": 50, "polska": 2, "sun": 0.1, "ta1": 2000,
    "ta2": 5000, "zib54": 2,
}
"""Each gives 2,000 to 20,000 requests."""
# fmt: on
HEAVY = tuple(Case(key, 3, "own", capacity=capacity) for key, capacity in _CAPACITIES.items())
ABLATED = tuple(case for case in HEAVY if case.network in ("cost266", "janos-us", "germany50"))
DIVED = (Case("nobel-germany", 2), Case("cost239", 3), Case("geant", 3), Case("janos-us", 3))
SMALL = (
    *(case for case in GENERAL[:11] if case.trees != 1),
    Case("nobel-us", 2),
    Case("cost239", None),
    *(
        Case(key, None, "own")
        for key in (
            "atlanta",
            "nobel-germany",
            "polska",
            "dfn-bwin",
            "dfn-gwin",
            "di-yuan",
            "newyork",
            "pdh",
        )
    ),
)
"""Of up to 20 nodes."""
ROADMS = (
    *(
        Case(key, None, "own" if key == "germany50" else "uniform", roadms=roadms)
        for key, counts in {
            "nobel-germany": (1, 2, 4),
            "geant": (1,),
            "janos-us": (1, 2),
            "nobel-eu": (3, 4),
            "cost266": (10, 14),
            "germany50": (5, 6, 10),
        }.items()
        for roadms in counts
    ),
    Case("nobel-germany", None, roadms=3, mode="300G"),
    Case("nobel-eu", None, shape="least reach", roadms=4),
)
PROTECTED = tuple(
    Case(key, None, roadms=roadms, service="duplex protect")
    for key, roadms in (
        ("cost239", 0),
        ("cost239", 2),
        ("italy", 3),
        ("nobel-us", 4),
        ("nobel-germany", 8),
    )
)
FEWEST_PROTECTED = tuple(
    Case(key, None, traffic, service="duplex protect fewest")
    for key, traffic in (("nobel-germany", "uniform"), ("germany50", "own"))
)
