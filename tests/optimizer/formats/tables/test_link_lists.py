"""Link and node lists as planners keep them in CSV."""

import pytest

from tests.optimizer.formats.helpers import links, positions, problems, read, warned

EXPECTED = [("Bonn", "Kiel", 520.5), ("Kiel", "Ulm", 1200)]


@pytest.mark.parametrize(
    "header",
    [
        "source,target,km",
        "FROM,TO,LENGTH",
        "Node A,Node Z,Distance (km)",
        "A-End,B-End,Fibre length [km]",
        "Site 1,Site 2,Route km",
        "src_node,dst_node,length_km",
        "startNode,endNode,lengthInKm",
        "nodeA,nodeB,dist",
        "Origin city,Destination city,Trasse (km)",
        "Von,Nach,Länge in km",
        "Origen,Destino,Longitud (km)",
        "Départ,Arrivée,Longueur",
        "u,v,Span length (kilometres)",
        "A site name,Z site name,Length/km",
        "Source ID,Target ID,Distance km",
        "# source,target,km",
    ],
)
def test_the_usual_column_names(header):
    assert links(read(f"{header}\nBonn,Kiel,520.5\nKiel,Ulm,1200\n")) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "from;to;km\nBonn;Kiel;520,5\nKiel;Ulm;1.200\n",
        "from;to;km\nBonn;Kiel;520,50\nKiel;Ulm;1\u202f200,00\n",
        "from;to;km\nBonn;Kiel;520.5\nKiel;Ulm;1'200\n",
        'from,to,km\n"Bonn" , "Kiel" ,520.5\nKiel,Ulm,"1,200"\n',
        "from\tto\tkm\nBonn\tKiel\t5.205E+2\nKiel\tUlm\t1200\n",
        "from   to    km\nBonn   Kiel  520.5\nKiel   Ulm   1200\n",
        "| from | to | km |\n|---|---|--:|\n| Bonn | Kiel | 520.5 |\n| Kiel | Ulm | 1200 |\n",
        "sep=;\nfrom;to;km\nBonn;Kiel;520,5\nKiel;Ulm;1200\n",
        "Backbone, north, 2025\nDraft, v2\n\nfrom;to;km\nBonn;Kiel;520,5\n;;\nKiel;Ulm;1200\n",
        '# from,to,miles\n# a 19" rack,"x\nfrom,to,km\nBonn,Kiel,520.5\n# spare\nKiel,Ulm,1200\n',
        ",,,\n,km,to,from\n,520.5,Kiel,Bonn\n,1200,Ulm,Kiel\n",
        ",from,to,km\n0,Bonn,Kiel,520.5\n1,Kiel,Ulm,1200\n",
        "#,from,to,km\n1,Bonn,Kiel,520.5\n2,Kiel,Ulm,1200\n",
        "from,to,km\nBonn,Kiel,520.5\nfrom,to,km\nKiel,Ulm,1200\n",
        "from,to,km\nBonn,Kiel,520.5\nKiel,Ulm,1200\nTotal,,1720.5\n\nExported on Monday\n",
        "from,to,km\nBonn,Kiel,520.5 km\nKiel,Ulm,1200000m\n",
        "from,to,length,unit\nBonn,Kiel,520500,m\nKiel,Ulm,1200,km\n",
        "from,to,length\n,,[m]\nBonn,Kiel,520500\nKiel,Ulm,1200000\n",
        "Lengths in metres\nfrom,to,length\nBonn,Kiel,520500\nKiel,Ulm,1200000\n",
        "from,to,Loss (dB/km),Cost per km,Max reach (km),km\n"
        "Bonn,Kiel,0.2,9,1500,520.5\nKiel,Ulm,0.2,9,1500,1200\n",
        "from,to,km,Capacity (Gbps),Wavelengths\nBonn,Kiel,520.5,400,96\nKiel,Ulm,1200,400,96\n",
        "Bonn,Kiel,520.5\nKiel,Ulm,1200\n",
        "3\n2\nBonn Kiel 520.5\nKiel Ulm 1200\n",
    ],
)
def test_lists_as_people_save_them(text):
    reading = read(text)
    assert links(reading) == EXPECTED
    assert (reading.network.names, reading.demands) == (("Bonn", "Kiel", "Ulm"), ())


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("A,B\nB,C\nC,A\n", ["AB", "BC", "CA"]),
        ("A,B,5\nB,C,5\n", ["AB", "BC"]),
        ("a,b,km\nA,B,5\nB,C,5\n", ["AB", "BC"]),
        ("from,to\nC,A\n\nA,B\nB,C\n", ["CA", "AB", "BC"]),
        ("from,to\nA,X\n\nX,Y\nY,Z\n", ["AX", "XY", "YZ"]),
        ("from,to\nC,D\n\nHut A,Hut B\nE,C\n", ["CD", "Hut AHut B", "EC"]),
        ("1,2,3\n2,3,4\n3,1,5\n", ["12", "23", "31"]),
        ("Site A,Site B,5\nSite B,C,5\n", ["Site ASite B", "Site BC"]),
        ("from,to\nC,Site A\n\nSite A,Site B\nD,C\n", ["CSite A", "Site ASite B", "DC"]),
    ],
)
def test_nodes_with_the_names_of_columns_lose_no_link(text, ends):
    assert [a + b for a, b, _ in links(read(text))] == ends


