"""The sentence that a run opens with, and what it offers, on the page and in the API."""

import csv
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from optimizer.feasibility import noise_obstacle
from optimizer.planning.parts import Parts
from optimizer.result import LowerBound, Progress, Result, Shortfall
from planner import actions, limits
from planner.charts.gaps import OTHER_TREES, RULED_OUT, THESE_TREES, gap_chart
from planner.models import Run, Viewer
from tests.planner.pages.designs import PATH, claimed, finish_queued, result_on, run_on
from tests.planner.pages.markup import follow, section, text_of, value
from tests.planner.roadms.designs import run_with

OPTIMAL = {"status": "optimal", "lower_bound": LowerBound(12, "master LP")}


@pytest.fixture
def verdict(signed_in):
    """The API's, once the page is seen to say the same."""

    def read(run):
        found = signed_in.get(f"/api/v1/runs/{run.pk}/").json()["verdict"]
        assert found["sentence"] in text_of(signed_in.get(run.get_absolute_url()))
        return found

    return read


@pytest.fixture
def heavy(member, topology):
    """48 requests, which `run_on` gives a wavelength each."""
    return actions.add_random_demands(member, topology, low=4, high=4)


def longer(found):
    return next(each for each in found["clauses"] if each["key"] == "longer")


def test_a_design_is_judged_in_one_sentence(signed_in, verdict, one_tree):
    found = verdict(one_tree)
    assert found["sentence"].startswith("This design fits in 12 of 96 channels")
    assert "loses up to 8 of 12 requests in a cut" in found["sentence"]
    assert (found["tone"], found["offers"]) == ("good", [])
    assert "A cut of link BC, B – C, loses 8 of 12 requests until it is repaired." in found["risks"]
    assert "verdict" not in signed_in.get("/api/v1/runs/").json()["results"][0]


def test_light_and_cost_are_those_of_the_planning_model(signed_in, verdict, one_tree):
    cost = Parts(one_tree.topology.network, one_tree.design).total.cost
    assert (
        f"closes optically at 100G and costs {cost:.2f} relative units;"
        in (verdict(one_tree)["sentence"])
    )


@pytest.mark.parametrize(
    ("km", "tone", "words"),
    [(9000, "warning", "fails optically at 100G on 2 of 2"), (None, "good", "has no lengths")],
)
def test_light_that_fails_or_is_unknown_is_named(signed_in, verdict, member, km, tone, words):
    links = [{"id": "AB", "a": "A", "b": "B", "km": km}]
    pair = actions.import_json(member, {"nodes": ["A", "B"], "links": links})
    found = verdict(run := run_on(member, actions.add_uniform_demands(member, pair), {1: "AB BA"}))
    assert words in found["sentence"] and found["tone"] == tone
    assert [offer["changes"]["mode"] for offer in found["offers"]] == ["100G"] * bool(km)
    if km:
        form = follow(signed_in, signed_in.get(run.get_absolute_url()), "Find the fewest")
        assert form.context["form"]["mode"].value() == "100G"


def test_every_state_has_its_sentence(verdict, member, demand_set):
    def said():
        return verdict(attempt.run)["sentence"]

    attempt = claimed(member, demand_set)
    assert said() == "The run is still searching, and has no design yet."
    attempt.record(Progress(3, "search", result_on(attempt.run.problem, {1: PATH})))
    assert said().startswith("The run is still searching; its best design so far fits in 12")
    assert "longer" not in said()
    attempt.release()
    assert said().startswith("The run waits for a worker; its best design so far fits")
    actions.cancel_run(member, attempt.run)
    assert said().startswith("The run was cancelled after 3 s; its best design fits")


@pytest.mark.parametrize(
    ("end", "tone", "words"),
    [
        (lambda a: a.fail("Because."), "bad", "The run failed before it found a design."),
        (lambda a: a.finish(Result("infeasible"), 1), "bad", "so running longer cannot help."),
        (lambda a: a.finish(Result("unknown"), 1), "warning", "so running longer may help."),
    ],
)
def test_a_run_without_a_design_is_no_success(verdict, member, demand_set, end, tone, words):
    end(attempt := claimed(member, demand_set))
    found = verdict(attempt.run)
    assert found["tone"] == tone and found["sentence"].endswith(words)


