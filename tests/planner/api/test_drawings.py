import pytest

from planner.models import Drawing
from tests.factories import subnetwork
from tests.planner.api.conftest import errors

LINE = subnetwork(1, "AB", "BC", "CD")
RING = subnetwork(1, "AB", "BC", "CD", "DA")


@pytest.fixture
def save(api, topology):
    return lambda *drawn: api.post("drawings/", {"topology": topology.pk, "subnetworks": drawn})


@pytest.fixture
def check(api, demand_set):
    return lambda *drawn, **limits: api.post(
        "drawings/check/", {"demand_set": demand_set.pk, "subnetworks": drawn, **limits}
    ).json()


def test_a_drawing_is_saved_without_its_empty_subnetworks(api, save):
    drawing = save(LINE, subnetwork(2)).json()
    assert (drawing["subnetwork_count"], drawing["fibre_count"]) == (1, 6)
    assert api.get(f"drawings/{drawing['id']}/design/").json()["subnetworks"] == [LINE]
    assert api.get(f"drawings/?topology={drawing['topology']}").json()["results"] == [drawing]


def test_an_unfinished_drawing_is_saved_but_not_solved(api, save, demand_set):
    body = {"demand_set": demand_set.pk, "fix": {"drawing": save(RING).json()["id"]}}
    assert "laser loop" in errors(api.post("runs/", body))["fix"]


@pytest.mark.parametrize(
    ("drawn", "words"),
    [
        ([subnetwork(1)], "at least one fibre"),
        ([subnetwork(1, "AC")], "not in the network"),
        ([LINE, subnetwork(2, "AB")], "in subnetwork 2 and in subnetwork 1"),
        ([LINE, subnetwork(1, "DA")], "Two subnetworks have the id 1"),
    ],
)
def test_what_is_no_drawing_of_this_topology_is_refused(save, drawn, words):
    assert words in errors(save(*drawn))["subnetworks"]
    assert not Drawing.objects.exists()


def test_a_wrong_shape_is_named_by_its_path(save):
    drawn = {"id": 1, "fibres": [{"link": "AB", "from": "A", "to": 0}]}
    assert errors(save(drawn)) == {"subnetworks[0].fibres[0].to": "It must be a string."}


def test_the_check_finds_loops_and_requests_with_no_route(check):
    assert check(LINE) == {"valid": True, "complete": True, "faults": [], "unrouted": []}
    [loop] = check(RING)["faults"]
    assert (loop["kind"], len(loop["fibres"])) == ("loop", 8)
    far = check(LINE, reach_km=300)
    assert (far["valid"], far["complete"]) == (True, False)
    assert far["unrouted"] == [{"source": a, "target": b, "count": 1} for a, b in ("AD", "DA")]
    assert len(check()["unrouted"]) == 12
    assert not Drawing.objects.exists()
