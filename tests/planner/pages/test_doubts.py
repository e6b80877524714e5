"""Proofs that version 0.1.0 drew from the master LP under a reach."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from optimizer.planning.budget import judge
from optimizer.result import LowerBound, MasterLp, Progress, Result
from planner import actions, limits
from planner.jobs.attempt import Attempt
from planner.models import Run
from tests.planner.pages.designs import PATH, claimed, result_on, run_on

NO_MIX = (
    "No trees within the limits can route every request: not even a fractional mix of them does. "
    "Allow more trees or a longer reach."
)
OPTIMAL = {
    "status": "optimal",
    "ending": "proof",
    "lower_bound": LowerBound(12, "master LP"),
    "master_lp": MasterLp(11.5, True),
}


def by_the_release(run):
    Run.objects.filter(pk=run.pk).update(version="0.1.0")
    return Run.objects.get(pk=run.pk)


@pytest.fixture
def optimal(member, demand_set):
    return by_the_release(run_on(member, demand_set, {1: PATH}, OPTIMAL, reach_km=900))


@pytest.mark.parametrize(
    ("numbers", "settings", "unproven"),
    [
        (OPTIMAL, {}, {"status", "lower_bound", "master_lp"}),
        (OPTIMAL, {"channels": 12}, {"status", "lower_bound", "master_lp"}),
        (OPTIMAL, {"channels": 11}, {"status", "lower_bound", "master_lp", "budget"}),
        ({"lower_bound": LowerBound(5, "master LP")}, {"channels": 11}, {"lower_bound"}),
        (OPTIMAL | {"lower_bound": LowerBound(12, "flow")}, {"channels": 11}, {"master_lp"}),
        (OPTIMAL, {"reach_km": None}, set()),
        ({}, {}, set()),
    ],
)
def test_only_what_rests_on_the_master_is_doubted(member, demand_set, numbers, settings, unproven):
    run = run_on(member, demand_set, {1: PATH}, numbers, **{"reach_km": 900, **settings})
    assert run.doubt is None
    old = by_the_release(run)
    assert (set(old.unproven), old.result) == (unproven, run.result)


@pytest.mark.parametrize(("reason", "doubted"), [(NO_MIX, True), ("A and B are apart.", False)])
def test_the_masters_infeasibility_is_doubted(signed_in, member, demand_set, reason, doubted):
    attempt = claimed(member, demand_set, reach_km=900, channels=4)
    attempt.finish(judge(attempt.run.problem, Result("infeasible", reason=reason)), 1)
    run = by_the_release(attempt.run)
    assert run.unproven == ["status", "budget"] * doubted
    assert ("No design can exist" in signed_in.get(run.get_absolute_url()).text) != doubted


def test_the_page_warns_and_claims_nothing(signed_in, optimal):
    page = signed_in.get(optimal.get_absolute_url()).text
    assert "proof may be wrong" in page and "Run it again" in page
    for claim in (">Optimal<", "Proven bound", "so this design is optimal", "bounds every design"):
        assert claim not in page


def test_every_other_view_of_the_proof_is_marked(signed_in, optimal, one_tree):
    sentence = optimal.doubt["sentence"]
    assert "Optimal? Unproven" in signed_in.get("/runs/").text
    compared = signed_in.get(f"/compare/?runs={optimal.pk},{one_tree.pk}").text
    assert sentence in compared and "Optimal (unproven)" in compared and "12 (unproven)" in compared
    for address in ("/api/v1/runs/{}/", "/api/v1/runs/{}/design/", "/runs/{}/export/design.json"):
        assert signed_in.get(address.format(optimal.pk)).json()["doubt"] == optimal.doubt
        assert signed_in.get(address.format(one_tree.pk)).json().get("doubt") is None
    book = signed_in.get(f"/runs/{optimal.pk}/export/tables.xlsx").content
    assert ("Warning", sentence, None) in load_workbook(io.BytesIO(book))["Summary"].values


def test_a_study_marks_its_rows(signed_in, member, demand_set):
    study = actions.start_study(member, [demand_set], reaches_km=[900])
    attempt = Attempt.claim_oldest(limits.LARGEST_INTEGER)
    attempt.finish(result_on(attempt.run.problem, {1: PATH}, **OPTIMAL), 1)
    run, address = by_the_release(attempt.run), study.get_absolute_url()
    page = signed_in.get(address).text
    assert "Optimal? Unproven" in page and page.count(">unproven<") == 3
    assert "Proven bound" not in page
    assert run.doubt["sentence"] in signed_in.get(f"{address}export/results.csv").text


@pytest.mark.parametrize("channels", [None, 11])
@pytest.mark.parametrize("ending", ["", "time limit"], ids=["interrupted", "waiting in a study"])
def test_a_resumed_run_inherits_no_such_proof(member, demand_set, channels, ending):
    attempt = claimed(member, demand_set, reach_km=900, channels=channels)
    found = result_on(attempt.run.problem, {1: PATH}, **OPTIMAL)
    attempt.record(Progress(1, "master", replace(found, ending=None)))
    attempt.release()
    Run.objects.update(version="0.1.0", ending=ending)

    resumed = Attempt.claim_oldest(attempt.run.pk)
    assert not resumed.finish_if_solved() and resumed.options.start == found.design
    resumed.record(Progress(1, "start", Result("unknown")))
    run = Run.objects.get()
    assert (run.lower_bound, run.gap, run.master_lp_converged) == (None, None, False)
    assert run.status == ("unknown" if channels else "feasible")
    assert not channels or run.numbers.budget.fit == "undecided"

    resumed.finish(result_on(run.problem, {1: PATH}), 1)
    run = Run.objects.get()
    assert (run.result.lower_bound, run.doubt) == (LowerBound(2, "flow"), None)
    assert not run.history.filter(lower_bound=12)
