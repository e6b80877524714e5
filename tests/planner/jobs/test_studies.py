"""A study's runs go side by side, and a looser one is never worse. Results are made to order."""

from dataclasses import replace

import pytest

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.result import LowerBound, Result
from optimizer.verify import verify
from planner import actions, limits
from planner.jobs.attempt import WAITING, Attempt
from planner.models import Run


@pytest.fixture
def demand_set(member, topology):
    both_ways = [{"source": a, "target": b, "count": 2} for a, b in ("AB", "BA")]
    return actions.add_listed_demands(member, topology, both_ways)


@pytest.fixture
def needing(study):
    """A result with a valid one-tree design of 2, 3 or 4 wavelengths."""
    problem = study.runs.get(trees=1).problem

    def result(count):
        numbers = (1, 2, count - 1, count)
        ways = [("A", "B")] * 2 + [("B", "A")] * 2
        design = Design(
            (Subnetwork(1, problem.network.links[0].fibres),),
            tuple(Lightpath(*way, 1, n, way) for way, n in zip(ways, numbers, strict=True)),
        )
        verdict = verify(problem, design)
        assert (verdict.valid, verdict.wavelengths) == (True, count)
        return Result("feasible", design, count, ending="time limit")

    return result


def claim():
    return Attempt.claim_oldest(limits.LARGEST_INTEGER)


def row(attempt):
    return Run.objects.values_list("state", "stage", "wavelengths").get(pk=attempt.run.pk)


def test_on_one_worker_each_run_starts_from_the_one_before(needing):
    claim().finish(needing(3), 0.5)
    loose = claim()
    assert (loose.run.trees, loose.options.start) == (2, needing(3).design)


def test_a_run_that_is_beaten_meanwhile_goes_on_from_the_better_design(needing):
    tight, loose = claim(), claim()
    tight.finish(needing(2), 0.5)
    loose.finish(needing(4), 0.5)
    again = claim()
    assert not again.finish_if_solved()
    assert again.options.start == needing(2).design
    again.finish(needing(2), 0.5)
    assert row(again) == ("finished", "", 2)


def test_a_run_that_ends_first_waits_without_holding_a_worker(member, demand_set, needing):
    tight, loose = claim(), claim()
    loose.finish(needing(2), 0.5)
    assert row(loose) == ("queued", WAITING, 2)
    assert claim() is None
    assert actions.start_run(member, demand_set).place_in_queue == 1

    tight.finish(needing(3), 0.5)
    assert Attempt.claim_oldest(up_to=tight.run.pk).finish_if_solved()
    ended = Run.objects.get(pk=loose.run.pk)
    assert (ended.state, ended.result, ended.elapsed_s) == ("finished", needing(2), 0.5)
    assert ended.history.filter(stage="finished").count() == 1


def test_a_run_with_no_design_takes_a_tighter_ones(needing):
    tight, loose = claim(), claim()
    loose.finish(Result("unknown", ending="time limit"), 0.5)
    tight.finish(needing(3), 0.5)
    assert claim().options.start == needing(3).design


def test_a_proven_run_waits_for_nothing(needing):
    _, loose = claim(), claim()
    loose.finish(replace(needing(2), status="optimal", lower_bound=LowerBound(2, "flow")), 0.1)
    assert row(loose) == ("finished", "", 2)


@pytest.mark.parametrize("end", [actions.cancel_run, actions.delete])
def test_the_wait_ends_however_the_tighter_run_does(member, needing, end):
    tight, loose = claim(), claim()
    loose.finish(needing(3), 0.5)
    end(member, tight.run)
    assert claim().finish_if_solved()
    assert row(loose) == ("finished", "", 3)


def test_only_runs_of_the_same_demands_and_seed_are_compared(member, demand_set):
    study = actions.start_study(
        member, [demand_set], trees=[None, 1], reaches_km=[500, 100], seeds=[1, 2]
    )
    found = {
        (run.trees, run.reach_km): {(t.trees, t.reach_km, t.seed) for t in run.tighter.all()}
        for run in study.runs.filter(seed=2)
    }
    assert found == {
        (1, 100): set(),
        (1, 500): {(1, 100, 2)},
        (None, 100): {(1, 100, 2)},
        (None, 500): {(1, 100, 2), (1, 500, 2), (None, 100, 2)},
    }
