import pytest

from planner import actions
from planner.models import Drawing, Run, Snapshot, Study
from tests.factories import solve_queued
from tests.planner.api.conftest import Api, errors


@pytest.fixture
def start(api, demand_set):
    return lambda headers=None, **body: api.post(
        "studies/", {"demand_sets": [demand_set.pk], "time_limit_s": 0.5, **body}, headers=headers
    )


def test_a_study_gives_the_results_table(api, start):
    study = start(trees=[None, 2, 1, 2], channels=40).json()
    assert (study["name"], study["state"], len(study["runs"])) == ("Ring · by trees", "queued", 3)
    solve_queued()
    path = f"studies/{study['id']}/"
    assert api.get(path).json() == study | {"state": "finished", "ended_count": 3}
    rows = api.get(f"{path}results/").json()
    assert [row["run"] for row in rows] == study["runs"]
    assert [row["trees"] for row in rows] == [1, 2, None]
    counts = [row["wavelengths"] for row in rows]
    assert counts == sorted(counts, reverse=True)
    one = rows[0]
    assert (one["subnetworks"], one["fibres"], one["fit"]) == (1, 6, "fits")
    assert one["busiest_useful"] + one["busiest_waste"] <= one["wavelengths"]
    assert one["busiest_useful"] >= 3
    assert api.get(f"runs/?study={study['id']}").json()["count"] == 3
    assert len(api.get(f"{path}exports/results.csv/").content.splitlines()) == 4


def test_a_reach_that_is_too_short_is_a_row_with_its_reason(api, start):
    study = start(reaches_km=[None, 50], trees=[1]).json()
    solve_queued()
    short, free = api.get(f"studies/{study['id']}/results/").json()
    assert (short["status"], short["fibres"], free["reason"]) == ("infeasible", None, None)
    assert "reach" in short["reason"]


def test_traffic_is_swept_over_built_trees(member, start, demand_set, drawing):
    more = actions.add_random_demands(member, demand_set.topology)
    study = start(demand_sets=[demand_set.pk, more.pk], seeds=[1, 2], fix={"drawing": drawing.pk})
    assert study.json()["fixed"]["drawing"] == drawing.pk
    assert len({run.name for run in Run.objects.all()}) == 4
    assert {run.problem.fixed.subnetworks for run in Run.objects.all()} == {
        drawing.design.subnetworks
    }


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"demand_sets": []}, "demand_sets", "at least 1"),
        ({"demand_sets": [999]}, "demand_sets[0]", "does not exist"),
        ({"trees": 2}, "trees", "a list"),
        ({"trees": ["2"]}, "trees", "Each entry must be a whole number"),
        ({"trees": [1, 0]}, "trees[1]", "greater than or equal to 1"),
        ({"seeds": [None]}, "seeds[0]", "null"),
        ({"reach_km": 100}, "reach_km", "reaches_km"),
        ({"trees": [*range(1, 12)], "seeds": [*range(10)]}, None, "110 runs; the limit is 100"),
        ({"method": "paper", "work_limit": 2}, "work_limit", "'paper' has none"),
    ],
)
def test_bad_settings_start_nothing(start, body, field, words):
    assert words in errors(start(**body))[field]
    assert not (Study.objects.exists() or Run.objects.exists())


def test_demand_sets_must_suit_the_study(member, start, demand_set):
    unmeasured = actions.import_json(member, {"links": [{"id": "L1", "a": "A", "b": "B"}]})
    other = actions.add_uniform_demands(member, unmeasured).pk
    assert "one topology" in errors(start(demand_sets=[demand_set.pk, other]))["demand_sets"]
    assert "L1" in errors(start(demand_sets=[other], reaches_km=[None, 9]))["reaches_km"]


def test_a_repeated_key_starts_one_study(start):
    key = {"Idempotency-Key": "night-1"}
    assert start(key, reaches_km=[900, None]).json() == start(key, reaches_km=[900, None]).json()
    assert "This key started study" in errors(start(key, trees=[3]))["Idempotency-Key"]
    assert (Study.objects.count(), Run.objects.count()) == (1, 2)


def test_a_study_is_cancelled_as_one(api, other_member, study):
    first = study.runs.get(trees=1)
    solve_queued(up_to=first.pk)
    path = f"studies/{study.pk}/"
    assert api.get(path).json()["state"] == "running"
    assert errors(Api(other_member).post(f"{path}cancel/"), 403)
    cancelled = api.post(f"{path}cancel/").json()
    assert (cancelled["state"], cancelled["ended_count"]) == ("cancelled", 2)
    assert [row["state"] for row in api.get(f"{path}results/").json()] == ["finished", "cancelled"]


def test_cancelling_too_late_changes_nothing(api, study):
    solve_queued()
    assert api.post(f"studies/{study.pk}/cancel/").json()["state"] == "finished"


@pytest.mark.parametrize("doomed", ["studies", "topologies"])
def test_deleting_takes_its_runs_after_confirmation(api, start, drawing, doomed):
    study = start(trees=[1, 2], fix={"drawing": drawing.pk}).json()
    path = f"{doomed}/{study['id'] if doomed == 'studies' else study['topology']}/"
    assert f"Run {study['runs'][0]}" in errors(api.delete(path), 409)[None]
    assert api.delete(f"{path}?with_runs=true").status_code == 204
    assert not any(model.objects.exists() for model in (Study, Run, Snapshot))
    assert Drawing.objects.exists() == (doomed == "studies")


def test_a_list_of_studies_costs_no_query_per_row(api, start, django_assert_max_num_queries):
    for seed in range(5):
        start(seeds=[seed], trees=[1, 2])
    with django_assert_max_num_queries(4):
        assert api.get("studies/?q=ring&ordering=name").json()["count"] == 5
