"""What only looks like a node, a link, a table of demands or a blank cell."""

import json
import re

import pytest

from optimizer import catalogue
from optimizer.formats import write_sndlib
from optimizer.network import Link, Network, Node
from tests.optimizer.formats.helpers import (
    attach,
    flows,
    links,
    problems,
    read,
    requests,
    sndlib,
    warned,
    workbook,
    zipped,
)
from tests.optimizer.formats.samples import GNPY

ROWS = [["Source", "Target", "km"], ["Bonn", "Kiel", 5], ["Kiel", "Ulm", 6]]
LINKS = [("Bonn", "Kiel", 5), ("Kiel", "Ulm", 6)]


@pytest.mark.parametrize(
    ("lines", "count"),
    [("AB BA BC CB CA", 3), ("AB BA AB BA BC CB", 3), ("AB BA BC CD DA", 5)],
)
def test_opposite_lines_merge_where_most_pairs_have_them(lines, count):
    listed = [{"id": i, "a": a, "b": b} for i, (a, b) in enumerate(lines.split())]
    table = "id,from,to\n" + "".join("{id},{a},{b}\n".format(**line) for line in listed)
    assert len(links(read(table))) == len(links(read(json.dumps({"links": listed})))) == count


@pytest.mark.parametrize(
    "text",
    [
        "from,to\nR1:eth0,R2:eth0\nR2:eth1,R3:eth0\n",
        '{"switches": {"s": {"ports": [1]}}, "links": [["p1", "p2"], ["p3", "p4"]]}',
        '{"devices": [{"id": "a"}], "links": [["a/1", "b/1"]]}',
        '{"devices": {"a": {}, "b": {}, "c": {}}, "links": [["a/1", "b/1"], ["b/1", "c/1"]]}',
    ],
)
def test_ports_are_not_nodes(text):
    assert "seem to be ports" in problems(text)[0]


def test_anycast_demands_go_with_their_virtual_node():
    reading = read("""<network><node id="1" name="A"/><node id="2" name="B"/>
      <node id="3" name="any"><tag value="TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node>
      <layer><link originNodeId="1" destinationNodeId="2" lengthInKm="9"/>
      <link originNodeId="3" destinationNodeId="2" lengthInKm="1"/>
      <demand ingressNodeId="3" egressNodeId="2" offeredTraffic="1"/></layer></network>""")
    assert (links(reading), flows(reading)) == ([("A", "B", 9)], [])
    assert warned(reading, "1 anycast demand")


@pytest.mark.parametrize(
    ("name", "aside"),
    [
        ("Traffic totals", [["From", "To", "Traffic"], ["North", "South", 900]]),
        ("Fibre totals", [["From", "To"], [2027, 2030], [2030, 2033]]),
        ("Growth", [[None, 2027, 2030], [2027, 1.5, 2.5], [2030, 3.5, 4.5]]),
        ("Eqpt", [["Node A", "Node Z", "amp gain"], ["Kiel", "Bonn", 17]]),
        ("Site summary", [["Site", "Racks"], ["Small", 2], ["Large", 9]]),
    ],
)
def test_a_side_sheet_is_left_out(name, aside):
    reading = read(workbook(**{name: aside, "Links": ROWS}))
    assert (links(reading), flows(reading)) == (LINKS, [])
    assert warned(reading, "Ignored")


def test_totals_below_the_demands_do_not_hide_them():
    header = ["From", "To", "Traffic"]
    rows = [header, ["Bonn", "Ulm", 9], [], ["Source", "Target", "Gbps"], ["North", "South", 9]]
    assert flows(read(workbook(Links=ROWS, Demands=rows))) == [("Bonn", "Ulm", 9)]


def test_a_sheet_of_demands_with_wrong_names_is_still_refused():
    content = workbook(Links=ROWS, Demands=[["From", "To", "Traffic"], ["BN", "KI", 9]])
    assert 'unknown node "BN"' in problems(content)[0]


@pytest.mark.parametrize("header", [[None, "Target", "km"], ["Source", None, "km"]])
def test_a_blank_header_above_one_end(header):
    content = workbook(Eqpt=[["Node A", "Node Z"], ["Bonn", "Kiel"]], Links=[header, *ROWS[1:]])
    assert links(read(content)) == LINKS


def test_no_sheet_stands_in_for_unreadable_links():
    content = workbook(Links=[["?", "?"], ["Bonn", "Kiel"]], Eqpt=[ROWS[0][:2], ["Bonn", "Ulm"]])
    assert problems(content)[0].startswith('sheet "Links", row 1')


