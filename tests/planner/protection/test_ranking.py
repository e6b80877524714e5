"""More protected requests come before a lower W, so a better design may have more wavelengths."""

from dataclasses import replace

from optimizer.result import Progress, Protection, Result
from planner import actions, limits
from planner.jobs.attempt import WAITING, Attempt
from planner.models import Run
from planner.models.run_columns import Standing
from tests.factories import solved_run
from tests.planner.pages.designs import claimed
from tests.planner.pages.markup import text_of
from tests.planner.protection.designs import ASKED, result_with, run_with

FEWEST = {"duplex": True, "protect": True, "fewest_roadms": True}


def claim():
    return Attempt.claim_oldest(up_to=limits.LARGEST_INTEGER)


def test_progress_and_recovery_follow_the_backups_up(api, signed_in, member, horseshoe):
    attempt = claimed(member, horseshoe, **ASKED)
    problem, pk = attempt.run.problem, attempt.run.pk
    for protected in (0, 2):
        attempt.record(Progress(1, "search", result_with(problem, protected)))
    history = api.get(f"runs/{pk}/history/").json()
    assert [(p["protected_count"], p["wavelengths"]) for p in history] == [(0, 2), (2, 3)]
    live = text_of(signed_in.get(f"/runs/{pk}/live/"))
    assert "2 of 6 requests protected" in live and "Protected requests, best design: 2" in live

    attempt.crash("its worker stopped answering")
    resumed = claim()
    assert resumed.options.start.has_backups
    resumed.record(Progress(1, "start", result_with(problem, 0)))
    assert Run.objects.get().result.protection == result_with(problem, 2).protection
    resumed.finish(result_with(problem, 4), 2)
    run = api.get(f"runs/{pk}/").json()
    assert (run["status"], run["wavelengths"], run["gap"]) == ("optimal", 4, 0)
    assert run["protection"] == {"protected": 4, "unprotected": 0, "unprotectable": 2}
    assert run["worst_cut"] == {"link": "HK", "lost": 2, "switched": 0}


def test_the_best_run_protects_the_most(member, horseshoe):
    plain = run_with(member, horseshoe, 0, roadms=2, duplex=True)
    for protected in (0, 2, 4):
        run = run_with(member, horseshoe, protected, **ASKED)
        assert set(Run.objects.best_of_scenarios()) == {plain, run}


def test_few_nodes_count_only_once_all_is_protected():
    run = Run(fewest_roadms=True, protect=True)
    design = type("Design", (), {"roadms": "HK"})
    partly, fully = (
        Result("feasible", design, 3, protection=Protection(n, 4 - n, 2)) for n in (2, 4)
    )
    assert not run.prefers(Standing(9, 1, 2), partly) and run.prefers(Standing(2, 5, 2), partly)
    assert run.prefers(Standing(9, 1, 4), fully) and not run.prefers(Standing(2, 0, 2), fully)


def test_a_study_run_with_no_gap_yields_to_one_that_protects_more(api, member, horseshoe):
    study = actions.start_study(member, [horseshoe], roadms=[2, 3], duplex=True, protect=True)
    tight, loose = claim(), claim()
    loose.finish(replace(result_with(loose.run.problem, 0, bound=2), ending="time limit"), 1)
    assert Run.objects.get(pk=loose.run.pk).stage == WAITING
    tight.finish(result_with(tight.run.problem, 4), 1)
    again = claim()
    assert not again.finish_if_solved() and len(again.options.start.lightpaths) == 10
    rows = api.get(f"studies/{study.pk}/results/").json()
    assert [(row["protected"], row["unprotected"]) for row in rows] == [(4, 0), (0, 4)]


def test_the_fewest_nodes_need_no_budget(api, signed_in, member, horseshoe):
    short, whole = (run_with(member, horseshoe, protected, **FEWEST) for protected in (2, 4))
    text = text_of(signed_in.get(short.get_absolute_url()))
    assert "Not all protected" in text and "Over budget" not in text
    assert "the best leaves 2 requests unprotected" in text
    text = text_of(signed_in.get(whole.get_absolute_url()))
    assert "All that can be protected is protected with 2 ROADM nodes" in text
    assert api.get(f"runs/{whole.pk}/").json()["fewest"]["goal"] == "protection"


def test_kept_backups_stay_through_a_real_solve(member, horseshoe, partly):
    kept = {"fix": partly, "keep_lightpaths": True}
    run = solved_run(member, horseshoe, duplex=True, protect=True, **kept)

    def lit(run):
        return {(path.route, path.wavelength, path.role) for path in run.design.lightpaths}

    assert lit(partly) <= lit(run) and run.protected_count == run.design.is_backup.sum()
