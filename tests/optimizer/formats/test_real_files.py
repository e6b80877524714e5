"""Public files, which are not part of the project."""

import pytest

from optimizer import catalogue
from tests.optimizer.formats.helpers import attach, links, problems, read, warned
from tests.shared_data import shared_file

# Nodes, links and listed demands as SNDlib publishes them, with opposite links counted once.
SNDLIB = {
    "abilene": (12, 15, 132), "atlanta": (15, 22, 210), "brain": (161, 166, 14311),
    "cost266": (37, 57, 1332), "dfn-bwin": (10, 45, 90), "dfn-gwin": (11, 47, 110),
    "di-yuan": (11, 42, 22), "france": (25, 45, 300), "geant": (22, 36, 462),
    "germany50": (50, 88, 662), "giul39": (39, 86, 1471), "india35": (35, 80, 595),
    "janos-us": (26, 42, 650), "janos-us-ca": (39, 61, 1482), "newyork": (16, 49, 240),
    "nobel-eu": (28, 41, 378), "nobel-germany": (17, 26, 121), "nobel-us": (14, 21, 91),
    "norway": (27, 51, 702), "pdh": (11, 34, 24), "pioro40": (40, 89, 780),
    "polska": (12, 18, 66), "sun": (27, 51, 67), "ta1": (24, 55, 396),
    "ta2": (65, 108, 1869), "zib54": (54, 81, 1501),
}  # fmt: skip
PIXELS = "atlanta di-yuan france giul39 newyork norway pioro40 sun ta1 ta2 zib54"
ONE_WAY = "di-yuan france germany50 india35 nobel-eu nobel-germany nobel-us pdh pioro40 polska"

OTHERS = {
    "hand-edited/antcolony-nobel-eu.txt": (28, 41, 0),
    "hand-edited/asd-abilene-no-header.txt": (12, 15, 0),
    "hand-edited/cerber-4-nodes.txt": (4, 4, 3),
    "hand-edited/nobel-us-duplicate-demands.txt": (14, 21, 97),
    "hand-edited/polska-no-namespace.xml": (12, 18, 66),
    "hand-edited/rrs-china.txt": (33, 74, 41),
    "hand-edited/sdnp-2segments_trivial-5nodes.txt": (5, 6, 0),
    "hand-edited/sdnp-polska-12nodes.txt": (12, 18, 0),
    "hand-edited/sdnp-rand1-100nodes.txt": (100, 197, 0),
    "hand-edited/siec-testowa.xml": (5, 6, 0),
    "other/gnpy/CORONET_CONUS_Topology.json": (75, 99, 0),
    "other/gnpy/CORONET_Global_Topology.xlsx": (100, 136, 0),
    "other/gnpy/meshTopologyExampleV2.xls": (5, 6, 8),
    "other/net2plan/NSFNet_N14_E42.n2p": (14, 21, 0),
    "other/net2plan/abilene_N12_E30_withTraffic.n2p": (12, 15, 132),
    "other/net2plan/example7nodes_withTraffic.n2p": (7, 8, 42),
    "other/topohub/sndlib-nobel-germany.json": (17, 26, 121),
    "other/topohub/topozoo-Abilene.json": (11, 14, 0),
    "other/topology-zoo/Abilene.gml": (11, 14, 0),
    "other/topology-zoo/Ai3.gml": (10, 9, 0),
    "other/topology-zoo/BtEurope.gml": (24, 37, 0),
    "other/topology-zoo/Pacificwave.gml": (18, 27, 0),
    "other/topology-zoo/Rediris.gml": (19, 32, 0),
    "paper/cost239.txt": (11, 26, 0),
    "paper/germany7.txt": (7, 11, 0),
    "paper/italy.txt": (10, 15, 0),
    "sndlib/format-examples/network.txt": (5, 8, 3),
}


def real(name):
    return shared_file(name).read_bytes()


def counts(reading):
    return len(reading.network.nodes), len(reading.network.links), len(reading.traffic.flows)


def undirected(reading):
    return sorted((*sorted((a, b)), km or 0) for a, b, km in links(reading))


@pytest.mark.parametrize("name", SNDLIB)
def test_an_sndlib_network_agrees_with_its_xml_twin_and_the_catalogue(name):
    native = read(real(f"sndlib/native/{name}.txt"))
    assert counts(native) == SNDLIB[name]
    assert native.network.has_lengths == (name not in PIXELS.split())
    assert (native.direction == "both") == (name in ONE_WAY.split())
    if name != "pioro40":
        xml = read(real(f"sndlib/xml/{name}.xml"))
        assert (xml.network, xml.traffic) == (native.network, native.traffic)

    copy = catalogue.get(name).read()
    assert copy.network.names == native.network.names
    assert (set(copy.demands), copy.traffic.unit) == (set(native.demands), native.traffic.unit)
    for ours, theirs in zip(undirected(copy), undirected(native), strict=True):
        assert ours == pytest.approx((*theirs[:2], 0) if name == "india35" else theirs, abs=1.2)
    last_values = {flow[:2]: flow.value for flow in native.traffic.flows}
    assert {flow[:2]: flow.value for flow in copy.traffic.flows} == last_values


