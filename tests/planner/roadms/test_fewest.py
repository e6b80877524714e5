"""Where the fewest ROADM nodes are sought, a better design may have more wavelengths."""

import pytest

from optimizer.result import Progress, Result
from planner import actions, limits
from planner.jobs.attempt import WAITING, Attempt
from planner.models import Run
from tests.planner.pages.designs import PATH, claimed, run_on
from tests.planner.pages.markup import text_of
from tests.planner.roadms.designs import result_with, run_with

FEWEST = {"fewest_roadms": True, "channels": 10}


def stored(attempt):
    return Run.objects.get(pk=attempt.run.pk)


def claim():
    return Attempt.claim_oldest(up_to=limits.LARGEST_INTEGER)


def best():
    return set(Run.objects.best_of_scenarios())


@pytest.fixture
def attempt(member, demand_set):
    """It has gone from four nodes and 6 wavelengths to two and 8."""
    attempt = claimed(member, demand_set, **FEWEST)
    attempt.record(Progress(100, "search", result_with(attempt.run.problem, "ABCD", 6)))
    attempt.record(Progress(100.1, "search", result_with(attempt.run.problem, "AC", 8, 3, 1)))
    return attempt


def test_progress_follows_the_nodes_down_and_w_up(api, signed_in, attempt):
    history = api.get(f"runs/{attempt.run.pk}/history/").json()
    numbers = [(p["roadm_count"], p["wavelengths"], p["lower_bound"]) for p in history]
    assert numbers == [(4, 6, 2), (2, 8, 3)]
    live = text_of(signed_in.get(f"/runs/{attempt.run.pk}/live/"))
    assert "ROADM nodes 2 Fewest so far" in live and "ROADM nodes, best design: 2" in live


def test_the_live_map_follows_a_design_with_the_same_w(signed_in, attempt):
    address = f"/runs/{attempt.run.pk}/live/"
    shown = {"shown": signed_in.get(address).context["stamp"]}
    assert "B, ROADM" not in signed_in.get(address, shown).text
    attempt.record(Progress(101, "search", result_with(attempt.run.problem, "B", 8)))
    assert "B, ROADM" in signed_in.get(address, shown).text


def test_cancelling_keeps_the_design_with_fewer_nodes(api, attempt):
    run = api.post(f"runs/{attempt.run.pk}/cancel/").json()
    assert (run["state"], run["wavelengths"], run["roadm_count"]) == ("cancelled", 8, 2)
    assert [run["fewest"][key] for key in ("found", "at_least", "proven")] == [2, 1, False]
    assert api.get(f"runs/{run['id']}/design/").json()["roadms"] == ["A", "C"]


def test_a_recovered_run_goes_on_from_its_design_and_its_proofs(attempt):
    design, problem = stored(attempt).design, attempt.run.problem
    attempt.crash("its worker stopped answering")
    resumed = claim()
    assert resumed.options.start == design and design.roadms == ("A", "C")
    for no_better in (Result("unknown"), result_with(problem, "ABCD", 6)):
        resumed.record(Progress(1, "start", no_better))
        assert stored(attempt).design == design
    resumed.finish(result_with(problem, "B", 9), 2)
    run = stored(attempt)
    assert (run.design.roadms, run.wavelengths, run.lower_bound) == (("B",), 9, 3)
    assert run.numbers.fewest_roadms.proven


@pytest.mark.parametrize(
    ("at_least", "words", "badge"),
    [(2, "proven to be the fewest", "Optimal"), (1, "Fewer are not ruled out", "Finished")],
)
def test_fewest_is_called_proven_only_if_it_is(
    signed_in, member, demand_set, at_least, words, badge
):
    run = run_with(member, demand_set, "AC", 8, bound=8, at_least=at_least, **FEWEST)
    text = text_of(signed_in.get(run.get_absolute_url()))
    assert words in text and f"fewest ROADM nodes {badge}" in text
    assert ("Fewest, proven" in text, "Fewest found" in text) == (at_least == 2, at_least == 1)
    assert "Proven bound, with at most 2 ROADM nodes 8" in text


def test_a_design_that_does_not_fit_is_not_called_the_fewest(signed_in, member, demand_set):
    run = run_with(member, demand_set, "AC", 12, **FEWEST)
    text = text_of(signed_in.get(run.get_absolute_url()))
    assert "Channel budget of 10: undecided" in text and "Proven bound, for every design" in text
    assert "Fewest found" not in text and "Fewest, proven" not in text


def test_the_best_run_fits_then_has_few_nodes_then_few_wavelengths(member, demand_set):
    for roadms, wavelengths in (("", 12), ("B", 11), ("ABCD", 6), ("AC", 9), ("AC", 8)):
        run = run_with(member, demand_set, roadms, wavelengths, **FEWEST)
        assert best() == {run}
    run_with(member, demand_set, "ABCD", 5, **FEWEST)
    assert best() == {run}


def test_each_question_about_nodes_is_a_scenario_of_its_own(member, demand_set):
    apart = [
        run_with(member, demand_set, "AC", 8, **asked)
        for asked in (
            *(FEWEST, FEWEST | {"channels": 9}, FEWEST | {"roadms": 2}),
            *({"roadms": 2}, {"roadms": 3}, {"roadms": 2, "roadm_sites": ["A"]}),
        )
    ]
    passive = run_with(member, demand_set, "", 10)
    run_on(member, demand_set, {1: PATH})
    run_with(member, demand_set, "AC", 9, roadms=2, channels=9)
    assert best() == {*apart, passive}


def test_a_study_run_yields_to_a_tighter_one_with_fewer_nodes(member, demand_set):
    actions.start_study(member, [demand_set], reaches_km=[400, None], **FEWEST)
    tight, loose = claim(), claim()
    solved = vars(result_with(loose.run.problem, "AC", 8, bound=8)) | {"ending": "time limit"}
    loose.finish(Result(**solved), 1)
    assert stored(loose).stage == WAITING
    tight.finish(result_with(tight.run.problem, "B", 10), 1)
    again = claim()
    assert not again.finish_if_solved() and again.options.start.roadms == ("B",)
