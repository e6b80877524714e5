"""A record that verifies, and the master's columns and LP written out in full."""

from itertools import combinations

from ortools.linear_solver import pywraplp

from optimizer import catalogue
from optimizer.demands import Demand, uniform_demands
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.record import Record
from optimizer.verify import verify
from tests.optimizer import brute


def record_for(problem):
    def count_wavelengths(problem, design):
        verdict = verify(problem, design)
        assert verdict.valid, verdict.violations
        return verdict.wavelengths

    return Record(Instance(problem), count_wavelengths)


def star():
    reading = catalogue.get("star").read()
    return Problem(reading.network, reading.demands, trees=1)


def uniform(key, **limits):
    network = catalogue.get(key).read().network
    return Problem(network, uniform_demands(network), **limits)


def sketch(links, demands, **limits):
    """A problem from pairs of letters, as in "AB BC". Each link is 100 km long."""
    nodes = tuple(map(Node, sorted(set(links) - {" "})))
    network = Network(nodes, tuple(Link(a + b, a, b, 100.0) for a, b in links.split()))
    return Problem(network, tuple(Demand(*pair) for pair in demands.split()), **limits)


def subsets(items):
    return [each for size in range(len(items) + 1) for each in combinations(items, size)]


def fsn_columns(problem):
    """Every FSN with every set of requests that it can serve: (fibres, requests, clashes)."""
    requests = brute.requests(problem)
    number = {fibre: i for i, fibre in enumerate(problem.network.fibres)}
    for fsn in brute.all_fsns(problem):
        fibres = tuple(sorted(number[fibre] for fibre in fsn.fibres))
        for served in subsets([k for k, pair in enumerate(requests) if pair in fsn.routes]):
            couples = combinations(served, 2)
            yield (
                fibres,
                served,
                {(k, j) for k, j in couples if fsn.clash(requests[k], requests[j])},
            )


def full_master(problem):
    """The paper's master LP with every column and row. None if it is infeasible."""
    lp = pywraplp.Solver.CreateSolver("GLOP")
    requests = range(len(brute.requests(problem)))
    routed = [lp.Constraint(1, lp.infinity()) for _ in requests]
    coloured = [lp.Constraint(1, lp.infinity()) for _ in requests]
    owned = [lp.Constraint(0, 1) for _ in problem.network.fibres]
    trees = lp.Constraint(0, problem.trees or lp.infinity())
    conflict = {couple: lp.Constraint(0, 1) for couple in combinations(requests, 2)}

    def add_column(*rows):
        variable = lp.NumVar(0, lp.infinity(), "")
        for row in rows:
            row.SetCoefficient(variable, 1)

    for fibres, served, clashes in fsn_columns(problem):
        rows = [owned[f] for f in fibres] + [routed[k] for k in served]
        add_column(trees, *rows, *(conflict[couple] for couple in clashes))
    for members in subsets(requests):
        rows = [conflict[couple] for couple in combinations(members, 2)]
        add_column(lp.Objective(), *rows, *(coloured[k] for k in members))
    status = lp.Solve()
    assert status in (lp.OPTIMAL, lp.INFEASIBLE)
    return lp.Objective().Value() if status == lp.OPTIMAL else None
