import csv
import io

import pytest

from planner import actions
from planner.charts.studies import study_chart
from planner.models import Run, Study
from tests.planner.pages.designs import PATH, finish_queued
from tests.planner.pages.markup import section, text_of, value


@pytest.fixture
def send(signed_in, demand_set):
    usual = {
        "topology": demand_set.topology_id,
        "demand_sets": [demand_set.pk],
        "method": "auto",
        "time_limit_s": 30,
    }
    return lambda address="/studies/new/", **changes: signed_in.post(address, usual | changes)


@pytest.mark.parametrize(
    ("field", "typed", "values"),
    [
        ("trees", "", [None]),
        ("trees", "1,2,3", [1, 2, 3]),
        ("trees", "1 - 3; 2, Any", [1, 2, 3, None]),
        ("trees", "2 to 3 no limit", [2, 3, None]),
        ("reaches_km", "400.5, 1500", [400.5, 1500]),
        ("reaches_km", "800,1500", [800, 1500]),
        ("seeds", "", [0]),
        ("seeds", "0..2", [0, 1, 2]),
    ],
)
def test_lists_are_read_as_people_type_them(send, field, typed, values):
    assert send(**{field: typed}).status_code == 302
    assert Study.objects.get().sweep[field] == values


@pytest.mark.parametrize("address", ["/studies/new/", "/studies/new/check/"])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trees": "1, two"}, "Most trees: “two”: Enter a whole number"),
        ({"trees": "0"}, "greater than or equal to 1"),
        ({"trees": "3-1"}, "a range runs upwards"),
        ({"reaches_km": "1,500"}, "could be one value or two"),
        ({"reaches_km": "nan"}, "Enter a number"),
        ({"seeds": "any"}, "Enter a whole number"),
        ({"trees": "1-20", "seeds": "1-20"}, "That is 400 runs"),
        ({"demand_sets": []}, "Tick at least one"),
        ({"method": "paper", "work_limit": 3}, "'paper' has none"),
        ({"channels": 50, "grid": "c40"}, "does not fit on grid"),
    ],
)
def test_a_sweep_that_cannot_work_is_refused(send, address, changes, message):
    assert message in text_of(send(address, **changes))
    assert not Run.objects.exists()


def test_the_check_counts_the_runs(send):
    text = text_of(send("/studies/new/check/", trees="1-3", seeds="1, 2"))
    assert "6 runs. That takes one worker at most 3 min" in text


def test_a_form_sent_twice_starts_one_study_and_can_be_run_again(signed_in, send):
    first, second = (send(trees="2, any", channels=40, key="k").url for _ in range(2))
    assert first == second and Run.objects.count() == 2
    again = signed_in.get(f"/studies/new/?like={Study.objects.get().pk}")
    assert [value(again, name) for name in ("trees", "channels")] == ["2, any", "40"]


def test_the_page_is_live_until_it_has_the_papers_table(signed_in, send):
    address = send(trees="1, 2").url
    assert "0 of 2 runs ended" in text_of(section(signed_in, address, "live"))
    finish_queued({1: PATH})
    assert section(signed_in, address, "live").headers["HX-Refresh"] == "true"
    text = text_of(signed_in.get(address))
    # Limit, reach, W, LP bound and gap, master LP, bound and gap, max load, trees and fibres.
    assert "2 any 12 4.5 162.1% 3.5 not a bound 2 83.4% 3 / 3 1 / 6" in text
    assert "W against the number of trees" in text
    exported = signed_in.get(f"{address}export/results.csv").content.decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(exported))
    assert [(r["Limit on trees"], r["Wavelengths (W)"]) for r in rows] == [("1", "12"), ("2", "12")]


def test_a_study_is_cancelled_as_one(signed_in, send):
    text = text_of(signed_in.post(f"{send(trees='1-3').url}cancel/", follow=True))
    assert set(Run.objects.values_list("state", flat=True)) == {"cancelled"}
    assert "Run the study again" in text


def test_a_study_outlives_its_runs(signed_in, member, send):
    address = send().url
    actions.delete(member, Run.objects.get())
    assert "All its runs have been deleted" in text_of(signed_in.get(address))
    assert signed_in.get(f"/studies/new/?like={Study.objects.get().pk}").status_code == 200
    assert signed_in.post(f"{address}delete/").url == "/studies/"


def row(trees, wavelengths, **more):
    usual = {"reach_km": None, "seed": 0, "demand_set": 1, "demand_set_name": "Uniform"}
    bounds = {"lower_bound": None, "filtered_wavelengths": None}
    return usual | bounds | {"trees": trees, "wavelengths": wavelengths} | more


def test_the_chart_takes_the_best_seed_and_puts_no_limit_last():
    rows = [row(None, 20), row(1, 50), row(1, 47, seed=1), row(2, None)]
    svg = study_chart(rows).svg
    assert "design: 47" in svg and "design: 50" not in svg
    assert svg.index("design: 47") < svg.index("design: 20") and svg.count("<circle") == 2


def test_the_chart_has_a_line_per_reach_or_runs_along_it():
    rows = [row(1, 50, reach_km=900.0), row(1, 40)]
    assert "W against the reach" in study_chart(rows).svg
    assert [key.text for key in study_chart([*rows, row(2, 30)]).legend] == ["900 km", "any reach"]
    assert study_chart([row(1, None)]) is None


def test_demand_sets_of_one_name_keep_a_line_each():
    rows = [row(n, 50 - n + k, demand_set=k) for n in (1, 2) for k in range(40)]
    assert study_chart(rows).svg.count("<circle") == 80
