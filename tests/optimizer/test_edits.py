"""Edited copies of a network, how relatives correspond, and carrying designs between them."""

import random
from dataclasses import replace

import pytest

from optimizer.demands import uniform_demands
from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.edits import EditError, Edits, Scale, edit
from optimizer.formats.geography import great_circle_km
from optimizer.network import Link, Network, Node
from optimizer.planning.carry import carry, carry_start
from optimizer.planning.first_fit import first_fit
from optimizer.planning.relation import Lineage, relate
from optimizer.problem import Fixed, Problem
from optimizer.verify import verify

NODES = Node("A", 8, 50), Node("B", 10, 50), Node("C", 10, 52), Node("D", 8, 52)
RING = Network(NODES, tuple(Link(x, *x, 100.0) for x in ("AB", "BC", "CD", "DA")), "geographic")
DIRECT_AB = great_circle_km((8, 50), (10, 50))


def edited(parent=RING, **edits):
    if isinstance(parent, Network):
        return edit(parent, Edits(**edits), Lineage(), Scale())
    return edit(parent.network, Edits(**edits), parent.lineage, parent.scale)


def between(one, other):
    return relate(one.network, one.lineage, other.network, other.lineage)


def lengths(copy):
    return {link.id: link.km for link in copy.network.links}


def tree(number, *links):
    return Subnetwork(number, tuple(f for x in RING.links if x.id in links for f in x.fibres))


def problem_on(network, **limits):
    return Problem(network, uniform_demands(network), **limits)


PATH = first_fit(problem_on(RING), (tree(1, "AB", "BC", "CD"),))


def test_every_kind_of_edit_at_once():
    copy = edited(
        remove_nodes=["D"],
        rename_nodes={"A": "B", "B": "A"},
        rename_links={"AB": "west"},
        add_nodes=[Node(" E ", 9, 51)],
        add_links=[Link("", "E", "C", 5)],
        lengths={"BC": 7},
    )
    assert copy.network.links == (
        Link("west", "B", "A", 100),
        Link("BC", "A", "C", 7),
        Link("L5", "E", "C", 5),
    )
    relation = between(edited(), copy)
    assert (relation.added_nodes, relation.removed_nodes) == (("E",), ("D",))
    assert relation.renamed_nodes == {"A": "B", "B": "A"}
    assert [link.id for link in relation.removed_links] == ["CD", "DA"]
    assert [(old.km, new.km) for old, new in relation.changed_links] == [(100, 7)]


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"remove_nodes": ["a"]}, 'no node "a"; did you mean "A"'),
        ({"remove_links": ["XY"]}, 'no link "XY"'),
        ({"remove_nodes": ["A", "C"]}, "no link would be left"),
        ({"rename_nodes": {"A": "B"}}, '2 nodes would be called "B"'),
        ({"rename_nodes": {"A": " "}}, 'name of node "A" is empty'),
        ({"rename_links": {"AB": "x\x01"}}, "control character"),
        ({"add_nodes": [Node("A")]}, 'a node "A" already'),
        ({"add_nodes": [Node("E", 1)]}, "both coordinates"),
        ({"add_nodes": [Node("E", 1, 91)]}, "no longitude and latitude"),
        ({"add_links": [Link("AB", "A", "C")]}, 'a link "AB" already'),
        ({"add_links": [Link("x", "A", "A")]}, "to itself"),
        ({"add_links": [Link("x", "A", "D")], "remove_nodes": ["D"]}, "which is removed"),
        ({"lengths": {"AB": float("nan")}}, "nan km long"),
        ({"lengths": {"AB": 1}, "remove_links": ["AB"]}, 'no link "AB"'),
        ({"route_factor": 0}, "give 0.1 to 10"),
    ],
)
def test_a_bad_edit_is_refused_under_its_field(edits, words):
    with pytest.raises(EditError, match=words) as refusal:
        edited(**edits)
    assert list(refusal.value.by_field) == [next(iter(edits))]


