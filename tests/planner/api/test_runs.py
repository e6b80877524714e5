from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from planner import actions
from planner.exports import EXPORTS
from planner.models import Run
from tests.factories import solved_run
from tests.planner.api.conftest import Api, errors


@pytest.fixture
def start(api, demand_set):
    return lambda headers=None, **body: api.post(
        "runs/", {"demand_set": demand_set.pk, **body}, headers=headers
    )


def test_only_the_demand_set_is_required(start):
    start()
    response = start()
    run = response.json()
    assert (response.status_code, run["state"], run["name"]) == (201, "queued", "Ring · Uniform")
    assert {name: run[name] for name in Run.SETTINGS if run[name]} == {
        "method": "auto",
        "time_limit_s": 60,
    }
    assert run["progress"]["place_in_queue"] == 2


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"trees": 0}, "trees", "greater than or equal to 1"),
        ({"trees": True}, "trees", "a whole number"),
        ({"reach_km": "far"}, "reach_km", "a number"),
        ({"reach": 1500}, "reach", "reach_km"),
        ({"time_limit_s": 1e7}, "time_limit_s", "604800"),
        ({"time_limit_s": None}, "time_limit_s", "null"),
        ({"seed": 2**31}, "seed", "2147483647"),
        ({"method": "paper", "work_limit": 5}, "work_limit", "'paper' has none"),
        ({"demand_set": 999}, "demand_set", "does not exist"),
        ({"name": "a\0b"}, "name", "Null characters"),
    ],
)
def test_bad_settings_name_their_field(start, body, field, words):
    assert words in errors(start(**body))[field]
    assert not Run.objects.exists()


def test_a_reach_is_refused_until_lengths_are_known(member, start):
    topology = actions.import_json(member, {"links": [{"id": "L1", "a": "A", "b": "B"}]})
    unmeasured = actions.add_uniform_demands(member, topology)
    assert "L1" in errors(start(demand_set=unmeasured.pk, reach_km=100))["reach_km"]


def test_the_check_names_an_obstacle_and_queues_nothing(api, demand_set):
    def obstacle(reach_km):
        body = {"demand_set": demand_set.pk, "reach_km": reach_km}
        return api.post("runs/check/", body).json()["obstacle"]

    assert "300" in obstacle(250)
    assert obstacle(300) is None
    assert not Run.objects.exists()


def test_a_repeated_key_starts_one_run(start, other_member, demand_set):
    key = {"Idempotency-Key": "night-1"}
    first, repeat = start(key, trees=2), start(key, trees=2)
    assert (repeat.status_code, repeat.json()) == (201, first.json())
    assert f"run {first.json()['id']}" in errors(start(key, trees=3))["Idempotency-Key"]
    assert errors(start({"Idempotency-Key": "k" * 256})).keys() == {"Idempotency-Key"}
    Api(other_member).post("runs/", {"demand_set": demand_set.pk}, headers=key)
    assert Run.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_simultaneous_repeats_start_one_run(member, demand_set):
    def submit(_):
        try:
            return actions.start_run(member, demand_set, idempotency_key="night-1").pk
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(submit, range(8))) == {Run.objects.get().pk}


def test_a_finished_run_and_its_design_agree(api, finished_run):
    run = api.get(f"runs/{finished_run.pk}/").json()
    design = api.get(f"runs/{finished_run.pk}/design/").json()
    numbers = (run.keys() & design.keys()) - {"grid"}
    assert numbers >= {"status", "wavelengths", "lp_bound", "lower_bound", "gap", "master_lp"}
    assert {name: run[name] for name in numbers} == {name: design[name] for name in numbers}
    assert (design["format"], len(design["lightpaths"])) == ("dfop-design/1", 12)
    last = api.get(f"runs/{finished_run.pk}/history/").json()[-1]
    assert (last["stage"], last["wavelengths"]) == ("finished", run["wavelengths"])


def test_a_run_without_a_design_says_why(api, member, demand_set):
    infeasible = solved_run(member, demand_set, reach_km=50)
    design = api.get(f"runs/{infeasible.pk}/design/").json()
    assert (design["status"], design["wavelengths"]) == ("infeasible", None)
    assert "reach" in design["reason"]
    queued = actions.start_run(member, demand_set)
    assert "no design yet" in errors(api.get(f"runs/{queued.pk}/design/"), 404)[None]


def test_cancelling_twice_or_too_late_changes_nothing(api, finished_run, queued_run):
    cancelled = api.post(f"runs/{queued_run.pk}/cancel/").json()
    assert cancelled["state"] == "cancelled"
    assert api.post(f"runs/{queued_run.pk}/cancel/").json() == cancelled
    assert api.post(f"runs/{finished_run.pk}/cancel/").json()["state"] == "finished"


def test_every_export_is_served_whatever_is_accepted(api, finished_run):
    for name, export in EXPORTS.items():
        path = f"runs/{finished_run.pk}/exports/{name}/"
        response = api.get(path, headers={"Accept": export.content_type})
        assert (response.status_code, response["Content-Type"]) == (200, export.content_type)
    assert "diagram.svg" in errors(api.get(f"runs/{finished_run.pk}/exports/x.png/"), 404)[None]


def test_the_comparison_shows_what_differs(api, member, finished_run):
    other = solved_run(member, finished_run.demand_set, trees=2)
    compared = api.get(f"comparison/?runs={finished_run.pk},{other.pk}").json()
    assert [row["key"] for row in compared["settings"] if row["differs"]] == ["trees"]
    assert "no run 999" in errors(api.get(f"comparison/?runs={other.pk},999"))["runs"]


def test_a_design_from_elsewhere_is_verified(api, finished_run):
    design = api.get(f"runs/{finished_run.pk}/design/").json()

    def verify(**limits):
        body = {"demand_set": finished_run.demand_set_id, "design": design, **limits}
        return api.post("verification/", body)

    assert verify(trees=1).json()["valid"]
    assert {found["rule"] for found in verify(reach_km=150).json()["violations"]} == {4}
    for lightpath in design["lightpaths"]:
        lightpath["wavelength"] = 1
    assert {found["rule"] for found in verify().json()["violations"]} == {6}
    del design["lightpaths"][3]["route"]
    assert "lightpaths[3].route" in errors(verify())["design"]
