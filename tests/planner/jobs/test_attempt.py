from dataclasses import replace

import pytest

from optimizer.result import LowerBound, Progress, Result
from optimizer.solve import solve
from planner import actions
from planner.jobs.attempt import Attempt
from planner.models import Run


def reloaded(run):
    return Run.objects.get(pk=run.pk)


@pytest.fixture
def attempt(queued_run):
    return Attempt.claim_oldest(up_to=queued_run.pk)


@pytest.fixture
def result(queued_run):
    return solve(queued_run.problem, replace(queued_run.options, time_limit_s=0.3))


@pytest.fixture
def interim(result):
    return replace(result, status="feasible", ending=None, lower_bound=LowerBound(1, "flow"))


def test_runs_are_claimed_in_order_and_once(member, demand_set):
    first, second, third = (actions.start_run(member, demand_set) for _ in range(3))
    claims = [Attempt.claim_oldest(up_to=second.pk) for _ in range(3)]
    assert [claim and claim.run for claim in claims] == [first, second, None]
    assert reloaded(third).place_in_queue == 1


def test_a_result_is_stored_whole(attempt, result):
    assert attempt.finish(result, 0.3)
    assert reloaded(attempt.run).result == result


def test_a_stale_attempt_writes_nothing(attempt, interim, result):
    attempt.crash("its worker stopped answering")
    successor = Attempt.claim_oldest(up_to=attempt.run.pk)
    assert not (attempt.beat() or attempt.record(Progress(1, "search", interim)))
    assert not attempt.finish(result, 1)
    attempt.fail("too late"), attempt.crash("too late"), attempt.release()
    run = reloaded(attempt.run)
    assert (run.state, run.crashes, run.has_design, run.history.count()) == ("running", 1, False, 0)
    assert successor.finish(result, 1)


def test_a_deleted_run_ends_its_attempt(member, attempt, interim):
    actions.delete(member, attempt.run)
    assert not attempt.record(Progress(1, "search", interim))


@pytest.mark.parametrize(("spent", "remaining"), [(20, 40), (59.5, 5)])
def test_a_resumed_run_starts_from_its_design_with_the_time_left(
    attempt, interim, spent, remaining
):
    attempt.record(Progress(spent, "search", interim))
    attempt.release()
    options = Attempt.claim_oldest(up_to=attempt.run.pk).options
    assert (options.start, options.time_limit_s) == (interim.design, remaining)


def test_a_resumed_run_loses_neither_design_nor_bound(attempt, interim):
    proven = LowerBound(2, "cut")
    attempt.record(Progress(20, "search", replace(interim, lower_bound=proven)))
    attempt.release()
    resumed = Attempt.claim_oldest(up_to=attempt.run.pk)
    for news in (Result("unknown"), interim):
        resumed.record(Progress(1, "start", news))
        run = reloaded(attempt.run)
        assert (run.design, run.result.lower_bound, run.elapsed_s) == (interim.design, proven, 21)


def test_a_long_runs_history_stays_short(attempt, interim):
    for second in range(10_000, 10_200):
        attempt.record(Progress(second, f"stage {second % 2}", interim))
    better = replace(interim, lower_bound=LowerBound(2, "cut"))
    attempt.record(Progress(10_200, "bounds", better))
    assert [point.elapsed_s for point in attempt.run.history.all()] == [10_000, 10_101, 10_200]