def test_a_route_factor_scales_only_great_circles_and_never_twice():
    mixed = edited(lengths={"AB": DIRECT_AB})
    first = edited(mixed, route_factor=1.3)
    assert lengths(first) == {"AB": pytest.approx(1.3 * DIRECT_AB), "BC": 100, "CD": 100, "DA": 100}
    assert lengths(edited(first, route_factor=1.5))["AB"] == pytest.approx(1.5 * DIRECT_AB)
    assert lengths(edited(first, add_links=[Link("x", "A", "B")]))["x"] == lengths(first)["AB"]


def test_with_no_great_circle_a_route_factor_scales_what_is_not_typed():
    copy = edited(route_factor=2, lengths={"AB": 5})
    assert lengths(copy) == {"AB": 5, "BC": 200, "CD": 200, "DA": 200}
    assert "No length came from coordinates" in copy.notes[0]


def test_siblings_follow_renames_and_are_not_fooled_by_reused_names():
    one = edited(edited(rename_nodes={"A": "X"}), rename_nodes={"X": "Y"}, add_nodes=[Node("A")])
    one = edited(one, add_links=[Link("new", "Y", "C")])
    other = edited(rename_nodes={"A": "Z"}, add_links=[Link("new", "B", "D")])
    relation = between(one, other)
    assert (relation.node("Y"), relation.node("A"), relation.link("new")) == ("Z", None, None)
    assert verify(problem_on(other.network), between(edited(), other).design(PATH)).valid


def test_a_cut_tree_is_kept_in_pieces_with_the_lightpaths_that_still_work():
    copy = edited(remove_links=["BC"], lengths={"CD": 900})
    carried = carry(PATH, between(edited(), copy), reach_km=500)
    assert carried.design.subnetworks == (tree(1, "AB"), tree(2, "CD"))
    assert {path.route for path in carried.design.lightpaths} == {("A", "B"), ("B", "A")}
    assert carried.left_out == (
        "Left out 2 fibres on removed links: BC.",
        "Subnetwork 1 falls into 2 pieces, which become subnetworks 1, 2.",
        "Left out 8 lightpaths whose route is gone.",
        "Left out 2 lightpaths longer than the reach.",
    )


@pytest.mark.parametrize(
    ("edits", "roles"),
    [({"remove_links": ["AB"]}, [""]), ({"lengths": {"AB": 900}}, ["backup", "working"])],
)
def test_a_backup_takes_over_from_a_route_that_is_gone_or_longer(edits, roles):
    paths = (
        Lightpath("A", "B", 1, 1, tuple("AB"), ("AB",), 1, "working"),
        Lightpath("A", "B", 2, 1, tuple("ADCB"), ("DA", "CD", "BC"), 1, "backup"),
    )
    copy = edited(**edits)
    design = Design((tree(1, "AB"), tree(2, "BC", "CD", "DA")), paths)
    kept = carry(design, between(edited(), copy)).design
    assert [path.role for path in kept.lightpaths] == roles
    problem = Problem(copy.network, uniform_demands(RING)[:1], protect=True)
    assert verify(problem, kept).valid


def test_where_no_link_is_free_a_start_takes_one_from_another_tree():
    two = first_fit(problem_on(RING), (tree(1, "AB", "BC", "CD"), tree(2, "DA")))
    copy = edited(remove_links=["BC"])
    problem = problem_on(copy.network, trees=2)
    start = carry_start(two, copy.relation, problem)
    assert verify(problem, start.design).valid
    assert "Subnetwork 1 took DA, to reach every node." in start.left_out


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_cut_or_spliced_in_the_rest_can_be_kept_and_a_start_is_mended(seed):
    draw = random.Random(seed)
    cut = draw.choice(RING.links)
    spliced = [Link("", cut.a, "E", 60), Link("", "E", draw.choice("ABCD"), 60)]
    copy = edited(remove_links=[cut.id], add_nodes=[Node("E")], add_links=spliced)
    relation = between(edited(), copy)
    problem = problem_on(copy.network, trees=1, duplex=bool(seed % 2))
    kept = carry(PATH, relation).design
    assert replace(
        problem, trees=None, duplex=False, fixed=Fixed(kept.subnetworks, kept.lightpaths)
    )
    assert verify(problem, carry_start(PATH, relation, problem).design).valid
