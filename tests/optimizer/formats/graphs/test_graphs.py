"""GraphML, GML and JSON."""

import json

import networkx
import pytest
import topohub

from tests.optimizer.formats.helpers import links, positions, problems, read, requests, warned
from tests.optimizer.formats.samples import LINKS, PLAIN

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
