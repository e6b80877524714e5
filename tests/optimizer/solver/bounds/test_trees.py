"""The pricer, the cliques and the LP of given trees, against the rules as `brute` reads them."""

import random
from itertools import combinations, permutations
from math import inf

import networkx as nx
import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from optimizer.demands import Demand
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem
from optimizer.solver.bounds.colouring import colour_exactly
from optimizer.solver.bounds.one_tree import one_tree_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import to_design
from optimizer.solver.engine.start import first_fit
from optimizer.solver.engine.tree import Tree
from optimizer.solver.kernels.clique import make_cliques, mark_clique
from optimizer.solver.kernels.grove import NONE, make_grove
from optimizer.solver.kernels.pricing import make_pricer, price
from optimizer.solver.master.configurations import ConfigurationLp
from optimizer.verify import verify
from tests.optimizer import brute


def random_tree(seed, most_nodes=9, both_ways=0.6):
    """An instance whose network is one tree, that tree, and which of its pairs clash."""
    draw = random.Random(seed)
    names = [f"n{i}" for i in range(draw.randint(2, most_nodes))]
    ends = [draw.sample([draw.choice(names[:i]), names[i]], 2) for i in range(1, len(names))]
    draw.shuffle(ends)
    links = [Link(f"L{i}", *pair, km=draw.randint(1, 3)) for i, pair in enumerate(ends)]
    network = Network(tuple(map(Node, names)), tuple(links))
    fibres = [f for f in range(2 * len(links)) if f % 2 == 0 or draw.random() < both_ways]
    everything = tuple(Demand(*pair, draw.randint(1, 3)) for pair in permutations(names, 2))
    reach = draw.choice([None, None, 5]) if both_ways < 1 else None
    fsn = brute.fsn(Problem(network, everything, 1, reach), [network.fibres[f] for f in fibres])
    demands = tuple(d for d in everything if (d.source, d.target) in fsn.routes)
    instance = Instance(Problem(network, demands, 1, reach))
    pairs = [(d.source, d.target) for d in demands]
    apart = nx.empty_graph(len(pairs))
    apart.add_edges_from(
        (i, j) for i, j in combinations(range(len(pairs)), 2) if not fsn.clash(pairs[i], pairs[j])
    )
    return instance, Tree(instance, fibres), apart


@pytest.mark.parametrize("seed", range(150))
def test_the_pricer_finds_the_heaviest_configuration(seed):
    instance, tree, apart = random_tree(seed)
    weights = np.random.default_rng(seed).integers(0, 4, len(apart)) ** (1 + seed % 5)
    nx.set_node_attributes(apart, dict(enumerate(weights.tolist())), "weight")
    column = np.full((1, 2 * instance.nodes), NONE, np.int32)
    grove = make_grove(instance, [tree.fibres], 1)
    most = price(grove, make_pricer(instance.nodes), 0, weights.copy(), column)
    chosen = column[column != NONE].tolist()
    assert most == nx.max_weight_clique(apart)[1] == weights[chosen].sum()
    assert all(apart.has_edge(i, j) for i, j in combinations(chosen, 2))


@pytest.mark.parametrize("seed", range(40))
def test_the_routes_of_a_clique_all_clash(seed):
    instance, tree, apart = random_tree(seed, most_nodes=16, both_ways=0.9)
    grove, members = make_grove(instance, [tree.fibres], 1), np.ones(len(apart), np.int64)
    mark_clique(grove, make_cliques(grove), 0, members)
    assert members.any()
    assert not apart.subgraph(np.flatnonzero(members).tolist()).edges


@pytest.mark.parametrize("seed", range(25))
def test_the_converged_lp_equals_the_lp_over_all_configurations(seed):
    instance, tree, apart = random_tree(seed, most_nodes=7, both_ways=0.8)
    solver = pywraplp.Solver.CreateSolver("GLOP")
    uses = [(set(each), solver.NumVar(0, inf, "")) for each in nx.find_cliques(apart)]
    for pair, count in enumerate(instance.counts):
        solver.Add(sum(use for pairs, use in uses if pair in pairs) >= count)
    solver.Minimize(sum(use for _, use in uses))
    solver.Solve()
    lp = ConfigurationLp(instance, first_fit(instance, [tree]))
    assert lp.bound <= solver.Objective().Value() + 1e-9
    lp.solve(Clock(inf))
    assert lp.converged
    assert float(lp.bound) == pytest.approx(solver.Objective().Value())


@pytest.mark.parametrize("seed", range(40))
def test_no_shape_of_tree_beats_the_bound_for_one_tree(seed):
    instance, tree, _ = random_tree(seed, most_nodes=14, both_ways=1)
    lp = ConfigurationLp(instance, first_fit(instance, [tree]))
    lp.solve(Clock(inf))
    assert 0 < one_tree_bound(instance) < lp.value + 1


@pytest.mark.parametrize("seed", range(8))
def test_exact_colouring_turns_at_the_optimum(seed):
    instance, tree, _ = random_tree(seed, most_nodes=3, both_ways=1)
    optimum = brute.optimum(instance.problem)
    plan = colour_exactly(instance, [tree], optimum, Clock(inf))
    verdict = verify(instance.problem, to_design(instance, plan))
    assert (verdict.violations, verdict.wavelengths) == ((), optimum)
    assert colour_exactly(instance, [tree], optimum - 1, Clock(inf)) is None
