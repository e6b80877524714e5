import pytest

from optimizer.design import Design
from optimizer.planning.equipment import Equipment
from tests.optimizer.cases import STAR, STAR_DESIGN, fibre, lightpath, network, tree

HALF, THIRD, QUARTER = 3.0103, 4.7712, 6.0206
"""In dB."""


def test_a_point_to_point_link_needs_nothing():
    path = lightpath("AB", 1)
    equipment = Equipment(network("AB", None), Design((tree(1, "AB"),), (path,)))
    figures = equipment.figures(path)
    assert (equipment.splitters, equipment.combiners) == ({}, {})
    assert (figures.km, figures.hops, figures.loss_db) == (None, 1, 0)


def test_a_bus_has_one_tap_each_way_at_its_middle_node():
    """At B the fibre from A splits into drop and onward; the fibre to C combines that with add."""
    paths = lightpath("AB", 1), lightpath("BC", 2), lightpath("ABC", 3), lightpath("AB", 4)
    equipment = Equipment(network("AB BC"), Design((tree(1, "AB BC"),), paths))
    [wiring] = equipment.at("B")
    [splitter], [combiner] = wiring.splitters, wiring.combiners
    assert (splitter.fibre, splitter.through, splitter.local) == (fibre("AB"), (fibre("BC"),), 2)
    assert (combiner.fibre, combiner.through, combiner.local) == (fibre("BC"), (fibre("AB"),), 1)
    assert (equipment.splitters, equipment.combiners) == ({2: 1}, {2: 1})
    losses = [equipment.figures(path).loss_db for path in paths[:3]]
    assert losses == pytest.approx([HALF, HALF, 2 * HALF], abs=1e-3)


def test_the_hub_of_the_star():
    """Each of the four fibres in goes on to the three other leaves. Those from A and E also
    drop, and those to D and E also add. The leaves need nothing."""
    equipment = Equipment(STAR, STAR_DESIGN)
    [hub] = equipment.at("C")
    assert {c.fibre.tail: c.ports for c in hub.splitters} == {"A": 4, "B": 3, "D": 3, "E": 4}
    assert {c.fibre.head: c.ports for c in hub.combiners} == {"A": 3, "B": 3, "D": 4, "E": 4}
    assert equipment.splitters == equipment.combiners == {3: 2, 4: 2}
    losses = {"".join(p.route): equipment.figures(p).loss_db for p in STAR_DESIGN.lightpaths}
    expected = dict.fromkeys(("AC", "EC", "CD", "CE"), QUARTER)
    expected |= {"ACB": QUARTER + THIRD, "BCA": 2 * THIRD, "DCB": 2 * THIRD}
    assert losses == pytest.approx(expected, abs=1e-3)
    assert equipment.worst_loss_db == pytest.approx(QUARTER + THIRD, abs=1e-3)
    figures = equipment.figures(lightpath("ACB", 2))
    assert (figures.km, figures.hops) == (200, 2)


def test_subnetworks_at_one_node_are_wired_apart():
    design = Design((tree(2, "BC"), tree(1, "AB")), (lightpath("AB", 1), lightpath("BC", 1, 2)))
    equipment = Equipment(network("AB BC"), design)
    assert [f"{w.node}{w.subnetwork}" for w in equipment.wirings] == ["A1", "B1", "B2", "C2"]
    assert (equipment.splitters, equipment.worst_loss_db) == ({}, 0)


def test_an_idle_fibre_still_takes_its_share_of_the_light():
    design = Design((tree(1, "AB BC"),), (lightpath("AB", 1),))
    assert Equipment(network("AB BC"), design).worst_loss_db == pytest.approx(HALF, abs=1e-3)
