"""What-if on the command line: `dfop edit`, growth and hubs."""

import json
from pathlib import Path

import pytest

RING = "from,to,km\nA,B,100\nB,C,200\nC,D,100\nD,A,200\n"


@pytest.fixture
def ring(dfop):
    Path("ring.csv").write_text(RING)
    Path("traffic.csv").write_text("source,target,traffic\nA,B,30\nA,C,90\nB,C,5000\n")


def requests(printed):
    return {r["source"] + r["target"]: r["count"] for r in json.loads(printed.out)["requests"]}


def test_a_copy_takes_every_edit_and_reads_again(dfop, ring):
    edits = "--remove-node D --rename-node 'A,\"X, Y\"' --add-node E --add-link E,A,50"
    lengths = "--length L1=7 --route-factor 2 --rename-link L2,old"
    said = dfop(f"edit ring.csv --uniform {edits} {lengths} --output copy.json")
    assert "The copy has 4 nodes, 3 links and 6 requests." in said.out
    assert "The copy loses 6 requests: A→D, B→D" in said.err
    read = dfop("inspect copy.json --json")
    assert [tuple(link.values()) for link in json.loads(read.out)["links"]] == [
        ("L1", "X, Y", "B", 7),
        ("old", "B", "C", 400),
        ("L5", "E", "X, Y", 50),
    ]
    assert "X, YB" in requests(read)


def test_a_carried_design_is_valid_on_the_copy(dfop):
    first = json.loads(Path("net.json").read_text())["nodes"][0]
    carry = "--carry design.json --carry-to kept.json"
    dfop(f"edit net.json --rename-node {first},New {carry} --output copy.json")
    dfop("check copy.json design.json", status=1)
    assert "Valid" in dfop("check copy.json kept.json").out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("edit ring.csv --add-link A", "must be A,B[,KM]"),
        ("edit ring.csv --add-link A,C,far", "must be A,B[,KM]"),
        ("edit ring.csv --add-link A,C,nan", "nan km long"),
        ("edit ring.csv --add-node E,1", "must be NAME[,X,Y]"),
        ("edit ring.csv --remove-link L9", 'no link "L9"'),
        ("edit ring.csv --carry design.json", "give both"),
        ("inspect ring.csv --hub Q", "'Q' is not a node"),
        ("inspect ring.csv --all-hubs", "give --hub"),
        ("inspect ring.csv --hub A --uniform", "both choose the demands"),
        ("inspect ring.csv --uniform --growth nan", "must be above -100"),
    ],
)
def test_refusals(dfop, ring, line, words):
    assert words in dfop(line, status=2).err


def test_growth_comes_before_rounding(dfop, ring):
    read = "inspect ring.csv --json --demands traffic.csv --direction listed --capacity 100"
    assert requests(dfop(f"{read} --growth 20")) == {"AB": 1, "AC": 2, "BC": 60}
    assert "Only requests are known" in dfop("inspect ring.csv --uniform --growth 20").out


def test_hubs(dfop, ring):
    read = "inspect ring.csv --json --hub A --hub C"
    assert set(requests(dfop(read))) == {"AB", "BA", "CD", "DC"}
    assert len(requests(dfop(f"{read} --all-hubs"))) == 10
