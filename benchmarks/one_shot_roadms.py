"""A baseline with ROADM nodes: one CP-SAT model, as an engineer would first write it.

Each link joins one of a few forests, and each request takes one of its shortest routes and a
wavelength. Light spreads from fibre to fibre, and a route may be lit only by its own.
"""

from collections import defaultdict
from itertools import islice, pairwise, product

import networkx as nx
from ortools.sat.python import cp_model

from benchmarks.one_shot import Timeline
from optimizer.filtered import verified_wavelengths
from optimizer.problem import Problem
from optimizer.solver.colgen.tree_model import flags
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import Layout, Route

_FORESTS, _ROUTES = 4, 8


def solve_with_roadms(problem: Problem, seconds: float, seed: int, target: int) -> Timeline:
    """The (seconds, W) of each better verified design. It takes no reach or parallel links."""
    clock, timeline = Clock(seconds), Timeline()
    model = _Model(instance := Instance(problem))

    class Note(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            design = model.layout(self).trimmed(instance).design(instance)
            timeline.append((clock.elapsed, verified_wavelengths(problem, design)))
            if timeline[-1][1] <= target:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = clock.remaining
    solver.parameters.num_workers, solver.parameters.random_seed = 2, seed
    solver.solve(model.cp, Note())
    return timeline


class _Model:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.cp = instance, cp_model.CpModel()
        cp, fibres = self.cp, range(instance.fibres)
        self.site = flags(cp, instance.nodes)
        cp.add(sum(self.site) == instance.problem.most_roadms)
        self.forest = [flags(cp, _FORESTS) for _ in fibres[::2]]
        for choices in self.forest:
            cp.add_exactly_one(choices)
        for forest in range(_FORESTS):
            self._forbid_loops(forest)
        turns = [(f, g) for f in fibres for g in instance.leaving[instance.head[f]] if g != f ^ 1]
        feeds = {turn: self._feeds(*turn) for turn in turns}
        colours = range(instance.requests // 4)
        self.choice: list[dict[tuple[Route, int], cp_model.IntVar]] = []
        using, turning = defaultdict(list), defaultdict(list)
        for pair in instance.pair_of:
            options = {key: cp.new_bool_var("") for key in product(self._routes(pair), colours)}
            cp.add_exactly_one(options.values())
            self.choice.append(options)
            for (route, colour), chosen in options.items():
                for fibre in route:
                    using[fibre, colour].append(chosen)
                for turn in pairwise(route):
                    turning[turn, colour].append(chosen)
        lit_colours = flags(cp, len(colours))
        for colour in colours:
            lit = flags(cp, instance.fibres)
            for f in fibres:
                cp.add(sum(using[f, colour]) <= lit[f])
                cp.add_implication(lit[f], lit_colours[colour])
            for (f, g), fed in feeds.items():
                own = sum(turning[(f, g), colour])
                cp.add(own <= fed + self.site[instance.head[f]])
                cp.add_bool_or(~fed, ~lit[f], lit[g])
                cp.add(fed + lit[f] + sum(using[g, colour]) - own <= 2)
        for lower, higher in pairwise(lit_colours):
            cp.add_implication(higher, lower)
        cp.minimize(sum(lit_colours))

    def _forbid_loops(self, forest: int) -> None:
        """A link between passive nodes leads one of them to its only parent, which is higher."""
        cp, instance = self.cp, self.instance
        depth = [cp.new_int_var(0, instance.nodes, "") for _ in range(instance.nodes)]
        upward = flags(cp, instance.fibres)
        for fibre, (tail, head) in enumerate(zip(instance.tail, instance.head, strict=True)):
            ends = self.site[tail], self.site[head]
            cp.add_bool_or(
                ~self.forest[fibre >> 1][forest], *ends, upward[fibre], upward[fibre ^ 1]
            )
            cp.add(depth[head] < depth[tail]).only_enforce_if(upward[fibre])
        for leaving in instance.leaving:
            cp.add_at_most_one(upward[fibre] for fibre in leaving)

    def _feeds(self, fibre: int, onward: int) -> cp_model.IntVar:
        cp, fed, site = self.cp, self.cp.new_bool_var(""), self.site[self.instance.head[fibre]]
        cp.add_implication(site, ~fed)
        for one, other in zip(self.forest[fibre >> 1], self.forest[onward >> 1], strict=True):
            cp.add_bool_or(~one, ~other, site, fed)
            cp.add_bool_or(~fed, ~one, other)
        return fed

    def _routes(self, pair: int) -> list[Route]:
        instance = self.instance
        fibre = {hop: f for f, hop in enumerate(zip(instance.tail, instance.head, strict=True))}
        paths = nx.shortest_simple_paths(nx.DiGraph(list(fibre)), *instance.pairs[pair])
        return [tuple(fibre[hop] for hop in pairwise(path)) for path in islice(paths, _ROUTES)]

    def layout(self, solution: cp_model.CpSolverSolutionCallback) -> Layout:
        holds = solution.boolean_value
        sites = tuple(node for node, site in enumerate(self.site) if holds(site))
        forests = [list(map(holds, choices)).index(True) for choices in self.forest]
        chosen = [next(key for key in options if holds(options[key])) for options in self.choice]
        routes, colours = zip(*chosen, strict=True)
        owner = tuple(forests[fibre >> 1] for fibre in range(self.instance.fibres))
        return Layout(sites, owner, routes, range(len(routes)), colours)
