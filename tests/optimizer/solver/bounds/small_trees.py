"""Every small tree, with the most that an LP lets it carry. `TREE_NODES=7` tries more."""

import os
from functools import cache
from itertools import product

import networkx as nx
from ortools.linear_solver import pywraplp

from optimizer.demands import uniform_demands
from optimizer.problem import Problem
from tests.optimizer import brute, cases

NODES = int(os.environ.get("TREE_NODES", 5))
NAMES = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def clashes(links, ways):
    network = cases.network(" ".join(NAMES[a] + NAMES[b] for a, b in links))
    fibres = [link.fibres[i] for link, way in zip(network.links, ways, strict=True) for i in way]
    tree = brute.fsn(Problem(network, uniform_demands(network)), fibres)
    graph = nx.Graph((a, b) for a, b in product(tree.routes, repeat=2) if tree.clash(a, b))
    return len(fibres), graph


@cache
def every_tree():
    return [
        clashes(shape.edges, ways)
        for nodes in range(2, NODES + 1)
        for shape in nx.nonisomorphic_trees(nodes)
        for ways in product([(0,), (1,), (0, 1)], repeat=nodes - 1)
    ]


def most_by_cliques(graph, limit):
    """No route carries more than 1, and no clique more than the limit."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    load = {route: solver.NumVar(0, 1, "") for route in graph}
    for clique in nx.find_cliques(graph):
        solver.Add(solver.Sum(load[route] for route in clique) <= limit)
    return _most(solver, load)


def most_by_wavelengths(graph, colours, on_a_route):
    """With fractions of wavelengths."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    load = {route: solver.NumVar(0, on_a_route, "") for route in graph}
    uses = [(set(s), solver.NumVar(0, colours, "")) for s in nx.find_cliques(nx.complement(graph))]
    solver.Add(solver.Sum(use for _, use in uses) <= colours)
    for route, carried in load.items():
        solver.Add(carried <= solver.Sum(use for sharing, use in uses if route in sharing))
    return _most(solver, load)


def _most(solver, load):
    solver.Maximize(solver.Sum(load.values()))
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()