@pytest.mark.parametrize(
    ("sheets", "place"),
    [
        ({"Links": [*ROWS, ["Ulm", "Bonn", "#DIV/0!"]]}, "cell C4"),
        ({"Links": [*ROWS, ["Ulm", "Bonn", "=C2+C3"]]}, "cell C4"),
        ({"Links": [*ROWS, ["#REF!"] * 3]}, "row 4"),
        ({"Links": ROWS, "M": [[None, "Bonn", "Ulm"], ["Bonn", 0, "#N/A"], ["Ulm", 1, 0]]}, "C2"),
    ],
)
def test_a_failed_formula_is_no_blank(sheets, place):
    assert any(place in p and "mend the formula" in p for p in problems(workbook(**sheets)))


def test_failed_formulas_outside_the_data_do_no_harm():
    rows = [[*ROWS[0], "Cost"], [*ROWS[1], "#REF!"], ROWS[2], [None, None, "=SUM(C2:C3)"]]
    assert links(read(workbook(Links=rows, Notes=[["#REF!"]]))) == LINKS


def test_a_failed_formula_in_opendocument():
    cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    error = cell.format(' office:string-value="" calcext:value-type="error"', "Err:502")
    rows = ["".join(cell.format("", text) for text in row) for row in (*ROWS, ["Ulm", "Bonn"])]
    rows[-1] += error
    spaces = " ".join(f'xmlns:{n}="urn:{n}"' for n in ("office", "table", "text", "calcext"))
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    content = zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<office:document-content {spaces}><table:table table:name="Links">'
            f"{body}</table:table></office:document-content>",
        }
    )
    assert 'cell C4: the length of link "Ulm–Bonn", "Err:502"' in problems(content)[0]


def services(source, target):
    bandwidth = {"te-bandwidth": {"path_bandwidth": 2e11}}
    request = {"source": source, "destination": target, "path-constraints": bandwidth}
    return {"path-request": [request]}


@pytest.mark.parametrize(
    "wrap",
    [
        lambda t, s: {"gnpy-api:topology": t, "gnpy-api:service": s},
        lambda t, s: {"gnpy-api:request": {"topology": t, "service": s}},
        lambda t, s: {
            "gnpy-api:api": {
                "gnpy-network-topology:topology": t,
                "gnpy-path-computation:services": s,
            }
        },
    ],
)
def test_gnpys_api_wraps_a_network_and_its_services(wrap):
    topology = json.loads(GNPY.replace('"Roadm"', '"gnpy-network-topology:Roadm"'))
    text = json.dumps(wrap(topology, services("trx Köln", "trx Zürich")))
    reading = read(text, capacity="100G")
    assert reading.network == read(GNPY).network
    assert requests(reading) == {("Köln", "Zürich"): 2, ("Zürich", "Köln"): 2}
    assert attach(text, reading.network, capacity=100).demands == reading.demands


def test_a_service_finds_its_site_by_the_transceivers_name():
    assert flows(attach(json.dumps(services("trx_Bonn", "trx_Ulm")))) == [("Bonn", "Ulm", 2e11)]


def test_gnpys_service_sheet_runs_both_ways_on_its_own_and_in_an_export():
    text = (
        "route id,Source,Destination,TRX type,path bandwidth\n0,Bonn,Ulm,T,200\n1,Ulm,Bonn,T,100\n"
    )
    reading = attach(text, capacity="100G")
    assert requests(reading) == {("Bonn", "Ulm"): 3, ("Ulm", "Bonn"): 3}
    assert read(write_sndlib(reading.network, reading.traffic)).traffic == reading.traffic


def test_sndlibs_empty_lists_after_a_node():
    assert read(sndlib("A ( 13.4 52.5 ) () ()\nB ( 7.1 50.7 ) ( )")).network.has_lengths


def test_exported_ids_are_those_that_sndlib_allows():
    names = ("St. Louis", "St_Louis", "_a", "-", "東京", "at1.at")
    network = Network(tuple(map(Node, names)), (Link(".1", *names[:2]),))
    content = write_sndlib(network, xml=True)
    ids = re.findall(r' id="(.*?)"', content.decode())
    assert len({i for i in ids if re.fullmatch(r"[a-zA-Z0-9][-a-zA-Z0-9_]*", i)}) == 7
    assert read(content).network == network


@pytest.mark.parametrize("key", ["ta1", "ta2", "zib54"])
def test_the_catalogue_says_where_traffic_is_missing(key):
    entry = catalogue.get(key)
    assert "only the last value" in entry.description
    assert warned(entry.read(), "only the last value")
