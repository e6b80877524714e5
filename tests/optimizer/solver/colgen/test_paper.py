import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import pytest

from optimizer.result import LowerBound, MasterLp
from optimizer.solver.colgen import generation, paper
from optimizer.solver.colgen.columns import Priced
from optimizer.solver.colgen.dives import Dives
from optimizer.solver.colgen.greedy import to_plan, welsh_powell
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.start import spanning_trees, start_plan
from tests.optimizer import brute, tiny
from tests.optimizer.solver.colgen.helpers import full_master, record_for, sketch, star, uniform


def run(problem):
    record = record_for(problem)
    return paper.run(record, Clock(120), seed=0), record.result


def test_the_star_needs_four_wavelengths():
    ending, result = run(star())
    assert (ending, result.status, result.wavelengths) == ("completed", "optimal", 4)
    assert result.master_lp == MasterLp(4, converged=True)
    assert result.lower_bound == LowerBound(4, "master LP")


@pytest.mark.parametrize("seed", range(30))
def test_the_converged_master_equals_the_lp_over_all_columns(seed):
    problem = tiny.problem(seed, most_links=4, most_requests=6)
    expected, best = full_master(problem), brute.optimum(problem)
    ending, result = run(problem)
    assert ending == "completed"
    if expected is None:
        assert result.status == "infeasible"
        return
    assert result.master_lp == MasterLp(pytest.approx(expected, abs=1e-4), converged=True)
    assert result.lower_bound.value == math.ceil(expected - 1e-6)
    if best is not None:
        assert result.lower_bound.value <= best <= (result.wavelengths or best)


@pytest.mark.parametrize("seed", range(15))
def test_the_start_is_greedy_colouring_by_falling_degree(seed):
    problem = replace(tiny.problem(seed, 7, 8, most_requests=30), reach_km=None)
    instance, requests = Instance(problem), brute.requests(problem)
    [tree] = spanning_trees(instance, Clock(60))
    fsn = brute.fsn(problem, [problem.network.fibres[fibre] for fibre in tree.fibres])
    graph = nx.complete_graph(len(requests))
    graph.remove_edges_from(
        [(k, j) for k, j in graph.edges if not fsn.clash(requests[k], requests[j])]
    )
    colours = to_plan(instance, [tree], welsh_powell(instance, [tree], Clock(60))).colour_of
    assert dict(enumerate(colours)) == nx.greedy_color(graph, "largest_first")


def started(problem):
    record = record_for(problem)
    record.offer(start_plan(record.instance, Clock(120)), "start")
    return record, generation.Generation(record, seed=0)


def test_the_integer_master_improves_on_the_start_as_columns_arrive():
    record, columns = started(sketch("AB BC CA", "BC CB AB AC BA CA"))
    start, values = record.ceiling, []
    while not columns.ended:
        columns.advance(Clock(120))
        values.append(record.result.master_lp.value)
    stages = {stage.name: stage for stage in record.result.stages}
    assert values == sorted(values, reverse=True) and values[0] > values[-1]
    assert stages["FSN pricer"].columns > 0
    assert stages["integer master"].wavelengths_saved == start - record.ceiling > 0
    assert columns.choose_columns(Effort(Clock(120)))
    assert record.ceiling == 1


def test_the_master_follows_a_dive_down():
    record, columns = started(uniform("germany7", trees=2))
    instance, clock = record.instance, Clock(120)
    columns.catch_up(clock)
    assert not columns.behind
    Dives(record, spanning_trees(instance, clock), clock, seed=0).step()
    assert columns.behind
    columns.catch_up(clock)
    assert record.result.master_lp.value <= record.ceiling
    assert not (columns.behind or record.result.master_lp.converged)


def test_a_turn_that_runs_out_of_time_is_taken_up_again():
    record, columns = started(star())
    columns.advance(Clock(0))
    assert (columns.ended, record.result.master_lp) == (False, None)
    while not columns.ended:
        columns.advance(Clock(120))
    assert record.result.master_lp == MasterLp(4, converged=True)


def test_it_finds_a_design_where_no_spanning_tree_is_within_reach():
    _, result = run(sketch("AB BC CA", "AB BC CA", trees=2, reach_km=100))
    assert len(result.design.subnetworks) == 2


def test_it_proves_that_one_tree_cannot_be_within_reach():
    _, result = run(sketch("AB BC CA", "AB BC CA", trees=1, reach_km=100))
    assert (result.status, result.master_lp) == ("infeasible", None)


def test_a_fibre_that_nothing_lights_may_hold_a_tree_together():
    _, result = run(sketch("AB BC CD", "BA CD", trees=1))
    assert (result.status, result.wavelengths) == ("optimal", 1)


def test_no_demand_needs_no_wavelength():
    assert run(sketch("AB", ""))[1].wavelengths == 0


@pytest.mark.parametrize("pricer", ["price_fsn", "price_colouring"])
def test_an_undecided_pricer_leaves_the_master_unconverged(monkeypatch, pricer):
    record, clock, calls = record_for(sketch("AB", "AB BA")), Clock(120), []

    def undecided(*arguments):
        calls.append(arguments)
        if len(calls) == 10:
            clock.halt()
        return Priced(None)

    monkeypatch.setattr(generation, pricer, undecided)
    assert paper.run(record, clock, seed=0) == "time limit"
    assert record.result.lower_bound is None
    assert record.result.master_lp == MasterLp(1, converged=False)


def test_too_many_requests_for_the_master_get_the_dives_alone():
    problem = sketch("AB BC CA", "BC CB AB AC BA CA")
    demands = tuple(replace(demand, count=1000) for demand in problem.demands)
    ending, result = run(replace(problem, demands=demands))
    assert (ending, result.wavelengths, result.master_lp) == ("completed", 1000, None)


@pytest.mark.parametrize("stage", ["master", "relaxed colouring pricer", "FSN pricer", "dives"])
def test_a_halt_ends_the_run_with_its_design_and_no_proof(stage):
    record, clock = record_for(uniform("italy", trees=2)), Clock(3600)
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(paper.run, record, clock, 0)
        while record.stage != stage and not work.done():
            time.sleep(0.0005)
        while not work.done():
            clock.halt()
            time.sleep(0.005)
    assert work.result() == "time limit"
    assert (record.result.status, record.result.lower_bound) == ("feasible", None)
