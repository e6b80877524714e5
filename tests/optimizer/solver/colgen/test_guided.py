from dataclasses import replace

from optimizer.problem import Fixed
from optimizer.result import LowerBound, MasterLp
from optimizer.solver.colgen import guided
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.start import first_fit, spanning_trees
from optimizer.solver.engine.tree import Tree
from tests.optimizer.solver.colgen.helpers import record_for, sketch, star, uniform


def started(problem):
    record = record_for(problem)
    record.offer(first_fit(record.instance, spanning_trees(record.instance, Clock(60))), "start")
    return record


def test_it_recombines_the_colours_of_two_plans():
    record = record_for(sketch("AB BC", "AB BA BC CB", trees=1))
    trees = [Tree(record.instance, range(4))]
    plans = [Plan(trees, [0] * 4, [0, 0, 1, 2]), Plan(trees, [0] * 4, [1, 2, 0, 0])]
    record.offer(plans[0], "start")
    guided.run(record, plans, Clock(60), seed=0, rounds=0)
    assert record.result.wavelengths == 2


def test_a_converged_master_proves_its_bound():
    record = started(star())
    guided.run(record, [record.plan], Clock(60), seed=0, rounds=None)
    assert record.result.master_lp == MasterLp(4, converged=True)
    assert record.result.lower_bound == LowerBound(4, "master LP")


def test_with_rounds_one_seed_gives_one_result():
    def outcome():
        record = started(uniform("germany7", trees=2))
        guided.run(record, [record.plan], Clock(600), seed=3, rounds=25)
        columns = {stage.name: stage.columns for stage in record.result.stages}
        return replace(record.result, stages=()), columns

    result, columns = outcome()
    assert (result, columns) == outcome()
    assert sum(count for name, count in columns.items() if "pricer" in name) == 25
    assert (result.master_lp.converged, result.lower_bound) == (False, None)


def test_it_leaves_large_and_partly_built_problems_alone():
    for problem in uniform("janos-us"), replace(star(), fixed=Fixed((), new_trees=True)):
        record = started(problem)
        before = record.result
        guided.run(record, [record.plan], Clock(600), seed=0, rounds=None)
        assert record.result is before
