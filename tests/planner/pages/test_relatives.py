"""Comparing runs on a topology and its edited copies."""

import re

import pytest

from optimizer.edits import Edits
from optimizer.network import Link, Node
from planner import actions
from planner.comparison import compare
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import of_class, text_of


@pytest.fixture
def on_a_copy(member, topology, demand_set):
    def run(trees, **edits):
        copy = actions.copy_topology(member, topology, Edits(**edits))
        return run_on(member, copy.demand_sets.get(), trees)

    return run


def page_of(client, *runs):
    return client.get("/compare/", {"runs": ",".join(str(run.pk) for run in runs)})


def test_a_copy_compares_on_one_layout(signed_in, one_tree, on_a_copy):
    edits = {"add_links": [Link("AC", "A", "C", 250)], "remove_links": ["DA"]}
    other = on_a_copy({1: PATH, 2: "AC CA"}, **edits, lengths={"AB": 120})
    response = page_of(signed_in, one_tree, other)
    text, found = text_of(response), response.context["comparison"]
    assert "not comparable" not in text and "holds only on its own run's topology" in text
    assert (found["same_topology"], found["related"], found["same_demands"]) == (False, True, True)
    links = [
        (k["link"], k["change"], k["before_km"], k["after_km"]) for k in found["changed_links"]
    ]
    assert links == [
        ("AC", "added", None, 250),
        ("DA", "removed", 200, None),
        ("AB", "length", 100, 120),
    ]
    assert [(f["link"], f["change"]) for f in found["changed_fibres"]] == [("AC", "added")] * 2

    panels = response.context["panels"]
    maps = [*(panel.figure.svg for panel in panels), response.context["change_map"].svg]
    assert {panel.group for panel in panels} == {0}
    assert len({tuple(re.findall(r'viewBox="[^"]*"|<circle[^>]*>', svg)) for svg in maps}) == 1
    assert [len(of_class(svg, "edited")) for svg in maps] == [0, 3, 3]
    assert "link AC: not in this topology" in maps[0]

    turned = compare([one_tree, other], baseline=other)
    assert {k["link"]: k["change"] for k in turned["changed_links"]}["AC"] == "removed"


def test_renaming_changes_neither_fibres_nor_demands(signed_in, one_tree, on_a_copy):
    names = {"rename_nodes": {"A": "X"}, "rename_links": {"BC": "Trunk"}}
    other = on_a_copy({1: PATH.replace("A", "X")}, **names)
    response = page_of(signed_in, one_tree, other)
    found = response.context["comparison"]
    assert found["same_demands"] and found["changed_fibres"] == found["changed_links"] == []
    assert f"In run {other.pk}, A is X." in text_of(response)


def test_lost_demands_are_owned_up_to(signed_in, one_tree, on_a_copy):
    other = on_a_copy({1: "AB BA BC CB"}, remove_nodes=["D"])
    text = text_of(page_of(signed_in, one_tree, other))
    assert "The demands differ" in text and "Wavelengths (W) (differs) 12 6 −6 " in text
    assert "6 −6 ★" not in text and "Fibres that changed" in text


def test_two_copies_may_use_one_name_for_different_things(signed_in, one_tree, on_a_copy):
    first = on_a_copy({1: PATH}, add_links=[Link("New", "A", "C", 1)])
    second = on_a_copy(
        {1: PATH}, add_nodes=[Node("E", 9, 51)], add_links=[Link("New", "B", "E", 1)]
    )
    response = page_of(signed_in, one_tree, first, second)
    assert [len(of_class(p.figure.svg, "fibre")) for p in response.context["panels"]] == [12] * 3
    links = response.context["comparison"]["changed_links"]
    assert [(k["run"], k["link"], k["b"]) for k in links] == [
        (first.pk, "New", "C"),
        (second.pk, "New", "E"),
    ]
