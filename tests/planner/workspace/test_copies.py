"""Copies of a topology, and runs that build on a relative's design."""

import pytest

from planner.models import Run, Topology
from tests import factories
from tests.planner.api.conftest import errors
from tests.planner.pages.markup import fields, selected, text_of, value

LEASE = [{"id": "AC", "a": "A", "b": "C", "km": 250}]


def test_a_copy_has_its_parent_and_its_own_demands(api, copy_of, topology, demand_set):
    before = api.get(f"topologies/{topology.pk}/network/").json()
    copy = copy_of(topology, add_links=LEASE, lengths={"AB": 120}, rename_nodes={"D": "items"})
    assert (copy["name"], copy["parent"], copy["link_count"]) == ("Ring + A–C", topology.pk, 5)
    assert api.get(f"topologies/{topology.pk}/network/").json() == before
    requests = api.get(f"demand-sets/{copy['demand_sets'][0]}/requests/").json()["requests"]
    assert len(requests) == 12
    assert {"source": "items", "target": "A", "count": 1} in requests
    differences = api.get(f"topologies/{copy['id']}/differences/").json()
    assert differences["added_links"] == LEASE
    assert differences["changed_links"][0]["km_before"] == 100
    assert api.get(f"topologies/?parent={topology.pk}").json()["count"] == 1
    assert errors(api.get(f"topologies/{topology.pk}/differences/"), 404)
    own_file = {"topology": copy["id"], "kind": "file"}
    assert "no file of its own" in errors(api.post("demand-sets/", own_file))["file"]


def test_the_pages_show_the_family_and_name_dropped_demands(signed_in, api, copy_of, designed):
    only_d = [{"source": "D", "target": "B"}]
    api.post("demand-sets/", {"topology": designed.topology.pk, "kind": "list", "requests": only_d})
    copy = copy_of(designed.topology, remove_nodes=["D"], rename_nodes={"A": "items", "B": "<b>"})
    assert len(copy["demand_sets"]) == 1
    page = signed_in.get(copy["page_url"])
    assert "<b>" not in page.text
    for words in (
        "Copy of Ring",
        "“Uniform” loses 6 requests at removed nodes: A→D, B→D, C→D, D→A, D→B, D→C.",
        "“Listed” is left behind: it loses all its demands, D→B.",
        "Removed Node D",
        "Renamed Node A to items",
        "Run it here",
    ):
        assert words in text_of(page)
    assert "Ring without D" in text_of(signed_in.get(designed.topology.get_absolute_url()))


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"remove_links": ["XY"]}, "remove_links"),
        ({"add_links": [{"a": "A", "b": "C", "km": -1}]}, "add_links[0].km"),
        ({"add_links": [{"a": "A", "b": "Q"}]}, "add_links"),
        ({"add_nodes": [{"name": "E", "lat": 1}]}, "add_nodes[0].lat"),
        ({"add_nodes": [3]}, "add_nodes[0]"),
        ({"lengths": {"AB": True}}, "lengths"),
        ({"rename_nodes": {"A": 1}}, "rename_nodes"),
        ({"route_factor": 0}, "route_factor"),
        ({"add_link": []}, "add_link"),
    ],
)
def test_a_refused_copy_stores_nothing(api, topology, body, field):
    assert list(errors(api.post(f"topologies/{topology.pk}/copy/", body))) == [field]
    assert Topology.objects.count() == 1


def test_a_family_outlives_any_of_its_members(api, copy_of, topology):
    child = copy_of(topology, rename_nodes={"A": "X"})
    one, other = (copy_of(child, rename_nodes={"X": name}) for name in "YZ")
    api.delete(f"topologies/{child['id']}/")
    assert api.get(f"topologies/{one['id']}/").json()["parent"] == topology.pk
    api.delete(f"topologies/{topology.pk}/")
    differences = api.get(f"topologies/{one['id']}/differences/?since={other['id']}").json()
    assert differences["renamed_nodes"] == {"Z": "Y"}


def test_the_tables_edit_a_copy_with_no_script_and_lose_nothing(signed_in, topology):
    address = f"/topologies/{topology.pk}/copy/"
    typed = {"link-0-km": "1o", "link-1-drop": "on", "node-0-name": "Aa", "node-4-name": "E"}
    typed |= {"node-4-x": "9", "node-4-y": "51", "link-4-a": "E", "link-4-b": "Aa"}
    refused = signed_in.post(address, typed | {"save": "1"})
    assert "The length “1o” of link AB is not a number" in text_of(refused)
    assert [value(refused, name) for name in ("link-0-km", "link-4-b")] == ["1o", "Aa"]
    assert value(refused, "link-5-a") == ""
    typed["link-0-km"] = "10"
    assert "Added E – Aa (L5), 131.8 km" in text_of(signed_in.post(address, typed))
    assert Topology.objects.count() == 1
    signed_in.post(address, typed | {"save": "1"})
    assert [(x.id, x.a, round(x.km)) for x in topology.copies.get().network.links] == [
        *(("AB", "Aa", 10), ("CD", "C", 100), ("DA", "D", 200), ("L5", "E", 132))
    ]


def test_a_run_keeps_what_is_left_of_a_relatives_design(api, member, copy_of, designed):
    copy = copy_of(designed.topology, remove_links=["CD"], rename_nodes={"A": "X"})
    asked = {"demand_set": copy["demand_sets"][0], "fix": {"run": designed.pk}}
    review = api.post("runs/check/", asked).json()
    assert review["obstacle"]
    assert review["left_out"] == ["Left out 2 fibres on removed links: CD."]

    grown = copy_of(designed.topology, rename_nodes={"A": "X"}, add_links=LEASE)
    more = api.post(f"demand-sets/{grown['demand_sets'][0]}/grow/", {"percent": 100}).json()
    asked |= {"demand_set": more["id"], "keep_lightpaths": True, "work_limit": 1}
    run = api.post("runs/", asked).json()
    factories.solve_queued()
    design = api.get(f"runs/{run['id']}/design/").json()
    paths, new = dict(enumerate(design["lightpaths"], 1)), design["new_lightpaths"]
    assert (len(paths), len(new)) == (24, 12)
    assert sorted(p["wavelength"] for n, p in paths.items() if n not in new) == [*range(1, 13)]


def test_a_start_is_mended_or_else_refused_with_the_reason(api, copy_of, designed):
    copy = copy_of(designed.topology, remove_links=["BC"])
    asked = {"demand_set": copy["demand_sets"][0], "start_from": designed.pk, "trees": 1}
    run = api.post("runs/", asked).json()
    assert "Subnetwork 1 was extended over DA." in run["left_out"]
    assert len(Run.objects.get(pk=run["id"]).start.design.lightpaths) == 12
    refusal = errors(api.post("runs/", asked | {"reach_km": 150}))["start_from"]
    assert "removed links: BC" in refusal
    assert "Keep its trees instead" in refusal


def test_the_run_form_offers_relatives_designs(signed_in, copy_of, designed):
    [demands] = copy_of(designed.topology, remove_links=["BC"])["demand_sets"]
    form = signed_in.get(f"/runs/new/?like={designed.pk}&demand_set={demands}")
    assert selected(form, "demand_set") == str(demands)
    assert f'value="run:{designed.pk}"' in form.text
    sent = fields(designed.demand_set, fix=f"run:{designed.pk}", new_trees="on")
    sent |= {"demand_set": demands, "advised_for": designed.demand_set_id}
    assert "falls into 2 pieces" in text_of(signed_in.post("/runs/new/check/", sent))
