import pytest

from planner import actions
from planner.models import Run
from tests.planner.pages.markup import fields, text_of, value


@pytest.fixture
def line(member):
    """Makes uniform demand on one link of this length."""

    def make(km):
        network = {"nodes": ["A", "B"], "links": [{"id": "L", "a": "A", "b": "B", "km": km}]}
        return actions.add_uniform_demands(member, actions.import_json(member, network))

    return make


@pytest.mark.parametrize(
    ("km", "reach", "why"),
    [
        (1500, "1500", "Every request fits in 1,500 km"),
        (1500.04, None, "1,500 km is too short: the farthest, A → B, needs 1,500.1 km"),
        (None, None, "lengths of this topology's links are unknown"),
    ],
)
def test_the_reach_is_filled_in_where_it_fits(signed_in, line, km, reach, why):
    response = signed_in.get(f"/runs/new/?demand_set={line(km).pk}")
    assert value(response, "reach_km") == reach
    assert why in text_of(response)
    assert "Ready to run" in response.text


@pytest.mark.parametrize(("typed", "after"), [("1500", None), ("2500", "2500")])
def test_only_our_own_reach_follows_the_demands(signed_in, line, typed, after):
    short, long = line(100), line(2000)
    data = fields(long, advised_for=short.pk, reach_km=typed)
    assert value(signed_in.post("/runs/new/check/", data), "reach_km") == after


@pytest.mark.parametrize("address", ["/runs/new/", "/runs/new/check/"])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reach_km": 250}, "A→C (300.0 km)"),
        ({"trees": 0}, "greater than or equal to 1"),
        ({"time_limit_s": "nan"}, "Enter a number"),
        ({"method": "paper", "work_limit": 3}, "'paper' has none"),
        ({"demand_set": "x"}, "Select a valid choice"),
    ],
)
def test_the_check_stops_a_run_that_cannot_work(signed_in, demand_set, address, changes, message):
    assert message in text_of(signed_in.post(address, fields(demand_set) | changes))
    assert not Run.objects.exists()


def test_a_form_sent_twice_starts_one_run(signed_in, demand_set):
    data = fields(demand_set, trees=2, key=value(signed_in.get("/runs/new/"), "key"))
    first, second = (signed_in.post("/runs/new/", data).url for _ in range(2))
    assert first == second == Run.objects.get(trees=2).get_absolute_url()
    assert signed_in.post("/runs/new/", data | {"trees": 3}).url != first


def test_run_again_copies_the_settings(signed_in, member, demand_set):
    run = actions.start_run(member, demand_set, trees=3, seed=7, time_limit_s=2.5)
    response = signed_in.get(f"/runs/new/?like={run.pk}")
    copied = [value(response, name) for name in ("trees", "seed", "time_limit_s", "reach_km")]
    assert copied == ["3", "7", "2.5", None]


@pytest.mark.parametrize(
    ("address", "advice"),
    [
        ("/runs/new/", "Upload a network"),
        ("/runs/", "Start the first run"),
        ("/topologies/", "Look in the catalogue"),
    ],
)
def test_an_empty_installation_says_where_to_begin(signed_in, address, advice):
    assert advice in text_of(signed_in.get(address))
