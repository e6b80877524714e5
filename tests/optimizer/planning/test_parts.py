from dataclasses import replace

import pytest

from optimizer.design import Design
from optimizer.library import DEFAULT_LIBRARY
from optimizer.planning.parts import Parts, differences
from tests.optimizer.cases import lightpath, network, tree
from tests.optimizer.lit import FORK, fork


def counts(bill):
    return {part.name: count for part, count in bill.items}


def test_the_worked_example_by_node_and_in_all():
    parts = Parts(FORK, fork())
    amplifiers = {"booster amplifier": 1, "preamplifier": 2}
    couplers = {"1:2 coupler": 1, "1:3 coupler": 1}
    assert counts(parts.by_node["B"]) == couplers | amplifiers | {"100G transceiver": 2}
    assert list(map(counts, parts.by_link.values())) == [{"in-line amplifier": 1}] * 2
    assert parts.total.line.cost == pytest.approx(0.004 + 0.01 + 6 * 0.3)
    assert parts.total.cost == pytest.approx(1.814 + 8 * 5)
    places = (*parts.by_node.values(), *parts.by_link.values())
    assert sum(bill.cost for bill in places) == pytest.approx(parts.total.cost)


def test_amplifiers_have_sites_and_gains():
    found = [(e.fibre.link, e.site, round(e.gain_db, 2)) for e in Parts(FORK, fork()).amplifiers]
    assert found == [
        *(("AB", "km 50.0", 11.0), ("AB", "B", 11.0), ("BD", "km 75.0", 16.5), ("BD", "B", 16.5)),
        *(("BC", "B", 8.78), ("BC", "C", 13.2)),
    ]


def test_roadms_everywhere_light_every_fibre_and_keep_the_transceivers():
    parts = Parts(FORK, fork())
    amplifiers = {"booster amplifier": 6, "in-line amplifier": 4, "preamplifier": 6}
    assert counts(parts.all_roadms) == amplifiers | {"1×4 WSS": 12, "100G transceiver": 8}
    assert parts.saving == pytest.approx(16 * 0.3 + 12 * 1.1 - 1.814)


@pytest.mark.parametrize(
    ("leaves", "coupler", "price", "switch"),
    [(3, "1:3", 0.01, "1×4"), (5, "1:8", 0.02, "1×9"), (10, "1:16", 0.04, "1×20")],
)
def test_ports_are_rounded_up_to_a_size_on_sale(leaves, coupler, price, switch):
    others = "BCDEFGHIJK"[:leaves]
    fibres = " ".join(["BA", *(f"A{leaf}" for leaf in others[1:])])
    star = network(" ".join(f"A{leaf}" for leaf in others))
    parts = Parts(star, Design((tree(1, fibres),), (lightpath("BA", 1),)))
    [(part, count)] = (item for item in parts.total.items if item[0].kind == "coupler")
    assert (part.name, part.price, count) == (f"{coupler} coupler", price, 1)
    assert counts(parts.all_roadms)[f"{switch} WSS"] >= 2 * leaves


def test_one_transceiver_serves_both_directions_of_a_pair():
    paths = lightpath("AB", 1), lightpath("AB", 2), lightpath("BA", 1)
    parts = Parts(network("AB"), Design((tree(1, "AB BA"),), paths))
    assert [counts(bill)["100G transceiver"] for bill in parts.by_node.values()] == [2, 2]


def test_a_part_with_no_price_is_unpriced_and_never_free():
    summary = Parts(FORK, fork(), "400G").summary()
    assert (summary["parts"][-1]["price"], summary["parts"][-1]["cost"]) == (None, None)
    assert (summary["transceiver_cost"], summary["unpriced"]) == (None, ["400G transceiver"])
    assert (summary["partial"], summary["line_partial"]) == (True, False)
    assert summary["saving"] == Parts(FORK, fork()).saving
    assert Parts(FORK, fork(), library=replace(DEFAULT_LIBRARY, wss_4_price=None)).saving is None


def test_a_price_of_zero_is_a_price():
    total = Parts(FORK, fork(), library=replace(DEFAULT_LIBRARY, amplifier_price=0)).total
    assert (total.unpriced, total.line.cost) == ([], 0.014)


def test_two_bills_differ_in_just_these_parts():
    rows = differences([Parts(FORK, fork(roadms)).total for roadms in ("", "B")])
    expected = {"1:2 coupler": [1, 0], "1:3 coupler": [1, 0], "1×4 WSS": [0, 6]}
    assert {row["part"]: row["counts"] for row in rows} == expected
