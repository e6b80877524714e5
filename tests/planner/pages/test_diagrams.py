import cmath
import math
import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from optimizer import catalogue
from optimizer.design import Design, Subnetwork
from optimizer.network import Link, Network, Node
from planner.diagrams.figure import Key
from planner.diagrams.fsn import fsn_diagram, fsn_panels, subnetwork_keys
from planner.diagrams.labels import CROWDED_SIZE, NODE_RADIUS, Sheet, place_counts
from planner.diagrams.layout import lay_out
from planner.diagrams.maps import Mark, fibre_map, topology_map
from planner.diagrams.positions import place_nodes
from planner.diagrams.svg import FAINT
from planner.survey import Survey
from tests.planner.pages.markup import of_class


def network_of(key):
    return catalogue.get(key).read().network


def overlap(first, second):
    inside = (first.spots() - second.centre) / second.heading
    margin = 1.5  # Boxes are wider than their letters.
    across, down = abs(inside.real) + margin, abs(inside.imag) + margin
    return bool(((across < second.width / 2) & (down < second.height / 2)).any())


def fibres_by_title(svg):
    return {fibre[0].text.split(",")[0]: fibre for fibre in of_class(svg, "fibre")}


@pytest.mark.parametrize("key", ["star", "cost239", "nobel-germany", "germany50", "nobel-eu"])
def test_names_and_counts_cover_neither_each_other_nor_a_node(key):
    layout = lay_out(network_of(key))
    sheet = Sheet(layout.nodes.values(), layout.lanes.values(), layout.names.values())
    counts = place_counts(sheet, layout.lanes, dict.fromkeys(layout.lanes, "24/48"))
    shown = [box for box in counts.values() if box.height > CROWDED_SIZE]
    boxes = [*layout.names.values(), *shown]
    near = (pair for pair in combinations(boxes, 2) if abs(pair[0].centre - pair[1].centre) < 120)
    assert not [pair for pair in near if overlap(*pair)]
    nodes = np.array(list(layout.nodes.values()))
    assert min(abs(box.spots()[:, None] - nodes).min() for box in boxes) > NODE_RADIUS - 1
    assert len(counts) == len(layout.lanes)
    assert len(shown) > 0.75 * len(counts)


def test_the_map_follows_the_geography():
    at = lay_out(network_of("nobel-germany")).nodes
    assert at["Hamburg"].imag < at["Frankfurt"].imag < at["Muenchen"].imag
    assert at["Duesseldorf"].real < at["Dortmund"].real < at["Berlin"].real


def test_a_network_across_the_date_line_stays_whole():
    nodes = (Node("Tokyo", 140, 36), Node("Hawaii", -158, 21), Node("Seattle", -122, 48))
    xs = place_nodes(Network(nodes, (), "geographic"))[:, 0]
    assert list(xs) == sorted(xs)


def test_the_automatic_layout_is_stable_and_keeps_neighbours_close():
    known = network_of("germany50")
    network = Network(tuple(Node(name) for name in known.names), known.links)
    points = place_nodes(network)
    assert (points == place_nodes(replace(network))).all()
    at = dict(zip(network.names, points, strict=True))
    linked = np.mean([math.dist(at[link.a], at[link.b]) for link in network.links])
    assert linked < np.mean([math.dist(*pair) for pair in combinations(points, 2)]) / 2.5


@pytest.mark.parametrize(
    "places",
    [[(1, 1)] * 3, [(0, 0), (1, 0), (2, 0)], [(0, 0), (1, 1), (None, None)], [(None, None)] * 3],
    ids=["on one spot", "in a line", "one unplaced", "all unplaced"],
)
def test_awkward_coordinates_and_a_lone_node_still_draw(places):
    nodes = tuple(Node(name, *place) for name, place in zip("ABC", places, strict=True))
    network = Network(nodes, (Link("L", "A", "B"),), "plane")
    assert "nan" not in topology_map(network).svg
    assert all(abs(a - b) > 60 for a, b in combinations(lay_out(network).nodes.values(), 2))


def test_opposite_fibres_and_parallel_links_are_drawn_apart():
    links = (Link("L1", "A", "B"), Link("L2", "B", "A"), Link("L3", "A", "B"))
    lanes = lay_out(Network((Node("A"), Node("B")), links)).lanes
    assert all(abs(a.at(0.5) - b.at(0.5)) > 5 for a, b in combinations(lanes.values(), 2))


def test_a_long_link_bends_around_the_nodes_in_its_way():
    layout = lay_out(network_of("cost239"))
    nodes = np.array(list(layout.nodes.values()))
    for curve in layout.links.values():
        passed = nodes[(nodes != curve.start) & (nodes != curve.end)]
        assert abs(curve.spots(2)[:, None] - passed).min() > 2.5 * NODE_RADIUS


def test_an_arrow_points_to_its_fibres_head():
    network = network_of("star")
    svg = fibre_map(network, "", dict.fromkeys(network.fibres, Mark(Key("", "#000"), "")))
    at = lay_out(network).nodes
    for drawn in of_class(svg, "fibre"):
        fibre = network.fibres[int(drawn.get("data-fibre"))]
        tip, _, base = (complex(*map(float, p.split(","))) for p in drawn[-1].get("points").split())
        assert abs(cmath.phase((tip - base) / (at[fibre.head] - at[fibre.tail]))) < 0.1


def test_the_survey_counts_useful_and_waste_light(two_trees):
    survey = Survey.of(two_trees)
    loads = {use.name: (len(use.useful), len(use.waste)) for use in survey.fibres}
    # C → D is the route of B-D and C-D, and takes the light of A-B, A-C and B-C too.
    assert loads["C → D"] == (2, 3)
    assert (loads["A → D"], loads["D → A"]) == ((1, 0), (0, 0))
    assert (survey.busiest.name, survey.busiest.lit) == ("B → A", 6)


def test_the_diagram_colours_subnetworks_and_marks_the_busiest_and_the_unused(two_trees):
    svg = fsn_diagram(Survey.of(two_trees)).svg
    fibres = fibres_by_title(svg)
    colours = {name: fibre[-1].get("fill") for name, fibre in fibres.items()}
    assert colours["A → B"] == colours["D → C"] != colours["A → D"]
    assert colours["D → A"] == FAINT
    assert [name for name, f in fibres.items() if f[1].get("class") == "halo"] == ["B → A"]
    counts = {t.get("data-fibre"): "".join(t.itertext()) for t in of_class(svg, "counts")[0]}
    assert len(counts) == 7
    assert counts[fibres["C → D"].get("data-fibre")] == "2/3"


def test_each_panel_shows_one_subnetwork(two_trees):
    panels = fsn_panels(Survey.of(two_trees))
    shown = [set(re.findall(r'data-subnetwork="(\d+)"', panel.svg)) for panel in panels]
    assert shown == [{"1"}, {"2"}]


def test_thirty_subnetworks_all_look_different():
    network = network_of("germany50")
    design = Design(tuple(Subnetwork(n, (f,)) for n, f in enumerate(network.fibres[:30])))
    keys = subnetwork_keys(Survey(network, design)).values()
    assert len({(key.colour, key.dashes) for key in keys}) == 30


def test_all_fibres_that_tie_as_busiest_are_marked(one_tree):
    figure = fsn_diagram(Survey.of(one_tree))
    fibres = fibres_by_title(figure.svg)
    assert {name for name, f in fibres.items() if f[1].get("class") == "halo"} == {"B → A", "C → D"}
    assert "Busiest fibres, 2 alike" in [key.text for key in figure.legend]
