"""What is written reads back the same."""

import csv
import io
import json
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.demands import Demand
from optimizer.formats import Traffic, to_json, write_sndlib
from optimizer.formats.shared.names import FORMULA_ERROR, tidy
from optimizer.network import Link, Network, Node
from tests.optimizer.formats.helpers import attach, links, read, requests

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)

awkward = st.sampled_from(["(", "#", "--", "NODES", "a b", "a_b", '"', "=1", "<x>", "東京", "1,5"])
text = st.text(st.characters(exclude_categories=("C",)), max_size=8).map(tidy).filter(bool)
names = awkward | text.filter(lambda name: not FORMULA_ERROR.fullmatch(name))
lengths = st.integers(0, 20_000_000).map(lambda metres: metres / 1000)


@st.composite
def planned(draw, names=names):
    """A network and its demands."""
    labels = draw(st.lists(names, min_size=2, max_size=5, unique_by=str.casefold))
    kind = draw(st.sampled_from(["geographic", "plane", "none"]))
    axis = st.floats(1, 89) if kind != "none" else st.none()
    nodes = tuple(Node(name, draw(axis), draw(axis)) for name in labels)
    pairs = st.sampled_from(list(permutations(labels, 2)))
    km = lengths if kind == "geographic" else st.none() | lengths
    ids = draw(st.lists(names, min_size=1, max_size=6, unique=True))
    network = Network(nodes, tuple(Link(name, *draw(pairs), draw(km)) for name in ids), kind)
    wanted = draw(st.lists(pairs, unique=True, max_size=6))
    return network, tuple(Demand(*pair, draw(st.integers(1, 50_000))) for pair in wanted)


@pytest.mark.parametrize("xml", [False, True])
@quick
@given(planned(), names)
def test_sndlib(xml, plan, name):
    network, demands = plan
    reading = read(write_sndlib(network, Traffic.of(demands), name, xml))
    assert (reading.network, reading.demands, reading.name) == (network, demands, name)


@quick
@given(planned())
def test_plain_json(plan):
    reading = read(json.dumps(to_json(*plan)))
    assert (reading.network, reading.demands) == plan


def table(rows, separator):
    content = io.StringIO()
    csv.writer(content, delimiter=separator).writerows(rows)
    return content.getvalue()


uncommented = names.filter(lambda name: not name.startswith(("#", "//", "```", "NODES")))


@quick
@given(planned(uncommented), st.sampled_from([",.", ";,", "\t.", "\t,", "|."]))
def test_link_lists(plan, style):
    expected = [(link.a, link.b, link.km or 0) for link in plan[0].links]
    rows = [(a, b, f"{km:.4f}".replace(".", style[1])) for a, b, km in expected]
    content = table([("from", "to", "km"), *rows], style[0])
    assert links(read(content, opposite_links="keep")) == expected


@quick
@given(planned(uncommented).filter(lambda plan: plan[1]), st.sampled_from(",;\t"))
def test_matrices(plan, separator):
    network, demands = plan
    counts = {(demand.source, demand.target): demand.count for demand in demands}
    rows = [(a, *(counts.get((a, b), 0) for b in network.names)) for a in network.names]
    content = table([("requests", *network.names), *rows], separator)
    assert requests(attach(content, network, direction="listed")) == counts


def test_an_export_is_plain_sndlib_without_its_comments():
    network = Network(
        (Node("Málaga, Sur"), Node("Cádiz")), (Link("a (1)", "Málaga, Sur", "Cádiz"),)
    )
    lines = write_sndlib(network, Traffic.of([Demand("Cádiz", "Málaga, Sur", 3)])).splitlines()
    assert b"  a_1_ ( Malaga_Sur Cadiz ) 0 0 0 0 ( )" in lines
    assert b"  D1 ( Cadiz Malaga_Sur ) 1 3 UNLIMITED" in lines