def test_names_keep_commas_quotes_and_leading_zeros():
    text = 'from,to\n"Málaga, ""Sur""",007\n<script>,=SUM(A1)\nTotal,NA\n'
    assert read(text).network.names == (
        'Málaga, "Sur"',
        "007",
        "<script>",
        "=SUM(A1)",
        "Total",
        "NA",
    )


def test_miles_become_km():
    assert links(read("from,to,Distance (miles)\nA,B,100\n")) == [("A", "B", 160.9344)]
    assert links(read("from,to,length\nA,B,100\n", length_unit="mi")) == [("A", "B", 160.9344)]


def test_a_length_without_a_unit_is_km_with_a_warning():
    assert warned(read("from,to,length\nA,B,100\n"), "read as km")


def test_cells_under_no_header_are_reported():
    assert warned(read("from,to,km,\nA,B,1,\nB,C,120,5\n"), "Ignored columns: column 4")


def test_a_length_no_cable_has_shows_the_decimal_mark():
    assert [km for *_, km in links(read("from;to;km\nA;B;120,500\nB;C;1,250\n"))] == [120.5, 1.25]


def test_a_blank_length_gets_no_default():
    reading = read("from,to,km\nA,B,\nB,C,5\n")
    assert links(reading) == [("A", "B", None), ("B", "C", 5)]
    assert warned(reading, "blank at line 2, column 3")


@pytest.mark.parametrize("column", ["weight", "cost", "Length (furlongs)"])
def test_an_unusual_column_is_a_length_only_when_named(column):
    text = f"from,to,{column}\nA,B,5\n"
    assert links(read(text)) == [("A", "B", None)]
    assert warned(read(text), "set length column")
    assert links(read(text, length_column=column.upper())) == [("A", "B", 5)]


