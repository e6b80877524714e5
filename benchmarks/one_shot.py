"""A baseline: the whole problem as one CP-SAT model, as an engineer would first write it.

Each request picks a tree, a route and a wavelength, and two requests that clash take different
wavelengths. There is no warm start and no decomposition. It borrows the FSN pricer's constraints
for trees, routes and floods, so the two baselines differ in method and not in modelling skill.
"""

from itertools import combinations

from ortools.sat.python import cp_model

from optimizer.problem import Problem
from optimizer.solver.colgen.tree_model import add_broadcast, add_route, add_tree, flags
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan, to_design, without_surplus
from optimizer.solver.engine.tree import Tree
from optimizer.verify import verify

Timeline = list[tuple[float, int]]


def solve_one_shot(
    problem: Problem, seconds: float, seed: int, target: int | None = None, workers: int = 2
) -> Timeline:
    """The (seconds, W) of each better verified design, with the time to build the model included.

    It stops after `seconds`, at a proof, or once W is at most `target`.
    """
    if problem.fixed is not None:
        raise ValueError("the one-shot model has no built trees")
    clock = Clock(seconds)
    try:
        model = _Model(Instance(problem), clock)
    except OutOfTimeError:
        return []
    timeline: Timeline = []

    class Note(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            plan = without_surplus(model.instance, model.plan(self))
            verdict = verify(problem, to_design(model.instance, plan))
            assert verdict.valid, verdict.violations[0]
            if not timeline or verdict.wavelengths < timeline[-1][1]:
                timeline.append((clock.elapsed, verdict.wavelengths))
            if target is not None and verdict.wavelengths <= target:
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = clock.remaining
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    solver.solve(model.cp, Note())
    return timeline


class _Model:
    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance, self.cp = instance, cp_model.CpModel()
        cp, requests = self.cp, range(instance.requests)
        self.trees = [add_tree(cp, instance) for _ in in_time(range(instance.trees), clock)]
        for owners in zip(*self.trees, strict=True):
            cp.add_at_most_one(owners)

        self.on = [flags(cp, instance.trees) for _ in requests]
        routes, floods = [], []
        for request in in_time(requests, clock):
            route, own = self._add_lightpath(request)
            routes.append(route)
            floods.append(add_broadcast(cp, instance, own, route))

        self.colour = [cp.new_int_var(1, instance.requests, "") for _ in requests]
        for one, other in in_time(combinations(requests, 2), clock):
            clash = cp.new_bool_var("")
            cp.add(self.colour[one] != self.colour[other]).only_enforce_if(clash)
            for victim, culprit in ((one, other), (other, one)):
                # Light that meets a route follows it to its end, so the last fibre tells.
                target = instance.pairs[instance.pair_of[victim]][1]
                for last in (fibre ^ 1 for fibre in instance.leaving[target]):
                    cp.add_bool_or(clash, ~routes[victim][last], ~floods[culprit][last])
        wavelengths = cp.new_int_var(0, instance.requests, "")
        for colour in self.colour:
            cp.add(colour <= wavelengths)
        cp.minimize(wavelengths)

    def _add_lightpath(self, request: int) -> tuple[list[cp_model.IntVar], list[cp_model.IntVar]]:
        """The fibres of the request's route, and those of its tree."""
        cp, instance = self.cp, self.instance
        cp.add_exactly_one(self.on[request])
        route = add_route(cp, instance, instance.pair_of[request], cp.new_constant(1))
        own = flags(cp, instance.fibres)
        for chosen, tree in zip(self.on[request], self.trees, strict=True):
            for fibre in range(instance.fibres):
                cp.add_bool_or(~chosen, ~route[fibre], tree[fibre])
                cp.add_bool_or(~chosen, ~tree[fibre], own[fibre])
        return route, own

    def plan(self, solution: cp_model.CpSolverSolutionCallback) -> Plan:
        def chosen(choices: list[cp_model.IntVar]) -> list[int]:
            return [i for i, flag in enumerate(choices) if solution.boolean_value(flag)]

        return Plan(
            [Tree(self.instance, chosen(tree)) for tree in self.trees],
            [chosen(choices)[0] for choices in self.on],
            [solution.value(colour) for colour in self.colour],
        )
