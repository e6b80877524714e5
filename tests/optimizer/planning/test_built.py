"""What is to be kept is checked when the problem is made."""

from dataclasses import replace

import pytest

from optimizer.errors import InputError
from optimizer.problem import Fixed, Problem
from tests.optimizer.cases import SQUARE, demands, lightpath, tree

LINE = tree(1, "AB BA BC CD")


@pytest.mark.parametrize(
    ("trees", "paths", "message"),
    [
        ([], [], "has no subnetworks"),
        ([tree(1, "AC")], [], "fibre A→C (link AC) of subnetwork 1 is not in the network"),
        ([tree(1, "AB BC CD DA")], [], "subnetwork 1 has a laser loop"),
        ([tree(1, "AB CD")], [], "subnetwork 1 is not connected"),
        ([LINE, tree(2, "AB")], [], "is in subnetwork 2 and in subnetwork 1"),
        ([LINE, tree(1, "DA")], [], "2 fixed subnetworks have the id 1"),
        ([LINE, tree(2, "")], [], "fixed subnetwork 2 has no fibres"),
        (
            [LINE, tree(2, "DA"), tree(3, "AD")],
            [],
            "3 trees are fixed, but the limit on trees is 2",
        ),
        ([LINE], [lightpath("AB", 0)], "is on wavelength 0; wavelengths are numbered from 1"),
        ([LINE], [lightpath("AB", 10**12)], "numbered from 1 to 1,000,000"),
        ([LINE], [lightpath("AB", 1, 5)], "which is not in fixed subnetwork 5"),
        ([LINE], [lightpath("AD", 1)], "which is not in fixed subnetwork 1"),
        ([LINE], [lightpath("ABAB", 1)], "visits a node twice"),
        ([LINE], [replace(lightpath("AB", 1), route=())], "does not join its two ends"),
        ([LINE], [lightpath("ABCD", 1)], "A→D is 300.0 km long; the reach is 200.0 km"),
        ([LINE], [lightpath("BA", 1)], "B→A has 1 kept lightpath(s) but 0 request(s)"),
        ([LINE], [lightpath("AB", 1), lightpath("CD", 1)], "A→B clashes with C→D on wavelength 1"),
        ([LINE], [lightpath("AB", 1)] * 2, "A→B clashes with A→B"),
    ],
)
def test_the_fault_is_named(trees, paths, message):
    with pytest.raises(InputError) as error:
        Problem(SQUARE, demands("AB AB CD AD"), 2, 200, fixed=Fixed(tuple(trees), tuple(paths)))
    [problem] = error.value.problems
    assert message in problem
