"""Column generation as it happens, by either method."""

import re
from dataclasses import replace

import pytest

from optimizer.result import MasterLp, Progress, StageReport
from planner.charts.runs import bounds_chart
from planner.diagrams.svg import colour
from planner.models import Run
from tests.planner.pages.designs import PATH, claimed, result_on
from tests.planner.pages.markup import text_of


def generating(member, demand_set, method, masters):
    """A running run, whose restricted master took one of these values each second."""
    attempt = claimed(member, demand_set, method=method)
    start = result_on(attempt.run.problem, {1: PATH}, master_lp=None)
    for second, value in enumerate(masters, 1):
        news = {"master_lp": MasterLp(value, False)} if method == "paper" else {"lp_value": value}
        best = replace(start, stages=(StageReport(f"{method} pricer", 1, 10 * second),), **news)
        attempt.record(Progress(second, "pricing", best))
    return attempt, best


def tips(markup):
    return re.findall(r"<circle[^>]* fill=[^>]*><title>(.*?)</title>", markup)


@pytest.mark.parametrize(
    ("method", "live", "ended"),
    [
        ("auto", "starts again when the trees change", "it falls to the LP bound"),
        ("paper", "The master LP stands at 6.5", "stopped at 6.5 without converging"),
    ],
)
def test_both_methods_fill_the_charts(signed_in, member, demand_set, method, live, ended):
    attempt, best = generating(member, demand_set, method, [11, 8, 6.5])
    during = signed_in.get(f"/runs/{attempt.run.pk}/live/")
    attempt.finish(best, 4)
    after = signed_in.get(attempt.run.get_absolute_url())
    assert live in text_of(during) and ended in text_of(after)
    for response in (during, after):
        assert tips(response.text)[:5] == [
            *("W, best design: 12", "Restricted master: 6.5", "LP bound, these trees: 4.58"),
            *("Proven bound: 2", f"{method} pricer: 30"),
        ]


def test_the_master_starts_again_with_new_trees(member, demand_set):
    attempt, _ = generating(member, demand_set, "auto", [11, 8, None, 9, 7])
    svg = bounds_chart(Run.objects.get(pk=attempt.run.pk)).svg
    assert re.search(f'<path d="([^"]*)" fill="none" stroke="{colour(7)}"', svg)[1].count("M") == 2


def test_the_history_gives_each_methods_master_its_own_name(signed_in, member, demand_set):
    for method, expected in (("auto", [(9, None), (7, None)]), ("paper", [(None, 9), (None, 7)])):
        attempt, _ = generating(member, demand_set, method, [9, 7])
        history = signed_in.get(f"/api/v1/runs/{attempt.run.pk}/history/").json()
        assert [(point["lp_value"], point["master_lp"]) for point in history] == expected


def test_a_comparison_overlays_the_methods(signed_in, member, demand_set):
    runs = []
    for method, masters in (("paper", [11, 9]), ("auto", [8, 5])):
        attempt, best = generating(member, demand_set, method, masters)
        attempt.finish(best, 3)
        runs.append(attempt.run.pk)
    response = signed_in.get(f"/compare/?runs={runs[0]},{runs[1]}")
    paper, auto = f"Run {runs[0]}, paper", f"Run {runs[1]}, auto"
    assert set(tips(response.text)) >= {
        *(f"{paper}: Restricted master: 9", f"{auto}: Restricted master: 5"),
        *(f"{paper}: paper pricer: 20", f"{auto}: auto pricer: 20"),
    }
    assert f"{paper} {auto} W, best design Restricted master LP bound" in text_of(response)
