"""Tables as planners lay them out, and as other programs print them."""

import json

import networkx
import pytest

from tests.optimizer.formats.helpers import (
    attach,
    flows,
    links,
    positions,
    problems,
    read,
    sndlib,
    warned,
    workbook,
)

EXPECTED = [("Bonn", "Kiel", 5), ("Kiel", "Ulm", 7)]
LIST = "From,To,km\nBonn,Kiel,5\nKiel,Ulm,7\n"


@pytest.mark.parametrize(
    "text",
    [
        "A End,,Z End,,\nSite,Port,Site,Port,km\nBonn,1,Kiel,2,5\nKiel,1,Ulm,2,7\n",
        " from | to   | km\n------+------+---\n Bonn | Kiel | 5\n Kiel | Ulm  | 7\n(2 rows)\n",
        "+----+--+--+\n|from|to|km|\n+----+--+--+\n|Bonn|Kiel|5|\n|Kiel|Ulm|7|\n+----+--+--+\n",
        "from\t\tto\tkm\nBonn\tKiel\t5\nKiel\t\tUlm\t\t7\n",
        "'from','to','km'\n'Bonn','Kiel',5\n'Kiel','Ulm',7\n",
        'from,to,km\n="Bonn",="Kiel",5\n="Kiel",="Ulm",7\n',
        "Link,km\nBonn-Kiel,5\nKiel <-> Ulm,7\n",
        "L1,Bonn,Kiel,5\nL2,Kiel,Ulm,7\n",
        "% two links\n3 2\nBonn Kiel 5\nKiel Ulm 7\n",
        "Bonn - Kiel 5\nKiel -- Ulm 7\n",
        "km,Bonn,Kiel,Ulm\nBonn,0,5,\nKiel,5,0,7\nUlm,0,7,0\n",
        "Distances in metres\n,Bonn,Kiel,Ulm\nBonn,,5000,\nKiel,,,7000\nUlm,,,\n",
    ],
)
def test_layouts_of_a_link_list(text):
    reading = read(text)
    assert (links(reading), reading.network.names) == (EXPECTED, ("Bonn", "Kiel", "Ulm"))


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (LIST.replace("Kiel,Ulm", "South ring,,\nKiel,Ulm"), "South ring"),
        (LIST + ",,12\n", "12"),
        (LIST + "Average,,6\n", "Average, 6"),
        (LIST + "Surveyed in May\n", "Surveyed in May"),
        (LIST + "\nExported by,Planning\n", "Exported by, Planning"),
    ],
)
def test_rows_that_are_no_links_are_left_out_and_named(text, row):
    assert links(read(text)) == EXPECTED
    assert warned(read(text), f'Ignored rows: "{row}"')


def test_a_note_below_a_matrix_is_left_out():
    assert flows(attach(",Bonn,Kiel\nBonn,0,3\nKiel,0,0\nDraft\n")) == [("Bonn", "Kiel", 3)]


def test_a_link_below_a_gap_is_no_footnote():
    assert links(read(LIST + "\nUlm,Gera,\n"))[-1] == ("Ulm", "Gera", None)


def test_names_with_spaces_in_aligned_columns():
    text = "from       to          km\nNew York   Boston      340\nBoston     Cape Cod    110\n"
    assert links(read(text)) == [("New York", "Boston", 340), ("Boston", "Cape Cod", 110)]


def test_an_adjacency_matrix_gives_no_lengths():
    text = "Adjacency,A,B,C\nA,0,1,0\nB,1,0,1\nC,0,1,0\n"
    assert links(read(text)) == [("A", "B", None), ("B", "C", None)]


def test_tables_side_by_side():
    reading = read(
        "Node,Lat,Lon,,From,To,km,,From,To,Gbps\n"
        "Bonn,50.7,7.1,,Bonn,Kiel,5,,Bonn,Ulm,10\n"
        "Kiel,54.3,10.1,,Kiel,Ulm,7,,,,\n"
        "Ulm,48.4,10,,,,,,,,\n"
    )
    assert (links(reading), flows(reading)) == (EXPECTED, [("Bonn", "Ulm", 10)])
    assert positions(reading)["Ulm"] == (10, 48.4)


@pytest.mark.parametrize(
    ("down", "across", "flow"),
    [("From", "To", ("Bonn", "Kiel", 3)), ("To", "From", ("Kiel", "Bonn", 3))],
)
def test_a_matrix_with_labels_on_its_axes(down, across, flow):
    assert flows(attach(f",,{across},\n,,Bonn,Kiel\n{down},Bonn,0,3\n,Kiel,0,0\n")) == [flow]


