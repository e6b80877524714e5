"""Files that leave out labels, headers or the names of nodes."""

import pytest

from tests.optimizer.formats.helpers import (
    attach,
    flows,
    positions,
    problems,
    read,
    warned,
    workbook,
)

SQUARE = [[0, 1, 0, 0], [0, 0, 2, 0], [0, 0, 0, 0], [3, 0, 0, 0]]
TRIANGLE = "from,to,km\nBonn,Kiel,530\nKiel,Ulm,800\nUlm,Bonn,400\n"


def ring(a, b, c, d):
    return read(f"from,to\n{c},{a}\n{a},{b}\n{b},{d}\n").network


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("names", ["1234", "0123", ("N1", "N2", "N3", "N4")])
@pytest.mark.parametrize(
    "content",
    [
        lines(SQUARE),
        lines(SQUARE, ";").replace("\n", ";\n"),
        "4\n" + lines(SQUARE, "\t"),
        "# Gbit/s\n" + lines(SQUARE, ","),
        workbook(Sheet1=[[None, *row] for row in SQUARE]),
    ],
    ids=["spaces", "trailing", "count", "comment", "workbook"],
)
def test_a_bare_matrix_follows_the_nodes_numbers(names, content):
    a, b, c, d = names
    assert flows(attach(content, ring(*names))) == [(a, b, 1), (b, c, 2), (d, a, 3)]


def test_a_bare_matrix_must_fit_and_its_errors_keep_their_place():
    assert "are not numbered" in problems(lines(SQUARE), attach, network=ring(*"ABCD"))[0]
    three = read("from,to\n1,2\n2,3\n").network
    assert "nodes are 3" in problems(lines(SQUARE), attach, network=three)[0]
    negative = lines(SQUARE).replace("2", "-2")
    assert "line 2, column 3" in problems(negative, attach, network=ring(*"1234"))[0]


def test_three_listed_demands_are_no_matrix():
    network = read("from,to\n1,2\n2,3\n").network
    assert flows(attach("1,2,5\n2,3,6\n1,3,7\n", network))[0] == ("1", "2", 5)


def net2plan(*names):
    nodes = "".join(f'<node id="{7 + i}" name="{name}"/>' for i, name in enumerate(names))
    demand = '<demand ingressNodeId="7" egressNodeId="9" offeredTraffic="5"/>'
    return f"<network>{nodes}<layer>{demand}</layer></network>"


@pytest.mark.parametrize(
    "text",
    [
        net2plan("Node 0", "Node 1", "Node 2"),
        net2plan("Node-1", "Node-2", "Node-3"),
        net2plan("", "", ""),
        '<network><demandSet><demandEntry ingressNodeId="0" egressNodeId="2" '
        'offeredTrafficInErlangs="5"/></demandSet></network>',
        ",Node 0,Node 1,Node 2\nNode 0,0,0,5\nNode 1,0,0,0\nNode 2,0,0,0\n",
    ],
)
def test_placeholder_names_go_by_position(text):
    reading = attach(text)
    assert flows(reading) == [("Bonn", "Ulm", 5)]
    assert warned(reading, "by position")


def test_placeholders_need_as_many_nodes_and_yield_to_real_names():
    assert "has 3 nodes" in problems(net2plan(*(f"Node {i}" for i in range(4))), attach)[0]
    network = read("from,to\nNode 0,Node 1\nNode 1,Node 2\n").network
    text = net2plan("Node 2", "Node 1", "Node 0")
    assert flows(attach(text, network)) == [("Node 2", "Node 0", 5)]


@pytest.mark.parametrize(
    "row", ["{name},{x},{y}", "{name} {y} {x}", "{i};{name};{x};{y}", "{name}\t{x}\t{y}\t{i}"]
)
def test_a_node_list_needs_no_header(row):
    places = {"Bonn": (7.1, 50.73), "Kiel": (10.12, 54.32), "Ulm": (9.99, 48.4)}
    rows = (row.format(i=i, name=n, x=x, y=y) for i, (n, (x, y)) in enumerate(places.items()))
    reading = read(TRIANGLE, "\n".join(rows))
    assert (positions(reading), reading.network.coordinates) == (places, "geographic")


def test_bare_coordinates_are_no_degrees_without_evidence():
    reading = read("from,to\nReno,Yuma\n", "Reno,39.5,-119.8\nYuma,32.7,-114.6\n")
    assert (reading.network.coordinates, positions(reading)["Reno"]) == ("plane", (-119.8, 39.5))


def test_a_node_list_of_names_alone():
    assert read(TRIANGLE, "Ulm\nKiel\nBonn\nJena\n").network.names == (
        "Ulm",
        "Kiel",
        "Bonn",
        "Jena",
    )


def test_a_broken_first_coordinate_does_not_hide_the_others():
    nodes = "Bonn,n/a,50.73\nKiel,10.12,54.32\nUlm,9.99,48.4\n"
    assert "line 1, column 2" in problems(TRIANGLE, nodes=nodes)[0]