@pytest.mark.parametrize(
    ("found_at", "words"),
    [(2, "might gain nothing, as it last improved after 2 s of 60 s"), (50, "may help")],
)
def test_the_history_says_whether_time_would_help(verdict, member, demand_set, found_at, words):
    attempt = claimed(member, demand_set)
    result = result_on(attempt.run.problem, {1: PATH})
    attempt.record(Progress(1, "start", replace(result, wavelengths=20)))
    attempt.record(Progress(found_at, "search", result))
    attempt.finish(replace(result, lower_bound=LowerBound(3, "flow")), 60)  # No better design.
    clause = longer(verdict(attempt.run))
    assert words in clause["phrase"]
    assert "at most 9 wavelengths, at most 7 of them on these trees" in clause["detail"]


def test_only_a_sound_proof_says_that_time_cannot_help(verdict, member, demand_set):
    run = run_on(member, demand_set, {1: PATH}, OPTIMAL, reach_km=900)
    assert "cannot help" in verdict(run)["sentence"]
    Run.objects.update(version="0.1.0")
    doubted = verdict(run)
    assert "cannot" not in doubted["sentence"] and doubted["tone"] != "good"
    assert gap_chart(Run.objects.get()).legend == (OTHER_TREES, THESE_TREES)

    hopeless = run_on(member, demand_set, {1: PATH}, channels=1)
    assert "cannot make it fit, as at least 2 wavelengths" in verdict(hopeless)["sentence"]
    fewest = run_with(member, demand_set, "AC", 12, bound=12, fewest_roadms=True, channels=12)
    assert fewest.status == "optimal"  # Its W is, but its two ROADM nodes are not.
    assert "fewer ROADM nodes is not ruled out" in longer(verdict(fewest))["detail"]


def test_the_bounds_stand_on_one_axis(one_tree):
    figure = gap_chart(one_tree)
    assert "On one axis: W 12, LP bound 4.5, Proven bound 2" in figure.svg
    assert figure.legend == (RULED_OUT, OTHER_TREES, THESE_TREES)
    assert 'x="38.17%" width="61.83%"' in figure.svg  # From 4.58 to 12, of 12.


def test_beyond_the_grid_is_a_warning_without_a_budget(signed_in, verdict, member, heavy):
    study = actions.start_study(member, [heavy], trees=[1], grid="c40")
    finish_queued({1: PATH})
    run = study.runs.get()
    found, page = verdict(run), signed_in.get(run.get_absolute_url())
    assert "does not fit (48 wavelengths on a grid of 40 channels)" in found["sentence"]
    assert found["tone"] == "warning" and "badge good" not in page.text
    for address in (run.get_absolute_url(), "/runs/", study.get_absolute_url()):
        assert '"badge warning">Beyond the grid' in signed_in.get(address).text
    form = follow(signed_in, page, "Find the fewest")
    assert "look for the fewest ROADM nodes that fit in 40 channels" in text_of(form)
    assert value(form, "trees") is None


def test_exports_say_why_frequencies_are_blank(signed_in, member, heavy):
    address = f"{run_on(member, heavy, {1: PATH}, grid='c40').get_absolute_url()}export/"
    why = "The grid ends at channel 40, so the frequency is blank for 8 of the 48 lightpaths."
    rows = list(csv.DictReader(io.StringIO(signed_in.get(f"{address}lightpaths.csv").text)))
    assert [bool(row["Note"]) for row in rows] == [not row["Frequency (THz)"] for row in rows]
    assert rows[-1]["Note"] == "No frequency: the grid ends at channel 40"
    assert signed_in.get(f"{address}design.json").json()["grid_warning"] == why
    book = load_workbook(io.BytesIO(signed_in.get(f"{address}tables.xlsx").content))
    assert ("Warning", why, None) in book["Summary"].values


def test_the_run_that_fits_with_the_fewest_nodes_is_offered(verdict, member, demand_set):
    run = run_on(member, demand_set, {1: PATH}, channels=11, reach_km=900)
    run_with(member, demand_set, "B")  # It may not keep to the reach.
    every = run_with(member, demand_set, "ABCD", roadms=4, reach_km=900)
    assert [offer["run"] for offer in verdict(run)["offers"][:2]] == [every.pk, None]
    fewest = run_with(member, demand_set, "AC", fewest_roadms=True, channels=11, reach_km=900)
    texts = [offer["text"] for offer in verdict(run)["offers"]]
    assert texts[0].startswith(f"See run {fewest.pk}, which fits with 2 ROADM nodes")
    assert not any(text.startswith("Find") for text in texts)


