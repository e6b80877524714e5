"""GNPy, Net2Plan, GraphML, GML and JSON."""

import json

import networkx
import pytest
import topohub

from tests.optimizer.formats.helpers import links, positions, problems, read, requests, warned
from tests.optimizer.formats.samples import GML, GNPY, GRAPHML, LINKS, NET2PLAN, PLAIN

WRITERS = {
    "GML": lambda graph: "\n".join(networkx.generate_gml(graph)),
    "GraphML": lambda graph: "\n".join(networkx.generate_graphml(graph)),
    "node-link": lambda graph: json.dumps(networkx.node_link_data(graph, edges="links")),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("directed", [False, True])
def test_what_networkx_writes_keeps_its_parallel_links(writer, directed):
    graph = networkx.MultiGraph()
    graph.add_edges_from([("Köln", "B", {"km": 5}), ("Köln", "B", {"km": 6.5})])
    reading = read(WRITERS[writer](graph.to_directed() if directed else graph))
    assert links(reading) == [("Köln", "B", 5), ("Köln", "B", 6.5)]
    assert warned(reading, "Parallel links")


@pytest.mark.parametrize("writer", WRITERS)
def test_a_weight_is_a_length_only_when_named(writer):
    text = WRITERS[writer](networkx.Graph([("A", "B", {"weight": 5})]))
    assert links(read(text)) == [("A", "B", None)]
    assert warned(read(text), "set length column")
    assert links(read(text, length_column="weight")) == [("A", "B", 5)]
    assert 'length column "wieght"' in problems(text, length_column="wieght")[0]


def test_a_layouts_positions_are_not_degrees():
    graph = networkx.Graph([("A", "B")])
    networkx.set_node_attributes(graph, {"A": [-0.5, 0.25], "B": [1.0, 0.75]}, "pos")
    reading = read(WRITERS["node-link"](graph))
    assert (reading.network.coordinates, links(reading)) == ("plane", [("A", "B", None)])


def test_a_yed_drawing():
    shape = (
        '<node id="{}"><data key="g"><y:ShapeNode><y:Geometry x="{}" y="20"/>'
        "<y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data></node>"
    )
    text = f"""<graphml xmlns:y="http://www.yworks.com/xml/graphml">
      <key for="node" id="g" yfiles.type="nodegraphics"/>
      <graph edgedefault="directed">{shape.format("n0", 10, "Bonn")}
        <node id="group"><graph>{shape.format("n1", 300, "Kiel")}</graph></node>
        <edge id="e0" source="n0" target="n1"/>
      </graph></graphml>"""
    reading = read(text)
    assert positions(reading) == {"Bonn": (10, 20), "Kiel": (300, 20)}
    assert links(reading) == [("Bonn", "Kiel", None)]


def test_d3_links_refer_to_nodes_by_position():
    text = '{"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"source": 1, "target": 0}]}'
    assert links(read(text)) == [("B", "A", None)]


def test_topohubs_lengths_of_a_drawing_are_ignored():
    reading = read(json.dumps(topohub.get("sndlib/atlanta")))
    assert {km for *_, km in links(reading)} == {None}
    assert len(reading.demands) == 210


def test_plain_json_needs_only_links_and_its_requests_run_as_listed():
    assert links(read('{"links": [{"a": "A", "b": "B", "km": null}]}')) == [("A", "B", None)]
    assert requests(read(PLAIN)) == {("Köln", "Besançon"): 2}


def test_json_may_have_comment_lines():
    assert links(read("// ours\n" + PLAIN.replace("\n", "\n // x\n", 1))) == LINKS


def test_net2plan_reads_the_layer_that_carries_the_others():
    upper = """<layer id="20" name="IP">
      <link id="21" originNodeId="2" destinationNodeId="4" lengthInKm="800"/></layer>
      <layerCouplingDemand lowerLayerDemandId="9" upperLayerLinkId="21"/>"""
    reading = read(
        NET2PLAN.replace('name="WDM"', 'name="Base"').replace(" <layer", upper + "<layer")
    )
    assert links(reading) == LINKS
    assert warned(reading, 'only "Base"')


def test_a_gnpy_line_between_two_transceivers():
    elements = [
        {"uid": "Site_A", "type": "Transceiver"},
        {"uid": "Span", "type": "Fiber", "params": {"length": 80, "length_units": "km"}},
        {"uid": "Site_B", "type": "Transceiver"},
    ]
    hops = [{"from_node": "Site_A", "to_node": "Span"}, {"from_node": "Span", "to_node": "Site_B"}]
    reading = read(json.dumps({"elements": elements, "connections": hops}))
    assert links(reading) == [("Site_A", "Site_B", 80)]
    assert warned(reading, "Listed in one direction")


def without_connection(to_node):
    document = json.loads(GNPY)
    document["connections"] = [c for c in document["connections"] if c["to_node"] != to_node]
    return json.dumps(document)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (GML.replace("source 1", "source 7"), 'line 8: link "7–2" names the unknown node "7"'),
        (GML.replace("id 2", "id 1"), 'line 6: node "1" is already listed, at line 5'),
        (GML.replace("560.5", "560,5"), 'line 7: the GML is broken at "edge [ source 0'),
        (GML.replace("560.5", "1 km 2"), "is not a number"),
        (GML.rstrip("]\n"), "cut off"),
        (GRAPHML.replace('target="2"', 'target="9"'), 'line 13: link "1–9" names the unknown node'),
        (GRAPHML.replace("560.5", "far"), 'line 12: the length of link "0–1", "far", is not'),
        (GRAPHML.replace('key="k"', 'key="q"'), "line 12: its data cannot be read"),
        (NET2PLAN.replace('egressNodeId="4"', 'egressNodeId="44"'), "line 11: demand"),
        (GNPY.replace('"length": 480.5,', "", 1), 'the fibre "Köln-Zürich 0" has no length'),
        (GNPY.replace('"to_node": "roadm Köln"', '"to_node": "roadm Koln"'), '"roadm Köln"?'),
        (without_connection("Köln-Zürich 2"), 'the line ends at "Köln-Zürich 1"'),
        (without_connection("Köln-Zürich 0"), 'no ROADM feeds the line at "Köln-Zürich 0"'),
        (PLAIN.replace("560.5", "NaN"), 'links[0]: the length of link "K", "nan", is not a finite'),
        (PLAIN.replace("560.5", "true"), "is not a number"),
        (PLAIN.replace('"count": 2', '"count": null'), "requests[0]: "),
        (PLAIN.replace('"km": 240.0', '"km": 1, "km": 2'), 'the key "km" occurs twice'),
        (PLAIN.replace('"b": "Zürich"', '"b": ["Zürich"]'), '"b" must be a name'),
        ('{"nodes": [], "links": [{"a": "A", "b": "B"}]}', "lists no nodes"),
        ('{"links": 5}', '"links" must be a list'),
        ('{"links": [],}', "line 1: the JSON is broken"),
        ('{"subnetworks": []}', "this is a design"),
        ('{"Edfa": []}', "this JSON is no network"),
        ("<kml><Document/></kml>", 'this XML ("kml") holds no'),
        ("<!DOCTYPE html>\n<html><meta charset=utf-8>", "web page"),
        ("%PDF-1.7", "PDF document"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(text, problem):
    assert problem in "\n".join(problems(text))
