"""A problem with its nodes, fibres and requests numbered."""

import math
from functools import cached_property
from itertools import accumulate, chain

import numpy as np
from numpy.typing import NDArray

from optimizer.design import Lightpath
from optimizer.planning.protection import unprotectable
from optimizer.planning.rooted import Numbers as Numbers
from optimizer.problem import REACH_SLACK_KM, Fixed, Problem


class Instance:
    """Fibres f and f ^ 1 are the two directions of link f >> 1. A pair is one demand, and its
    unit requests are numbered consecutively."""

    def __init__(self, problem: Problem) -> None:
        network = problem.network
        self.problem = problem
        self.names = network.names
        self.number = {name: i for i, name in enumerate(self.names)}
        self.nodes = len(self.names)
        self.fibres = 2 * len(network.links)
        self.named = network.fibres
        self.tail = [self.number[fibre.tail] for fibre in self.named]
        self.head = [self.number[fibre.head] for fibre in self.named]
        self.km = [link.km or 0.0 for link in network.links for _ in link.fibres]
        self.reach = math.inf if problem.reach_km is None else problem.reach_km + REACH_SLACK_KM
        self.pairs = [(self.number[d.source], self.number[d.target]) for d in problem.demands]
        self.counts = [demand.count for demand in problem.demands]
        self.requests = sum(self.counts)
        self.fixed = problem.fixed or Fixed((), new_trees=True)
        self.sites = [self.number[name] for name in problem.named_roadms]
        self.plain = not (problem.duplex or problem.protect)
        """Whether each request is one lightpath, on its own."""
        self.noisy = problem.mode is not None
        self.fibre_number = {fibre: i for i, fibre in enumerate(self.named)}
        # A plan lists the built trees first.
        self.built = [[self.fibre_number[f] for f in s.fibres] for s in self.fixed.subnetworks]
        self.free = sorted(set(range(self.fibres)).difference(*self.built))
        # More new trees than fibres or requests would leave one idle, so this is no restriction.
        new = min(len(self.free), self.requests) if self.fixed.new_trees else 0
        self.trees = min(problem.trees or self.fibres, len(self.built) + new)
        self.all_built = self.trees == len(self.built)

    @cached_property
    def kept_wavelengths(self) -> list[int]:
        """The wavelength of each kept colour. These colours come first."""
        return sorted({path.wavelength for path in self.fixed.lightpaths})

    @cached_property
    def kept(self) -> dict[int, tuple[int, int]]:
        """The tree and colour of each request that is lit already: the first ones of its pair."""
        tree = {subnetwork.id: i for i, subnetwork in enumerate(self.fixed.subnetworks)}
        colour = {wavelength: i for i, wavelength in enumerate(self.kept_wavelengths)}
        firsts = ((request, paths[0]) for request, paths in self.kept_of.items())
        return {request: (tree[p.subnetwork], colour[p.wavelength]) for request, p in firsts}

    @cached_property
    def kept_of(self) -> dict[int, list[Lightpath]]:
        """The one or two lightpaths of each such request."""
        groups: dict[object, list[Lightpath]] = {}
        for index, path in enumerate(self.fixed.lightpaths):
            groups.setdefault((index,) if path.request is None else path.request, []).append(path)
        waiting = [iter(requests) for requests in self.requests_of] if groups else []
        return {
            next(waiting[self.pair_between(g[0].source, g[0].target)]): g for g in groups.values()
        }

    @property
    def kept_lightpaths(self) -> list[Lightpath]:
        """In that order."""
        return [path for paths in self.kept_of.values() for path in paths]

    @cached_property
    def doubled(self) -> NDArray[np.bool_]:
        """By pair, whether its requests are to have a backup."""
        if not self.problem.protect:
            return np.zeros(len(self.pairs), bool)
        beyond = unprotectable(self.problem)
        return np.array([(d.source, d.target) not in beyond for d in self.problem.demands], bool)

    @cached_property
    def backups(self) -> int:
        """Those that a design with full protection has."""
        return int(self.doubled @ np.array(self.counts, int))

    @cached_property
    def routed_pairs(self) -> NDArray[np.bool_]:
        """Under duplex, one of each two pairs follows the other."""
        sources, targets = self.pair_ends
        return (sources < targets) | (not self.problem.duplex)

    @cached_property
    def reverse_requests(self) -> Numbers:
        """Under duplex, the partner of each request."""
        back = [self.requests_of[self.pair_number[target, source]] for source, target in self.pairs]
        return np.fromiter(chain.from_iterable(back), np.intp)

    @cached_property
    def unlit_of(self) -> list[range]:
        """The requests of each pair that are not kept."""
        ranges = list(self.requests_of)
        for request in self.kept:
            ranges[self.pair_of[request]] = ranges[self.pair_of[request]][1:]
        return ranges

    def pair_between(self, source: str, target: str) -> int:
        return self.pair_number[self.number[source], self.number[target]]

    @cached_property
    def pair_number(self) -> dict[tuple[int, int], int]:
        return {pair: i for i, pair in enumerate(self.pairs)}

    @cached_property
    def pair_ends(self) -> Numbers:
        """The sources of the pairs, and their targets."""
        return np.fromiter(chain.from_iterable(self.pairs), np.intp).reshape(-1, 2).T.copy()

    @cached_property
    def request_pairs(self) -> Numbers:
        """The pair of each request."""
        return np.repeat(np.arange(len(self.pairs)), self.counts)

    @cached_property
    def pair_of(self) -> list[int]:
        """The same, for loops."""
        return self.request_pairs.tolist()

    @cached_property
    def requests_of(self) -> list[range]:
        """The requests of each pair."""
        ends = accumulate(self.counts)
        return [range(end - count, end) for end, count in zip(ends, self.counts, strict=True)]

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The fibres that leave each node."""
        fibres: list[list[int]] = [[] for _ in self.names]
        for fibre, tail in enumerate(self.tail):
            fibres[tail].append(fibre)
        return fibres
