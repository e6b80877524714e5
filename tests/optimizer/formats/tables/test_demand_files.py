"""Demand lists and matrices, attached to a network."""

import pytest

from tests.optimizer.formats.helpers import attach, flows, problems, read, requests, sndlib, warned
from tests.optimizer.formats.samples import NET2PLAN, SAMPLES

EXPECTED = [("Bonn", "Kiel", 100), ("Ulm", "Bonn", 2.5)]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("source,target,traffic\nBonn,Kiel,100\nUlm,Bonn,2.5\n", None),
        ("Demand ID;From;To;Demand (Gb/s)\n1;Bonn;Kiel;100\n2;Ulm;Bonn;2,5\n", "Gbit/s"),
        ("Demand,From,To,Bandwidth\nD1,Bonn,Kiel,100\nD2,Ulm,Bonn,2.5\n", None),
        ("src,dst,bandwidth_mbps\nBonn,Kiel,100\nUlm,Bonn,2.5\n", "Mbit/s"),
        ("src,dst,Gbps\nBonn,Kiel,100\nUlm,Bonn,2.5\n", "Gbit/s"),
        ("src,dst,rate\nBonn,Kiel,100GbE\nUlm,Bonn,2500 Mbit/s\n", "Gbit/s"),
        ("src,dst,rate,quantity\nBonn,Kiel,10G,10\nUlm,Bonn,2.5G,1\n", "Gbit/s"),
        ("src,dst,km,traffic\nBonn,Kiel,520,100\nUlm,Bonn,400,2.5\n", None),
        ("src,dst,value,unit\nBonn,Kiel,0.1,Tbps\nUlm,Bonn,2.5,Gbps\n", "Gbit/s"),
        ("Bonn,Kiel,100\nUlm,Bonn,2.5\n", None),
        (",Bonn,Kiel,Ulm\nBonn,0,100,0\nKiel,0,0,0\nUlm,2.5,0,0\n", None),
        ("from\\to;Ulm;Kiel;Bonn\nBonn;;100;-\nKiel;;x;\nUlm;-;;2,5\n", None),
        ("to\\from,Bonn,Kiel,Ulm\nKiel,100,0,0\nBonn,0,0,2.5\nUlm,0,0,0\n", None),
        ("Bonn,Kiel,Ulm\nBonn,0,100,0\nKiel,0,0,0\nUlm,2.5,0,0\n", None),
        (
            "Traffic in Gbit/s\n\n,Bonn,Kiel,Ulm,Total,Remarks\nBonn,0,100,0,100,new\n"
            "Kiel,0,0,0,0,\nUlm,2.5,0,0,2.5,\nTotal,2.5,100,0,102.5,\n",
            "Gbit/s",
        ),
        (",Kiel,Bonn,Ulm\nKiel,0\nBonn,100,0\nUlm,0,2.5,0\n", None),
        (",Kiel,Bonn\nBonn,100,\nUlm,,2.5\n", None),
        (sndlib("Bonn\nKiel\nUlm", "", "D ( Bonn Kiel ) 4 25\nD ( Ulm Bonn ) 1 2.5"), None),
        ("DEMANDS (\nD ( Bonn Kiel ) 1 100\nD ( Ulm Bonn ) 1 2.5\n)", None),
        ('[{"from": "Bonn", "to": "Kiel", "gbps": 100}, ["Ulm", "Bonn", "2.5G"]]', "Gbit/s"),
    ],
)
def test_demands_as_people_save_them(text, unit):
    reading = attach(text)
    assert (flows(reading), reading.traffic.unit) == (EXPECTED, unit)


@pytest.mark.parametrize("column", ["requests", "Wavelengths", "count", "Number of channels"])
def test_a_column_that_counts_needs_no_capacity(column):
    reading = attach(f"from,to,{column}\nBonn,Kiel,3\n", direction="listed")
    assert requests(reading) == {("Bonn", "Kiel"): 3}


