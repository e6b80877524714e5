"""The ring's fibres, in the board's order: AB BA BC CB CD DC DA AD."""

import re

import pytest

from optimizer.document import read_design
from planner import actions
from planner.models import Drawing
from tests import factories
from tests.planner.pages.markup import selected, text_of, value

PATH = "1 1 1 1 1 1 0 0"


@pytest.fixture
def send(signed_in, demand_set):
    def send(page, fibres, **fields):
        address = f"/topologies/{demand_set.topology_id}/drawings/{page}/"
        data = {"fibres": fibres, "demand_set": demand_set.pk} | fields
        return signed_in.post(address, data, follow=True)

    return send


@pytest.mark.parametrize(
    ("fibres", "reach", "verdict", "faulty"),
    [
        ("0 0 0 0 0 0 0 0", "", "Nothing is drawn yet", ""),
        (PATH, "", "Every request has a route. 6 fibres in 1 tree", ""),
        (PATH, "300", "No route for 2 of 12 requests A → D D → A", ""),
        ("1 1 1 1 1 0 0 0", "", "No route for 3 of 12 requests D → A, B, C", ""),
        ("1 1 1 1 1 1 1 2", "", "Subnetwork 1 has a laser loop", "0 1 2 3 4 5 6"),
        ("3 3 0 0 3 3 0 0", "", "Subnetwork 3 is not connected", "4 5"),
    ],
)
def test_the_check_names_loops_and_unrouted_requests(send, fibres, reach, verdict, faulty):
    response = send("check", fibres, reach_km=reach)
    assert verdict in text_of(response)
    assert re.search(r'data-faulty="(.*?)"', response.text)[1] == faulty
    assert not Drawing.objects.exists()


def test_loops_show_without_demands_and_despite_a_bad_reach(send):
    for fields in ({"demand_set": ""}, {"reach_km": "-1"}):
        assert "laser loop" in text_of(send("check", "1 1 1 1 1 1 1 1", **fields))


@pytest.mark.parametrize("fibres", ["", "1 1", PATH + " 1", "1 1 1 1 1 1 0 x", "1 1 1 1 1 1 0 -1"])
def test_a_mangled_drawing_is_refused(send, fibres):
    assert "Each fibre needs a subnetwork's number" in text_of(send("new", fibres))
    assert not Drawing.objects.exists()


def test_a_refused_drawing_stays_on_the_board(send):
    response = send("new", PATH, name="x" * 300)
    assert "The drawing was not saved" in text_of(response)
    assert value(response, "fibres") == PATH


def test_save_and_solve_fills_in_the_run(send, demand_set):
    response = send("new", PATH, solve="1", reach_km="450")
    assert selected(response, "fix") == f"drawing:{Drawing.objects.get().pk}"
    assert value(response, "reach_km") == "450"
    assert "has a route on the kept trees within the reach" in text_of(response)


def test_unfinished_work_is_saved_but_not_solved(signed_in, send):
    text = text_of(send("new", "1 1 1 1 1 1 1 1", name="Round"))
    assert "Saved the drawing “Round”" in text and "laser loop" in text
    form = text_of(signed_in.get(f"/runs/new/?fix=drawing:{Drawing.objects.get().pk}"))
    assert "Not ready to run" in form and "laser loop" in form


def test_a_drawing_keeps_its_numbers(signed_in, send):
    assert "Subnetwork 4 is not connected" in text_of(send("new", "4 4 0 0 4 4 2 0"))
    drawing = Drawing.objects.get()
    board = f"/topologies/{drawing.topology_id}/drawings/new/?from=drawing:{drawing.pk}"
    assert value(signed_in.get(board), "fibres") == "4 4 0 0 4 4 2 0"
    exported = signed_in.get(f"/drawings/{drawing.pk}/export/design.json")
    assert read_design(exported.content) == drawing.design


def test_the_board_starts_from_a_run_of_its_own_topology(signed_in, member, two_trees):
    board = "/topologies/{}/drawings/new/?from=run:" + str(two_trees.pk)
    response = signed_in.get(board.format(two_trees.topology.pk))
    assert value(response, "fibres") == "1 1 1 1 1 1 0 2"
    other = actions.import_json(member, factories.RING)
    assert signed_in.get(board.format(other.pk)).status_code == 404
    assert "Add a demand set" in text_of(signed_in.get(f"/topologies/{other.pk}/drawings/new/"))