def test_a_merged_name_holds_for_each_of_its_rows():
    rows = [["From", "To", "km"], ["Kiel", "Bonn", 5], [None, "Ulm", 7]]
    content = workbook(lambda book: book["Links"].merge_cells("A2:A3"), Links=rows)
    assert links(read(content)) == [("Kiel", "Bonn", 5), ("Kiel", "Ulm", 7)]


def test_a_table_about_something_else_is_left_out():
    content = workbook(
        Links=[["From", "To", "km"], *EXPECTED], Changes=[["From", "To"], ["draft", "final"]]
    )
    assert links(read(content)) == EXPECTED
    assert warned(read(content), 'Ignored the table at sheet "Changes"')


def test_amplifier_sites_in_a_separate_node_list_fold():
    reading = read(LIST, "Site,Type\nBonn,ROADM\nKiel,ILA\nUlm,ROADM\n")
    assert links(reading) == [("Bonn", "Ulm", 12)]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (LIST + "#N/A,Ulm,3\n", 'line 4: the node name "#N/A" is a spreadsheet\'s error'),
        (LIST + "Ulm,#REF!,3\n", "mend the formula"),
        ("Link,km\nA-B,5\nB-C,5\nC-Le-Mans,5\n", "line 4: "),
        ("Bonn Kiel {}\nKiel Ulm {}\n", "no known header"),
        ("graph G {\n A -- B;\n B -- C;\n}\n", "Graphviz"),
        ('<?xml version="1.0"?><Workbook><Worksheet/></Workbook>', "save it as .xlsx"),
    ],
)
def test_what_cannot_be_read_is_named(text, problem):
    assert problem in problems(text)[0]


PLACES = {"A": {"lat": 50.5, "lon": 7}, "B": {"lat": 51, "lon": 8}}
EDGE = {"source": "A", "target": "B", "km": 160.9344}


def cytoscape():
    graph = networkx.Graph([("A", "B", {"km": EDGE["km"]})])
    networkx.set_node_attributes(graph, PLACES)
    return networkx.cytoscape_data(graph)


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": PLACES, "links": [EDGE]},
        {"network": {"nodes": PLACES, "edges": [EDGE]}},
        {
            "nodes": [{"id": name, "location": place} for name, place in PLACES.items()],
            "links": [{"source": "A", "target": "B", "properties": {"miles": 100}}],
        },
        {"length_unit": "mi", "nodes": PLACES, "links": [["A", "B", 100]]},
        {"nodes": PLACES, "links": [EDGE | {"capacity": 400, "unit": "Gbps"}]},
        cytoscape(),
    ],
)
def test_shapes_of_json(document):
    reading = read(json.dumps(document))
    assert links(reading) == [("A", "B", 160.9344)]
    assert positions(reading) == {"A": (7, 50.5), "B": (8, 51)}


def test_json_demands_keep_their_units_and_unknown_lists_are_named():
    traffic = [
        {"from": "A", "to": "B", "value": 2, "unit": "Tbps"},
        {"from": "B", "to": "A", "value": 2, "unit": "Gbps"},
    ]
    reading = read(json.dumps({"links": [EDGE], "traffic": traffic, "circuits": traffic}))
    assert flows(reading) == [("A", "B", 2000), ("B", "A", 2)]
    assert warned(reading, 'Ignored lists: "circuits"')


def test_json_positions_find_a_name_however_its_accent_is_stored():
    document = {"nodes": ["é", "B"], "links": [["é", "B"]], "positions": {"e\u0301": [1, 2]}}
    assert positions(read(json.dumps(document)))["é"] == (1, 2)


def test_gml_on_one_line():
    text = 'Creator "x" graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]'
    assert links(read(text)) == [("1", "2", None)]


def test_sndlib_typed_with_commas_and_no_spaces():
    reading = read(sndlib("A (7.5,50.5)\nB (8.5,51.5)", "L1 (A,B)"))
    assert positions(reading) == {"A": (7.5, 50.5), "B": (8.5, 51.5)}


def test_an_sndlib_file_that_ends_after_its_links_may_be_cut_off():
    text = "?SNDlib native format; type: network\n" + sndlib().partition("DEMANDS")[0]
    assert warned(read(text), "no DEMANDS section")