@pytest.mark.parametrize(
    ("status", "asked", "offered"),
    [
        ("unknown", {"reach_km": 300, "trees": 1}, True),
        ("infeasible", {"reach_km": 300, "trees": 1}, True),
        ("infeasible", {"reach_km": 299}, False),
        ("unknown", {"mode": "300G"}, True),
        ("infeasible", {"mode": "300G", "roadms": 1}, True),
        ("unknown", {"mode": "300G", "fewest_roadms": True}, False),
    ],
)
def test_roadms_are_offered_if_trees_are_at_fault(
    verdict, member, demand_set, status, asked, offered
):
    """Opposite nodes are 300 km apart."""
    attempt = claimed(member, demand_set, **asked)
    attempt.finish(Result(status), 1)
    changes = verdict(attempt.run)["offers"][0]["changes"]
    assert changes.get("fewest_roadms", False) == offered
    if offered:
        assert actions.check_run(demand_set, **asked | changes) is None


def test_the_pairs_that_fall_short_are_named(signed_in, verdict, member, demand_set, monkeypatch):
    monkeypatch.setattr(limits, "SHORTFALL_PAIRS", 1)
    attempt = claimed(member, demand_set, mode="400G")
    attempt.finish(
        Result("unknown", shortfall=(Shortfall("A", "C", 1.5), Shortfall("B", "D", 1))), 1
    )
    assert verdict(attempt.run)["sentence"].startswith("No design that closes at 400G was found")
    address = attempt.run.get_absolute_url()
    assert "Short by (dB) A C 1.50 Settings" in text_of(signed_in.get(address))
    for route in ("", "design/"):
        found = signed_in.get(f"/api/v1{address}{route}").json()["shortfall"]
        assert found == [{"source": "A", "target": "C", "db": 1.5}]


def test_roadms_are_not_offered_where_no_route_can_close(verdict, member):
    links = [{"id": "AB", "a": "A", "b": "B", "km": 9000}]
    pair = actions.import_json(member, {"nodes": ["A", "B"], "links": links})
    attempt = claimed(member, actions.add_uniform_demands(member, pair), mode="100G")
    attempt.finish(noise_obstacle(attempt.run.problem), 1)
    found = verdict(attempt.run)
    assert found["sentence"].startswith("No design that closes at 100G can exist")
    assert [offer["changes"] for offer in found["offers"]] == [{}]


def test_a_viewer_is_offered_nothing_that_writes(signed_in, member, demand_set, drawing):
    runs = [
        run_on(member, demand_set, {1: PATH}, channels=11, fix=drawing),
        run_with(member, demand_set, "AC"),
        actions.start_run(member, demand_set),
    ]
    Viewer.objects.create(user=member)
    pages = [signed_in.get(run.get_absolute_url()).text for run in runs]
    assert f"See run {runs[1].pk}" in pages[0] and "Print the report" in pages[0]
    for address in ("/new/", "/approve/", "/cancel/", "/delete/"):
        assert address not in "".join(pages)


def test_new_lightpaths_are_marked(signed_in, member, topology, demand_set):
    requests = [{"source": d.source, "target": d.target, "count": 1} for d in demand_set.demands]
    before = run_on(member, actions.add_listed_demands(member, topology, requests[:9]), {1: PATH})
    run = run_on(member, demand_set, {1: PATH}, fix=before, keep_lightpaths=True)
    address = run.get_absolute_url()
    page = signed_in.get(address)
    assert "New: 3 of 12." in text_of(page) and page.text.count('<tr class="new">') == 3
    only = section(signed_in, f"{address}?new=on", "lightpaths").text
    assert (only.count(">new<"), only.count(">kept<")) == (3, 0)
    rows = csv.DictReader(io.StringIO(signed_in.get(f"{address}export/lightpaths.csv").text))
    assert [row["New or kept"] for row in rows] == ["kept"] * 9 + ["new"] * 3
    for source in (f"{address}export/design.json", f"/api/v1/runs/{run.pk}/design/"):
        assert signed_in.get(source).json()["new_lightpaths"] == [10, 11, 12]
