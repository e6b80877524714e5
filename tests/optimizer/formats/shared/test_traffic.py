import pytest

from optimizer.demands import Demand
from optimizer.errors import InputError
from optimizer.formats import Flow, Traffic, to_demands
from tests.optimizer.formats.helpers import read, requests, sndlib, warned


def convert(*flows, unit=None, **options):
    return to_demands(Traffic(tuple(Flow(*flow) for flow in flows), unit), **options)


def test_demands_listed_one_way_run_both_ways_with_a_warning():
    result = convert(("A", "B", 150), ("B", "C", 10), capacity=100)
    assert requests(result) == {("A", "B"): 2, ("B", "A"): 2, ("B", "C"): 1, ("C", "B"): 1}
    assert result.direction == "both"
    assert warned(result, "taken to run both ways")


def test_one_pair_listed_both_ways_makes_all_run_as_listed_with_a_warning():
    result = convert(("A", "B", 1), ("B", "A", 1), ("B", "C", 1))
    assert list(requests(result)) == [("A", "B"), ("B", "A"), ("B", "C")]
    assert warned(result, "1 pair running one way only")


def test_a_chosen_direction_is_obeyed_in_silence():
    result = convert(("A", "B", 1), direction="listed")
    assert (result.demands, result.warnings) == ((Demand("A", "B"),), ())


def test_both_ways_on_a_two_way_list_adds_up_and_says_so():
    result = convert(("A", "B", 60), ("B", "A", 50), direction="both", capacity=100)
    assert requests(result) == {("A", "B"): 2, ("B", "A"): 2}
    assert warned(result, "sum of the two")


def test_repeats_add_up_before_rounding():
    result = convert(("A", "B", 40), ("A", "B", 40), direction="listed", capacity=100)
    assert requests(result) == {("A", "B"): 1}
    assert warned(result, "Added up 1 repeated pair")


def test_zero_and_self_demands_are_dropped_aloud():
    result = convert(("A", "B", 0), ("C", "C", 5), ("A", "C", 5), direction="listed")
    assert requests(result) == {("A", "C"): 1}
    assert warned(result, "of zero: A→B")
    assert warned(result, "to itself: C")


@pytest.mark.parametrize(
    ("values", "capacity", "expected"),
    [
        ([2.1], 0.3, 7),
        ([0.1, 0.2], 0.3, 1),
        ([0.1 + 0.2], 0.1, 3),
        ([100.0000001], 100, 2),
        ([1e-9], 100, 1),
        ([69e6], None, 1),
    ],
)
def test_rounding_up_is_exact(values, capacity, expected):
    result = convert(*(("A", "B", value) for value in values), capacity=capacity)
    assert result.demands[0].count == expected


def test_the_routing_unit_multiplies_exactly():
    reading = read(sndlib(demands="D ( A B ) 3 1.1 UNLIMITED"), capacity=3.3)
    assert requests(reading) == {("A", "B"): 1, ("B", "A"): 1}


def test_counted_requests_need_no_capacity():
    result = convert(("A", "B", 3), unit="requests", direction="listed", capacity=100)
    assert requests(result) == {("A", "B"): 3}
    assert warned(result, "capacity is not used")


@pytest.mark.parametrize("capacity", [0, -1, float("nan"), float("inf")])
def test_a_capacity_must_be_positive(capacity):
    with pytest.raises(InputError, match="capacity"):
        convert(("A", "B", 1), capacity=capacity)
