"""What a column is taken for, from its header or from what it holds."""

import pytest

from tests.optimizer.formats.helpers import (
    attach,
    flows,
    links,
    positions,
    problems,
    read,
    warned,
    workbook,
)

EXPECTED = [("Bonn", "Kiel", 520.5), ("Kiel", "Ulm", 120)]
ROWS = "Bonn,Kiel,520.5\nKiel,Ulm,120\n"


@pytest.mark.parametrize(
    "header",
    [
        "Loc A,Loc Z,km",
        "Source NE,Sink NE,OTDR length (km)",
        "Near End,Far End,km",
        "Shelter A,Shelter B,km",
        "Site (A),Site (Z),km",
        "Node i,Node j,weight (km)",
        "Originating Site,Terminating Site,Actual fiber km",
        "AEnd,ZEnd,LengthKM",
        "FROMNODE,TONODE,DISTANCEKM",
        "Startknoten,Endknoten,Faserlänge (km)",
        "De,À,Longueur (km)",
        "Source,To,km",
    ],
)
def test_ends_are_two_headers_that_differ_in_a_pair_of_opposites(header):
    reading = read(f"{header}\n{ROWS}")
    assert (links(reading), reading.warnings) == (EXPECTED, ())


@pytest.mark.parametrize(
    "others", ["S.No,Ring", "Source,Status", "Data source,To do", "Start,End", "Port A,Port B"]
)
def test_columns_that_only_sound_like_ends_are_passed_over(others):
    text = f"{others},From,To,km\n1,2,Bonn,Kiel,520.5\n3,4,Kiel,Ulm,120\n"
    assert links(read(text)) == EXPECTED


def test_a_name_is_never_paired_with_an_id():
    text = "A name,A id,Z id,Z name,km\nBonn,1,2,Kiel,520.5\nKiel,2,3,Ulm,120\n"
    assert links(read(text)) == EXPECTED


@pytest.mark.parametrize(
    "header", ["起点,终点,距离(km)", "Node,Neighbour,km", "Plan\nSite,Site,km"]
)
def test_ends_under_unknown_words_show_in_the_names_they_share(header):
    reading = read(f"{header}\n{ROWS}")
    assert links(reading) == EXPECTED
    assert warned(reading, "hold the same names")


@pytest.mark.parametrize("unit", ["Length [1000 km]", "Length (x100 km)", "Length in thousand km"])
def test_a_unit_with_a_factor_is_not_read_as_the_plain_unit(unit):
    assert "give them in plain km" in problems(f"from,to,{unit}\n{ROWS}")[0]


@pytest.mark.parametrize("column", ["Amplifier spacing (km)", "Slack (km)", "Delay (ms)"])
def test_other_measures_are_no_lengths(column):
    assert links(read(f"from,to,{column}\nA,B,80\n")) == [("A", "B", None)]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,Mileage\nA,B,100\n",
        "All lengths are miles\nfrom,to,length\nA,B,100\n",
        "from,to,capacity,capacity unit,length,length unit\nA,B,400,Gbps,100,mi\n",
        "Last mile\nfrom,to,length\nA,B,160.9344\n",
        "from,to,Length 2010 km\nA,B,160.9344\n",
        "from,to,Mileage (km)\nA,B,160.9344\n",
        "from,to,km,capacity,unit\nA,B,160.9344,400,Gbps\n",
    ],
)
def test_a_length_takes_its_own_unit(text):
    assert links(read(text)) == [("A", "B", 160.9344)]


