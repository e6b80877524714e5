"""Runs that keep what is built, start from a design or have a budget, and their equipment."""

import json

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile

from planner import actions
from planner.models import Run, Snapshot
from tests.factories import solve_queued, solved_run, subnetwork
from tests.planner.api.conftest import errors

LINE = subnetwork(1, "AB", "BC", "CD")
RING = subnetwork(1, "AB", "BC", "CD", "DA")
LIT = {"source": "A", "target": "B", "subnetwork": 1, "wavelength": 1, "route": ["A", "B"]}


@pytest.fixture
def start(api, demand_set):
    return lambda headers=None, **body: api.post(
        "runs/", {"demand_set": demand_set.pk, "time_limit_s": 0.5, **body}, headers=headers
    )


@pytest.fixture
def solve(api, start):
    """The run that these settings give, and its design."""

    def solved(**body):
        response = start(**body)
        assert response.status_code == 201, response.content
        solve_queued()
        path = f"runs/{response.json()['id']}/"
        return api.get(path).json(), api.get(f"{path}design/").json()

    return solved


def fibres(subnetworks):
    return {(s["id"], *fibre.values()) for s in subnetworks for fibre in s["fibres"]}


def test_a_run_keeps_a_drawing_that_is_deleted_before_it_starts(api, start, drawing):
    run = start(fix={"drawing": drawing.pk}).json()
    name = f"Drawing {drawing.pk}: Line"
    assert run["fixed"] == {"name": name, "run": None, "drawing": drawing.pk}
    assert api.get(f"runs/?drawing={drawing.pk}").json()["count"] == 1
    assert api.delete(f"drawings/{drawing.pk}/").status_code == 204
    solve_queued()
    run = api.get(f"runs/{run['id']}/").json()
    assert run["fixed"] == {"name": name, "run": None, "drawing": None}
    assert run["restrictions"]["sentence"].startswith("The bounds hold for designs that keep")
    assert fibres(api.get(f"runs/{run['id']}/design/").json()["subnetworks"]) == fibres([LINE])


def test_lit_lightpaths_never_move_when_traffic_grows(api, member, solve, finished_run):
    before = api.get(f"runs/{finished_run.pk}/design/").json()
    grown = actions.add_random_demands(member, finished_run.topology, low=2, high=2)
    run, after = solve(demand_set=grown.pk, fix={"run": finished_run.pk}, keep_lightpaths=True)
    assert (run["restrictions"]["lightpaths"], len(after["lightpaths"])) == (12, 24)
    assert all(path in after["lightpaths"] for path in before["lightpaths"])


def test_new_trees_serve_what_the_built_ones_cannot(api, solve, demand_set):
    fix = {"design": {"subnetworks": [subnetwork(7, "AB")]}}
    checked = api.post("runs/check/", {"demand_set": demand_set.pk, "fix": fix}).json()
    assert "A→C" in checked["obstacle"]
    assert solve(fix=fix)[0]["status"] == "infeasible"
    fix = {"design": {"subnetworks": [{"id": 7, "fibres": subnetwork(7, "AB")["fibres"][:1]}]}}
    run, design = solve(fix=fix, new_trees=True)
    assert (run["fixed"]["name"], len(design["lightpaths"])) == ("An uploaded design", 12)
    assert {found for found in fibres(design["subnetworks"]) if found[0] == 7} == {
        (7, "AB", "A", "B")
    }


def test_an_uploaded_file_is_fixed_without_the_lightpaths_that_it_does_not_keep(member, demand_set):
    def start(content):
        upload = actions.receive(member, ContentFile(content, name="built.json"), "fix")
        return actions.start_run(member, demand_set, fix=upload)

    unverified = {"subnetworks": [LINE], "lightpaths": [LIT, LIT]}
    fixed = Run.objects.get(pk=start(json.dumps(unverified).encode("utf-16")).pk).fixed
    assert (fixed.name, fixed.document["lightpaths"]) == ("built.json", [])
    with pytest.raises(ValidationError, match=r"fix.*not JSON"):
        start(b"from,to")