@pytest.mark.parametrize("name", OTHERS)
def test_other_files(name):
    assert counts(read(real(name))) == OTHERS[name]


@pytest.mark.parametrize(
    ("stem", "one", "other"),
    [
        ("sndlib/format-examples/network", "txt", "xml"),
        ("other/gnpy/CORONET_Global_Topology", "xls", "xlsx"),
        ("other/gnpy/meshTopologyExampleV2", "json", "xls"),
        *(
            (f"other/topology-zoo/{name}", "gml", "graphml")
            for name in ("Abilene", "Ai3", "BtEurope", "Pacificwave", "Rediris")
        ),
    ],
)
def test_twins_give_the_same_network(stem, one, other):
    first, second = read(real(f"{stem}.{one}")), read(real(f"{stem}.{other}"))
    assert first.network.nodes == second.network.nodes
    assert undirected(first) == [pytest.approx(link) for link in undirected(second)]


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("sndlib/native/india35.txt", "whole numbers"),
        ("sndlib/native/dfn-gwin.txt", "hop limits"),
        ("sndlib/xml/dfn-gwin.xml", "hop limits"),
        ("sndlib/native/janos-us.txt", "Merged 84 lines"),
        ("sndlib/native/ta1.txt", "Parallel links"),
        ("sndlib/native/sun.txt", "one way only"),
        ("hand-edited/sdnp-polska-12nodes.txt", '"BORDERNODES"'),
    ],
)
def test_traps_are_named(name, warning):
    assert warned(read(real(name)), warning)


def test_lengths_and_routing_units_of_hand_edited_files():
    assert links(read(real("hand-edited/antcolony-nobel-eu.txt")))[0][2] == 174
    assert read(real("hand-edited/rrs-china.txt")).traffic.flows[2] == ("C1", "R3", 4 * 3580)


@pytest.mark.parametrize("name", ["cost239", "germany7", "italy"])
def test_our_examples_have_the_published_lengths(name):
    nodes = real("paper/cost239-nodes.csv") if name == "cost239" else None
    published, ours = read(real(f"paper/{name}.csv"), nodes), catalogue.get(name).read()
    assert ours.network.links == published.network.links
    assert set(ours.network.nodes) == set(published.network.nodes)


def test_our_star_is_the_papers():
    published, ours = read(real("paper/star.txt")), catalogue.get("star").read()
    assert (ours.network, ours.demands) == (published.network, published.demands)


@pytest.mark.parametrize(
    ("network", "matrix", "listed"),
    [
        ("abilene", "abilene-zhang-5min-20040301-0000", 132),
        ("geant", "geant-uhlig-15min-20050504-1530", 445),
        ("germany50", "germany50-DFN-1day-20050201", 2028),
    ],
)
def test_a_matrix_is_no_network_but_attaches_to_one(network, matrix, listed):
    content = real(f"sndlib/matrices/demandMatrix-{matrix}.xml")
    assert "it is a demand matrix" in problems(content)[0]
    reading = attach(content, catalogue.get(network).read().network)
    assert (len(reading.traffic.flows), reading.traffic.unit) == (listed, "Mbit/s")


@pytest.mark.parametrize(
    ("name", "called"),
    [
        ("sndlib/not-networks/model-abilene-D-B-M-N-C-A-N-N.txt", "SNDlib model file"),
        ("sndlib/not-networks/model-abilene-D-B-M-N-C-A-N-N.xml", "SNDlib model file"),
        ("sndlib/not-networks/solution-doc-example.txt", "SNDlib solution file"),
        ("sndlib/not-networks/solution-polska-third-party-solver.xml", "SNDlib solution file"),
        ("sndlib/matrices/demandMatrix-geant-uhlig-15min-20050504-1500.xml", "empty demand matrix"),
        ("other/net2plan/topSevenSpain.n2p", "node list"),
        ("paper/cost239-nodes.csv", "node list"),
        ("designs/abilene-1-tree-58.json", "a design"),
        ("designs/cost239-3-trees-12.json", "a design"),
    ],
)
def test_what_is_no_network_is_refused_by_name(name, called):
    [problem] = problems(real(name))
    assert called in problem
