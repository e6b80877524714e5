"""ROADMs on the drawing board. Its fibres, in order: AB BA BC CB CD DC DA AD."""

import re

import pytest

from planner import actions
from planner.models import Drawing
from tests.factories import subnetwork
from tests.planner.api.conftest import errors
from tests.planner.pages.markup import text_of, value

RING = "1 1 1 1 1 1 1 1"


@pytest.fixture
def send(signed_in, demand_set):
    def send(page, fibres, roadms):
        address = f"/topologies/{demand_set.topology_id}/drawings/{page}/"
        data = {"fibres": fibres, "roadms": list(roadms), "demand_set": demand_set.pk}
        return signed_in.post(address, data, follow=True)

    return send


@pytest.mark.parametrize(
    ("fibres", "roadms", "verdict"),
    [
        (RING, "", "laser loop"),
        (RING, "A", "Every request has a route. 8 fibres in 1 tree and 1 ROADM node"),
        (RING, "ABCD", "8 fibres in 4 trees and 4 ROADM nodes"),
        ("1 1 2 2 2 2 0 0", "", "No route for 4 of 12"),
        ("1 1 2 2 2 2 0 0", "B", "Every request has a route"),
        ("1 1 0 0 1 1 0 0", "A", "Subnetwork 1 is not connected"),
        (RING, "Z", "'Z' is not a node"),
    ],
)
def test_the_check_knows_what_a_roadm_does(send, fibres, roadms, verdict):
    assert verdict in text_of(send("check", fibres, roadms))


def test_a_drawing_is_saved_in_pieces_and_can_be_kept(send, member, demand_set):
    page = send("new", RING, "CA")
    assert "Drawing of 2 subnetworks and 2 ROADM nodes" in text_of(page)
    fixed = actions.start_run(member, demand_set, fix=Drawing.objects.get()).problem.fixed
    assert fixed.roadms == ("A", "C")
    links = [{fibre.link for fibre in tree.fibres} for tree in fixed.subnetworks]
    assert links == [{"AB", "BC"}, {"CD", "DA"}]


def test_the_board_opens_with_a_runs_nodes(signed_in, switched):
    page = signed_in.get(f"/topologies/{switched.topology.pk}/drawings/new/?from=run:{switched.pk}")
    assert value(page, "fibres") == "1 1 2 2 2 2 0 0"
    assert re.findall(r'name="roadms" value="(\w)"[^>]* checked', page.text) == ["B"]
    assert re.findall(r'class="roadm" data-node="(\w)"', page.text) == ["B"]


def test_the_api_takes_subnetworks_as_they_are(api, signed_in, demand_set):
    drawn = {"subnetworks": [subnetwork(1, "AB", "BC", "CD")], "roadms": ["B"]}
    [fault] = api.post("drawings/check/", drawn | {"demand_set": demand_set.pk}).json()["faults"]
    assert "the ROADM at B ends every link" in fault["message"]
    drawn["topology"] = demand_set.topology_id
    saved = api.post("drawings/", drawn).json()
    assert saved["roadms"] == api.get(f"drawings/{saved['id']}/design/").json()["roadms"] == ["B"]
    assert "is not connected" in text_of(signed_in.get(Drawing.objects.get().get_absolute_url()))
    assert "'Z' is not a node" in errors(api.post("drawings/", drawn | {"roadms": ["Z"]}))["roadms"]
