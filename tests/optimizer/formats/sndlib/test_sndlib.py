import pytest

from tests.optimizer.formats.helpers import flows, links, positions, problems, read, sndlib, warned
from tests.optimizer.formats.samples import NATIVE, XML


@pytest.mark.parametrize(
    "text",
    [
        "links (\nL1 ( A B )\n)\ndemands (\nD ( A B ) 1 5 unlimited\n)\n"
        "nodes (\nA ( 1.5 2 )\nB ( 3 4 )\n)",
        "NODES\n(\n\tA\t(1.5\t2)\n\tB(3 4)\n)\nLINKS(\nL1(A B)0 0 0 0()\n)\nDEMANDS(\nD(A B) 5\n)",
        "NODES ( # sites\nA (1.5, 2) # hub (west\nB (3, 4))\nLINKS ( L1 ( A B ) )\n"
        "DEMANDS (\n// forecast\nD ( A B ) 1 5 UNLIMITED ()\n)",
        "Our network, 2nd draft\n" + sndlib("A ( 1,5 2 )\nB ( 3 4 )", demands="D ( a b ) 1 5,0"),
        "META (\n origin = a smile :)\n)\n"
        + sndlib("A ( 1.5 2 )\nB ( 3 4 )", demands="D ( A B ) 5"),
        sndlib("A ( 1.5 2 )\nB ( 3 4 )", "L1 ( A B ) 0 0 0 0 (\n 40 1\n 80 2\n)", "D ( A B ) 1 5"),
    ],
)
def test_native_files_as_people_type_them(text):
    reading = read(text)
    assert positions(reading) == {"A": (1.5, 2), "B": (3, 4)}
    assert [(link.id, link.a, link.b) for link in reading.network.links] == [("L1", "A", "B")]
    assert flows(reading) == [("A", "B", 5)]


def test_names_may_hold_hashes_commas_and_quoted_spaces():
    text = sndlib('POP#1\n"New York"\nAlbany,NY', 'L1 ( POP#1 "New York" )\nL2 ( POP#1 Albany,NY )')
    assert read(text).network.names == ("POP#1", "New York", "Albany,NY")


def test_one_pass_lists_every_problem_in_the_order_of_the_file():
    text = sndlib(
        "Berlin ( 13.4 52.5 )\nBonn ( 7.1 north )\nKiel ( 10.1 )\nBerlin ( 1 2 )",
        "L1 ( Berlim Bonn )\nL2 ( Kiel )\nL3 ( Kiel Bonn ) -4",
        "D1 ( Bonn Kiel ) 1 inf UNLIMITED\nD2 ( Bonn Ulm ) 1 1e999 UNLIMITED",
    )
    assert problems(text) == [
        'line 3: the latitude or y of node "Bonn", "north", is not a finite number',
        'line 4: "Kiel ( 10.1 )" is not a node, such as: Berlin ( 13.4 52.5 )',
        'line 5: node "Berlin" is already listed, at line 2',
        'line 8: link "L1" names the unknown node "Berlim"; did you mean "Berlin"?',
        'line 9: "L2 ( Kiel )" is not a link, such as: L1 ( Berlin Bonn ) 0 0 0 0 ( )',
        'line 10: the length of link "L3", "-4", is negative',
        'line 13: the value of demand "D1", "inf", is not a number',
        'line 14: demand "D2" names the unknown node "Ulm"',
        'line 14: the value of demand "D2", "1e999", is not a finite number',
    ]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (NATIVE[: NATIVE.index("  L2")], 'line 11: the LINKS section has no closing ")"; is the'),
        ("NODES (\nA\nB\nLINKS (\nL ( A B )\n)", 'line 1: the NODES section has no closing ")"'),
        (NATIVE.replace("DEMANDS", "DEMNADS"), 'did you mean "DEMANDS"?'),
        (sndlib() + "L2 ( B A )", 'line 11: "L2 ( B A )" stands outside any section'),
        (sndlib(links="L1 ( A B ) L2 ( B A )"), "is not a link"),
        (sndlib(links="L1 ( A B ) ( 40 1\nL2 ( B A )"), 'line 6: "L1 ( A B ) ( 40 1" is not'),
        (sndlib(nodes="A B"), '"A B" is not a node'),
        (sndlib(nodes=""), "lists no nodes"),
        (sndlib(demands="D ( A B ) 1 UNLIMITED"), '"UNLIMITED", is not a number'),
        (sndlib(demands="D ( A B ) 1 1 200 UNLIMITED"), "is not a demand"),
        (sndlib(demands="D ( A B ) -1 -5 UNLIMITED"), "is negative"),
        (sndlib(links="", demands="D ( A B ) 1 5"), "attach this file as the demands"),
        ("?SNDlib native format; type: network; version: 1.0\n", "empty or cut off"),
        ("?SNDlib native format; type: model; version: 1.0\n", "SNDlib model file"),
        ("LINK_MODEL = BIDIRECTED\n", "SNDlib model file"),
        ("LINK-CONFIGURATIONS (\n L1 ( 63 1 )\n)", "SNDlib solution file"),
        ('<solution xmlns="http://sndlib.zib.de/solution"/>', "Upload the network file"),
        (XML.replace('<link id="L2">', "<lnk>").replace("240</length></link>", "1</length></lnk>"),
         'line 11: the element "lnk" is unknown; did you mean "link"?'),
        (XML.replace("<demandValue>75</demandValue>", ""), 'demand "D1" is blank'),
        (XML.replace("<y>50.94</y>", ""), "only one of its two coordinates"),
        (XML.replace("<length>240", "<target>Köln</target><length>240"), "a second <target>"),
        (XML.replace('id="Köln"', 'id="R&D"'), "line 5: the XML is broken"),
        (XML[:400], "cut off"),
    ],
)  # fmt: skip
def test_a_broken_file_is_refused_with_its_cause(text, problem):
    assert problem in "\n".join(problems(text))


@pytest.mark.parametrize("text", [NATIVE, XML])
def test_the_routing_unit_counts_and_admissible_paths_are_named(text):
    reading = read(text)
    assert flows(reading) == [("Köln", "Besançon", 150)]
    assert warned(reading, "admissible paths")


def test_link_costs_are_never_taken_for_lengths():
    assert links(read(sndlib(links="L1 ( A B ) 1 2 3 4 ( 5 6 )"))) == [("A", "B", None)]


def test_xml_that_says_pixel_is_not_read_as_degrees():
    assert read(XML.replace("geographical", "pixel")).network.coordinates == "plane"


def test_xml_tags_are_read_in_any_case():
    shouted = XML.replace("link", "LINK").replace("demandValue", "DemandValue")
    assert read("<!-- ours -->\n" + shouted).network == read(XML).network