def kept(**changes):
    design = {"subnetworks": [LINE], "lightpaths": [LIT | changes]}
    return {"fix": {"design": design}, "keep_lightpaths": True}


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"fix": {}}, "fix", "exactly one"),
        ({"fix": 3}, "fix", "Expected a dictionary"),
        ({"fix": {"drawing": 999}}, "fix.drawing", "does not exist"),
        ({"fix": {"design": {"subnetworks": []}}}, "fix", "no subnetworks"),
        ({"fix": {"design": {"subnetworks": [{"id": 1}]}}}, "fix", "subnetworks[0].fibres"),
        ({"fix": {"design": {"subnetworks": [RING]}}}, "fix", "laser loop"),
        ({"fix": {"design": {"subnetworks": [subnetwork(1, "AC")]}}}, "fix", "not in the network"),
        (kept(route=["A", "D", "B"]), "fix", "A→B"),
        (kept(wavelength=0), "fix", "wavelength"),
        (kept(wavelength=10**15), "fix", "wavelength"),
        (kept() | {"fix": {"design": {"subnetworks": [LINE]}}}, "keep_lightpaths", "no lightpaths"),
        (kept() | {"method": "paper"}, "method", "its own trees"),
        ({"keep_lightpaths": True}, "keep_lightpaths", "needs subnetworks"),
        ({"new_trees": True}, "new_trees", "needs subnetworks"),
        ({"new_trees": "yes"}, "new_trees", "true or false"),
        ({"channels": 0}, "channels", "greater than or equal to 1"),
        ({"channels": 80, "grid": "c40"}, "channels", "which has 40"),
        ({"grid": "l-band"}, "grid", "not a valid choice"),
        ({"start_from": 999}, "start_from", "does not exist"),
    ],
)
def test_bad_settings_name_their_field(start, body, field, words):
    assert words in errors(start(**body))[field]
    assert not (Run.objects.exists() or Snapshot.objects.exists())


def test_a_run_without_a_design_gives_nothing_to_build_on(start, queued_run):
    assert "has no design" in errors(start(fix={"run": queued_run.pk}))["fix"]
    assert "has no design" in errors(start(start_from=queued_run.pk))["start_from"]


def test_a_run_starts_from_a_design_that_is_valid_for_it(api, start, finished_run):
    design = finished_run.design
    assert "rule 4" in errors(start(start_from=finished_run.pk, reach_km=300))["start_from"]
    run = start(start_from=finished_run.pk, trees=2).json()
    assert run["start"]["run"] == finished_run.pk
    assert api.delete(f"runs/{finished_run.pk}/").status_code == 204
    assert Run.objects.get().options.start == design
    api.delete(f"runs/{run['id']}/")
    assert not Snapshot.objects.exists()


def test_a_repeated_key_compares_what_is_fixed(start, drawing):
    key, fix = {"Idempotency-Key": "night-1"}, {"drawing": drawing.pk}
    assert start(key, fix=fix).json() == start(key, fix=fix).json()
    assert errors(start(key)).keys() == {"Idempotency-Key"}
    assert (Run.objects.count(), Snapshot.objects.count()) == (1, 1)


def test_fixed_subnetworks_make_a_scenario_of_their_own(api, member, demand_set, drawing):
    free = solved_run(member, demand_set)
    first, _ = (solved_run(member, demand_set, fix=drawing) for _ in range(2))
    best = api.get("runs/?best=true").json()["results"]
    assert [run["id"] for run in best] == [first.pk, free.pk]


def test_a_design_over_the_budget_is_kept_with_the_fibres_that_overflow(api, solve):
    run, design = solve(channels=1, trees=1)
    assert (run["state"], run["status"]) == ("finished", "infeasible")
    assert (run["budget"]["fit"], len(design["lightpaths"])) == ("impossible", 12)
    assert run["budget"] == design["budget"]
    assert run["budget"]["overflow"]
    assert run["lower_bound"]["proof"] in run["reason"]
    question = {"demand_set": run["demand_set"], "design": design, "channels": 1}
    verdict = api.post("verification/", question).json()
    assert (verdict["valid"], verdict["violations"]) == (False, [])
    assert "the budget is 1" in verdict["over_budget"]


def test_each_wavelength_has_its_frequency_on_the_chosen_grid(api, solve):
    run, design = solve(channels=40, trees=1)
    assert (run["budget"]["fit"], run["grid"]) == ("fits", None)
    assert design["grid"] in api.get("grids/").json()
    frequencies = {path["wavelength"]: path["frequency_thz"] for path in design["lightpaths"]}
    assert (frequencies[1], frequencies[2]) == (192.1, 192.2)
    assert solve(grid="c96", trees=1)[1]["grid"]["spacing_ghz"] == 50


def test_the_filtered_network_stands_beside_ours(solve, drawing):
    run, design = solve(fix={"drawing": drawing.pk}, time_limit_s=2)
    assert run["filtered"] == design["filtered"] == {"wavelengths": 2, "flow_bound": 2}


def test_the_equipment_of_a_line(api, solve, drawing):
    """B and C each split and combine both ways. A→D passes four such devices of two ports."""
    run, design = solve(fix={"drawing": drawing.pk})
    found = api.get(f"runs/{run['id']}/equipment/").json()
    assert found["splitters"] == found["combiners"] == [{"ports": 2, "count": 4}]
    assert [wiring["node"] for wiring in found["wirings"]] == list("ABCD")
    ends = [(path["source"], path["target"]) for path in design["lightpaths"]]
    longest = found["lightpaths"][ends.index(("A", "D"))]
    assert (longest["km"], longest["hops"], longest["loss_db"]) == (400, 3, 12.04)
    assert found["worst_loss_db"] == 12.04


def test_a_run_without_a_design_has_no_equipment(api, queued_run):
    assert "no design" in errors(api.get(f"runs/{queued_run.pk}/equipment/"), 404)[None]
