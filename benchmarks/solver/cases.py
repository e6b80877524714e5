"""The problems of the benchmark, with the figures that others have published for them."""

import random
from dataclasses import dataclass, replace
from itertools import pairwise

from optimizer import catalogue
from optimizer.demands import Demand, random_demands, uniform_demands
from optimizer.feasibility import longest_shortest_route
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem

_PAPER_REACH_KM = 1500
_REACHES = {"least reach": 1.0, "least reach + 5%": 1.05}


@dataclass(frozen=True)
class Case:
    """`traffic` is uniform, own (the file's), random (1 to 3 a pair) or hub. `shape` changes the
    network or its reach, and `times` multiplies the requests."""

    network: str
    trees: int | None
    traffic: str = "uniform"
    shape: str = ""
    times: int = 1

    @property
    def label(self) -> str:
        notes = [self.shape, "" if self.traffic == "uniform" else f"{self.traffic} traffic"]
        notes.append(f"× {self.times}" if self.times > 1 else "")
        return ", ".join(filter(None, [self.network, *notes]))

    def problem(self) -> Problem:
        kind, _, size = self.network.partition(" ")
        demands: tuple[Demand, ...] = ()
        if size:
            network = _chain(int(size), closed=kind == "ring")
        else:
            reading = catalogue.get(self.network).read()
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
        reach = _PAPER_REACH_KM if self.network == "nobel-germany" else None
        if self.shape in _REACHES and (longest := longest_shortest_route(network, demands)):
            return Problem(network, demands, self.trees, _REACHES[self.shape] * longest[2])
        return Problem(network, demands, self.trees, reach)


def _chain(nodes: int, closed: bool) -> Network:
    names = [f"N{i}" for i in range(nodes)]
    ends = pairwise([*names, names[0]] if closed else names)
    return Network(tuple(map(Node, names)), tuple(Link(a + b, a, b, 40.0) for a, b in ends))


def _hub_demands(network: Network) -> tuple[Demand, ...]:
    """Each other node has one to three requests to and from each of the first and last nodes."""
    draw, (first, *others, last) = random.Random(1), network.names
    spokes = [(hub, node, draw.randint(1, 3)) for node in others for hub in (first, last)]
    return tuple(Demand(*pair, n) for a, b, n in spokes for pair in ((a, b), (b, a)))


PUBLISHED: dict[Case, tuple[int | None, int | None, int]] = {
    Case("abilene", 1): (None, 61, 58),
    Case("abilene", 2): (None, 53, 52),
    Case("nobel-germany", 1): (None, 125, 117),
    Case("nobel-germany", 2): (88, 73, 69),
    Case("cost239", 1): (None, 51, 46),
    Case("cost239", 2): (None, 28, 20),
    Case("cost239", 3): (None, 25, 12),
    Case("italy", 1): (None, 41, 38),
    Case("italy", 2): (25, 23, 19),
    Case("nobel-us", 2): (None, None, 41),
    Case("geant", 3): (None, None, 99),
    Case("janos-us", 3): (None, None, 149),
    Case("nobel-eu", 2): (None, None, 241),
    Case("cost266", 3): (None, None, 380),
    Case("germany50", 4, "own"): (None, None, 271),
    Case("germany50", 3): (None, None, 549),
}
"""W by Tremblay et al., by Jaumard and Wang, and by a prototype annealer in 60 s."""

PAPER = {case: w for case, (_, w, _) in PUBLISHED.items() if w}
PROOFS = (
    Case("germany7", 2),
    Case("nobel-germany", 1),
    Case("nobel-germany", 2),
    Case("nobel-us", 2),
)
SNDLIB = tuple(
    Case(entry.key, None, "own") for entry in catalogue.entries() if "SNDlib" in entry.credit
)
GROWTH = tuple(Case(key, 3, times=times) for key in ("germany50", "brain") for times in (1, 10))
LOOSER = (
    Case("nobel-germany", 2),
    Case("cost239", 3),
    Case("cost266", 3),
    Case("germany50", 4, "own"),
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
    Case("janos-us", None, shape="least reach"),
    Case("germany50", None, shape="least reach"),
    Case("germany50", None, shape="least reach + 5%"),
)