@pytest.mark.parametrize(
    ("text", "problem", "option", "km"),
    [
        ("from;to;km\nA;B;1.234\n", "could be 1.234 or 1234", {"decimal": "comma"}, 1234),
        ("from;to;km\nA;B;1,234\n", "could be 1.234 or 1234", {"decimal": "comma"}, 1.234),
        ('from,to,km\nA,B,"1,234"\n', 'set decimal to "point"', {"decimal": "point"}, 1234),
        ("from\tto\tkm\nA\tB\t1.234\nB\tC\t760\n", "could be", {"decimal": "point"}, 1.234),
        ("from,to,length\nA,B,80000\n", "too long for km", {"length_unit": "m"}, 80),
        ("from,to,length\nA,B,80\nB,C,5 mi\n", "others are in mi", {"length_unit": "km"}, 80),
        ("from,to,Air km,Fibre km\nA,B,5,7\n", '"Air km" or', {"length_column": "Fibre km"}, 7),
    ],
)
def test_what_is_ambiguous_is_refused_until_an_option_settles_it(text, problem, option, km):
    assert problem in problems(text)[0]
    assert links(read(text, **option))[0] == ("A", "B", km)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("from,to,km\nA,B,120,5\n", 'line 2: "A, B, 120, 5" has more cells'),
        ("from,to,km\nAlbany, NY,Boston,5\n", "put quotation marks around"),
        ('from,to,km,note\nA,B,5,"leased\nB,C,6,own\n', "line 2: "),
        ("from,to,km\nA,B,5\nB,Col", "is it cut off?"),
        ("from,to,km\nA,B,5\nB\n", "lacks a node at one end"),
        ("from,to,km\nA,B,5\n,C,6\n", "line 3: "),
        (
            "from,to,km\nA,B,12.05.2024\n",
            'line 2, column 3: the length of link "A–B", "12.05.2024"',
        ),
        ("from,to,km\nA,B,5 kg\n", "is not a number"),
        ("from,to,km\nA,B,1_0\n", "is not a number"),
        ("from,to,km\nA,B,1 2\n", "is not a number"),
        ("from,to,km\nA,B,−5\n", "is negative"),
        ("from,to,length,unit\nA,B,5,yd\n", 'the unit "yd" is unknown'),
        ("Bonn,Kiel,5\nfrom,to,km\nKiel,Ulm,6\n", "looks like data, but is above the header"),
        ("from,to,km\n", "empty or cut off"),
        ("alpha,beta,gamma\nA,B,5\n", 'line 1: "alpha, beta, gamma" is no known header'),
        ("from,to,traffic\nA,B,5\n", "attach this file as the demands"),
        ("node,lon,lat\nA,1.5,2\n", "it is a node list"),
        ("km,A,B\nA,0,5\nB,5,0\n", "distance matrix"),
        (" \n", "the file is empty"),
    ],
)
def test_a_broken_list_is_refused_with_its_cause(text, problem):
    assert problem in "\n".join(problems(text))


@pytest.mark.parametrize(
    "nodes",
    [
        "Site,Lat,Lng\nBonn,50.75,-7.5\nKiel,54.5,10.125\n",
        "Standort;Breitengrad;Längengrad\nBonn;50,750;-7,500\nKiel;54,500;10,125\n",
        "City,Country,Latitude (°),Longitude (°)\nBonn,DE,50.75° N,7.5 W\nKiel,DE,54.5,10.125\n",
        "name\tlat\tlon\nBonn\t50°45'00\"N\t7°30'W\nKiel\tN 54°30′\t10°7'30''E\n",
        "id,name,lon,lat\n1,Bonn,-7.5,50.75\n2,Kiel,10.125,54.5\n",
        "CLLI,City,lon,lat\nBONNDE01,Bonn,-7.5,50.75\nKIELDE01,Kiel,10.125,54.5\n",
        "Office,lon,lat\nBonn,-7.5,50.75\nKiel,10.125,54.5\nTotal,2.625,105.25\n",
    ],
)
def test_node_lists_as_people_save_them(nodes):
    reading = read("from,to\nBonn,Kiel\n", nodes)
    assert positions(reading) == {"Bonn": (-7.5, 50.75), "Kiel": (10.125, 54.5)}


def test_links_may_refer_to_nodes_by_id():
    nodes = "id,name,lon,lat\n1,Bonn,7.1,50.7\n2,Kiel,10.1,54.3\n"
    assert links(read(f"{nodes}\nfrom,to\n2,1\n"))[0][:2] == ("Kiel", "Bonn")


def test_a_separate_node_list_renames_no_node():
    reading = read("from,to\n2,1\n", "id,name,lon,lat\n1,Bonn,7.1,50.7\n2,Kiel,10.1,54.3\n")
    assert positions(reading) == {"1": (7.1, 50.7), "2": (10.1, 54.3)}


def test_a_name_that_two_nodes_share_finds_neither():
    nodes = "id,name,x,y\n1,Halle,1,1\n2,Halle,2,2\n3,Ulm,3,3\n"
    assert 'unknown node "Halle"' in problems("from,to\nUlm,Halle\n", nodes=nodes)[0]


def test_a_link_list_may_carry_the_coordinates_of_its_ends():
    text = "from,from_lat,from_lon,to,to_lat,to_lon\nA,50.5,7,B,51,8\nB,51,8,C,52,9\n"
    assert positions(read(text)) == {"A": (7, 50.5), "B": (8, 51), "C": (9, 52)}
