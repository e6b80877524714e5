"""Broken graphs, broken files of other tools, and files of no known format."""

import json

import pytest

from tests.optimizer.formats.helpers import problems
from tests.optimizer.formats.samples import GML, GNPY, GRAPHML, NET2PLAN, PLAIN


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