@pytest.mark.parametrize(
    "nodes",
    [
        "Site,LATITUDE_DD,LONGITUDE_DD\nBonn,50.75,-7.5\nKiel,54.5,-10\n",
        "Site,Lat (N),Long (W)\nBonn,50.75,7.5\nKiel,54.5,10\n",
        "Site,Latitude N,Longitude W\nBonn,50.75,-7.5\nKiel,54.5,-10\n",
        "Site,Y (lat),X (lon)\nBonn,50.75,-7.5\nKiel,54.5,-10\n",
        "Ort;Breite;Länge\nBonn;50,75;-7,5\nKiel;54,5;-10\n",
        "Site,Lat,Lon\nBonn,50 45 00 N,7 30 00 W\nKiel,54:30:00,-10:00:00\n",
        'Name,Coordinates\nBonn,"50.75, -7.5"\nKiel,54.5 -10\n',
        'Name,Lon/Lat\nBonn,"-7.5,50.75"\nKiel,"(-10, 54.5)"\n',
        "WKT,name\nPOINT (-7.5 50.75),Bonn\nPoint Z (-10 54.5 0),Kiel\n",
        "No,Region,Hut,Lat,Lon\n1,W,Bonn,50.75,-7.5\n2,N,Kiel,54.5,-10\n",
        "ID,Name,City,Lat,Lon\n1,BN1,Bonn,50.75,-7.5\n2,KI1,Kiel,54.5,-10\n",
        "Site,Feed A,Feed B,Lat,Lon\nBonn,x,y,50.75,-7.5\nKiel,x,y,54.5,-10\n",
    ],
)
def test_coordinates_and_names_are_found_in_a_node_list(nodes):
    reading = read("from,to\nBonn,Kiel\n", nodes)
    assert positions(reading) == {"Bonn": (-7.5, 50.75), "Kiel": (-10, 54.5)}
    assert reading.network.coordinates == "geographic"


def test_a_node_list_whose_coordinates_are_not_found_says_so():
    reading = read("from,to\nA,B\n", "Site,Hoch,Rechts\nA,1,2\nB,3,4\n")
    assert warned(reading, '"Hoch", "Rechts". Coordinates go in')
    assert "is not two coordinates" in problems("from,to\nA,B\n", nodes="Site,GPS\nA,1\nB,2\n")[0]


@pytest.mark.parametrize(
    ("columns", "cells", "total", "unit"),
    [
        ("Peak traffic (Gbps)", "40", 40, "Gbit/s"),
        ("Forecast 2030 (Gbps)", "40", 40, "Gbit/s"),
        ("Traffic 2030", "40", 40, None),
        ("Traffic (x10 Gbps)", "4", 4, "x10 Gbps"),
        ("10G,100GE,# of 400G", "4,2,", 240, "Gbit/s"),
        ("Service type,Qty", "10GE,4", 40, "Gbit/s"),
        ("Rate (Gbps),Circuits", "10,4", 40, "Gbit/s"),
        ("Number of 100G waves", "4", 4, "requests"),
        ("Number of demands", "4", 4, "requests"),
        ("Request,Wavelength,Gbps", "7,1550,40", 40, "Gbit/s"),
    ],
)
def test_the_amount_of_a_demand(columns, cells, total, unit):
    reading = attach(f"from,to,{columns}\nBonn,Kiel,{cells}\n")
    assert (sum(value for *_, value in flows(reading)), reading.traffic.unit) == (total, unit)


def test_a_sheet_called_requests_may_list_them_by_bandwidth():
    content = workbook(Requests=[["From", "To", "Bandwidth"], ["Bonn", "Kiel", 100]])
    assert {demand.count for demand in attach(content).demands} == {1}


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("Wavelengths per pair", "requests"),
        ("Sum of Gbps", "Gbit/s"),
        ("Traffic for a reach of 1500 km at 100 Gbps", None),
    ],
)
def test_a_matrix_takes_its_unit_from_its_title(title, unit):
    reading = attach(f"{title}\n,Bonn,Kiel\nBonn,*,3\nKiel,0,*\n")
    assert (flows(reading), reading.traffic.unit) == ([("Bonn", "Kiel", 3)], unit)


@pytest.mark.parametrize("title", ["Latency", "Cost", "Loss (dB)", "Distances"])
def test_a_matrix_of_something_else_is_no_traffic(title):
    assert "not one of traffic" in problems(f"{title}\n,Bonn,Kiel\nBonn,0,3\nKiel,3,0\n", attach)[0]
