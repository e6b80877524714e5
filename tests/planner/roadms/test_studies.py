"""Studies over the number of ROADM nodes."""

import re
from xml.etree import ElementTree

import pytest

from planner import actions, limits
from planner.jobs.attempt import Attempt
from planner.models import Study
from tests.planner.api.conftest import errors
from tests.planner.pages.markup import of_class, text_of, value
from tests.planner.roadms.designs import result_with

CURVE = {0: ("", 12, 5), 1: ("B", 10, 2), 2: ("AC", 8, 4), 4: ("ABCD", 6, 3)}
"""By the limit: the ROADM nodes, W and the proven bound."""


@pytest.fixture
def send(signed_in, demand_set):
    usual = {"topology": demand_set.topology_id, "demand_sets": [demand_set.pk], "method": "auto"}
    return lambda page, **more: signed_in.post(page, usual | {"time_limit_s": 30} | more)


@pytest.fixture
def curve(member, demand_set):
    study = actions.start_study(member, [demand_set], roadms=[4, 0, 2, 1], channels=8)
    before = None
    while attempt := Attempt.claim_oldest(up_to=limits.LARGEST_INTEGER):
        assert attempt.options.start == before
        result = result_with(attempt.run.problem, *CURVE[attempt.run.roadms])
        attempt.finish(result, 1)
        before = result.design
    return study


def test_the_results_run_from_passive_to_all_roadms(api, curve):
    rows = api.get(f"studies/{curve.pk}/results/").json()
    assert [(r["roadms"], r["roadm_count"], r["wavelengths"], r["fit"]) for r in rows] == [
        *((0, 0, 12, "undecided"), (1, 1, 10, "undecided"), (2, 2, 8, "fits"), (4, 4, 6, "fits"))
    ]
    assert curve.name == "Ring · by ROADM nodes"


def test_the_budget_is_a_line_across_the_curve(api, signed_in, curve):
    svg = api.get(f"studies/{curve.pk}/exports/chart.svg/").content
    root = ElementTree.fromstring(svg)
    heights = {dot[0].text: float(dot.get("cy")) for dot in root.findall(".//{*}circle")}
    assert re.findall(r"Proven bound: (\d)", svg.decode()) == ["5", "4", "4", "3"]
    [budget] = of_class(svg, "budget")
    assert float(re.search(r" ([\d.]+)H", budget.get("d"))[1]) == heights["W, best design: 8"]
    assert {"all passive", "all ROADMs", "8 channels", "Channel budget"} <= set(root.itertext())
    text = text_of(signed_in.get(curve.get_absolute_url()))
    assert "W against the number of ROADM nodes" in text and "2 / 2 any 8" in text


@pytest.mark.parametrize(
    ("typed", "values", "again"),
    [
        ("", [None], None),
        ("0-2, all", [0, 1, 2, 4], "0, 1, 2, 4"),
        ("none, 3", [None, 3], "none, 3"),
    ],
)
def test_numbers_are_read_as_people_type_them(signed_in, send, typed, values, again):
    send("/studies/new/", roadms=typed)
    study = Study.objects.get()
    assert study.sweep["roadms"] == values
    assert value(signed_in.get(f"/studies/new/?like={study.pk}"), "roadms") == again


def test_named_sites_hold_in_every_run(send):
    send("/studies/new/", roadms="1-2", roadm_sites=["C"])
    runs = Study.objects.get().runs.order_by("id")
    assert [(run.roadms, run.roadm_sites) for run in runs] == [(1, ["C"]), (2, ["C"])]


def test_clashes_show_while_typing(send):
    check = "/studies/new/check/"
    assert "does not combine" in text_of(send(check, trees="1, any", roadms="0, 2"))
    assert "is 0, but 1 is named" in text_of(send(check, roadms="0, 2", roadm_sites=["A"]))


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"roadms": [0, 1], "trees": [1]}, "does not combine"),
        ({"roadms": [1, 2], "fewest_roadms": True, "channels": 9}, "Give one number only"),
    ],
)
def test_a_refused_study_queues_nothing(api, demand_set, asked, cause):
    assert cause in errors(api.post("studies/", {"demand_sets": [demand_set.pk]} | asked))["roadms"]
    assert not Study.objects.exists()


def test_a_study_from_before_roadms_reads_and_repeats(api, signed_in, demand_set):
    asked, key = {"demand_sets": [demand_set.pk]}, {"Idempotency-Key": "once"}
    first = api.post("studies/", asked, headers=key).json()
    study = Study.objects.get()
    del study.sweep["roadms"], study.settings["roadm_sites"], study.settings["fewest_roadms"]
    Study.objects.update(sweep=study.sweep, settings=study.settings)
    assert api.post("studies/", asked, headers=key).json() == first
    assert "1 run" in text_of(signed_in.get(f"/studies/new/?like={study.pk}"))