def test_rows_without_amounts_are_one_request_each():
    reading = attach("from,to\nBonn,Kiel\nBonn,Kiel\n", direction="listed")
    assert requests(reading) == {("Bonn", "Kiel"): 2}
    assert warned(reading, "each row is one request")


def test_a_triangle_runs_both_ways_and_a_full_matrix_is_not_doubled():
    both = {("Bonn", "Kiel"): 2, ("Kiel", "Bonn"): 2}
    triangle = attach(",Bonn,Kiel\nBonn,0,200\nKiel,,0\n", capacity=100)
    assert requests(triangle) == both
    assert warned(triangle, "1 blank cell")
    assert warned(triangle, "both ways")
    assert requests(attach(",Bonn,Kiel\nBonn,0,200\nKiel,200,0\n", capacity=100)) == both


@pytest.mark.parametrize("names", ["ABC", "123", "XYZ"])
def test_a_matrix_of_lettered_or_numbered_nodes(names):
    a, b, c = names
    network = read(f"from,to\n{a},{b}\n{b},{c}\n").network
    text = f",{a},{b},{c}\n{a},0,1,0\n{b},0,0,2\n{c},3,0,0\n"
    assert flows(attach(text, network)) == [(a, b, 1), (b, c, 2), (c, a, 3)]


def test_demands_that_refer_to_their_files_ids_are_matched_by_name():
    network = read(SAMPLES["CSV"]).network
    assert flows(attach(NET2PLAN, network)) == [("Köln", "Besançon", 150)]


def test_gnpy_services():
    text = """{"path-request": [{"request-id": "1", "source": "trx Bonn", "destination": "trx Ulm",
        "path-constraints": {"te-bandwidth": {"path_bandwidth": 2e11}}}]}"""
    assert flows(attach(text)) == [("Bonn", "Ulm", 2e11)]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("from,to,gbps\nBon,Kiel,1\n", 'demand "Bon→Kiel" names the unknown node "Bon"; did you'),
        (
            "from,to,gbps\nBonn,Kiel,\n",
            'line 2, column 3: the value of demand "Bonn→Kiel" is blank',
        ),
        ("from,to,rate,qty\nBonn,Kiel,10,\n", "line 2, column 4"),
        ("from,to,rate\nBonn,Kiel,100G\nUlm,Kiel,40\n", "has no unit, but others are in Gbit/s"),
        ("from,to,requests\nBonn,Kiel,1.5\n", "must be a whole number"),
        ("from,to,2025,2026\nBonn,Kiel,1,2\n", 'if it is "2025" or "2026", call it "traffic"'),
        ("from,to,Traffic 2025,Traffic 2026\nBonn,Kiel,1,2\n", '"Traffic 2025" or "Traffic 2026"'),
        ("from,to,km\nBonn,Kiel,5\n", "has no demands"),
        ("from,to,gbps\nBonn,Kiel,0\n", "all are zero"),
        (",Bonn,Kiel\nBonn,0,-1\nKiel,1,0\n", "line 2, column 3"),
        (",Bonn,Keil,Ulm\nBonn,0,1,1\nKiel,1,0,1\nUlm,1,1,0\n", 'did you mean "Kiel"?'),
        (",Bonn,Kiel,Kiel\nBonn,0,1,1\nKiel,1,0,0\n", 'the matrix has 2 columns for "Kiel"'),
        (",Bonn,Kiel,Ulm\nBonn,0,1,1\nKiel,1,0,1\nUlm,1", "is it cut off?"),
        (",Bonn,Kiel,Ulm\nBonn,0,1,1\nKiel,0,1\nUlm,1,1,0\n", "line 3: "),
        ("0,1,1\n1,0,1\n1,1,0\n", "unknown node"),
    ],
)
def test_broken_demands_are_refused_with_their_cause(text, problem):
    assert problem in "\n".join(problems(text, attach))
