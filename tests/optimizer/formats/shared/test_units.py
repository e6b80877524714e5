"""Whose unit a unit is, rates by name, and capacities."""

import json

import pytest

from optimizer.errors import InputError, TooManyRequestsError
from optimizer.formats import ReadOptions
from tests.optimizer.formats.helpers import attach, flows, links, problems, read, requests, warned


@pytest.mark.parametrize(
    ("fields", "km"),
    [
        ({"Speed": 622, "Speed unit": "M", "Length (km)": 120}, 120),
        ({"Length": 120, "LinkSpeedUnits": "M"}, 120),
        ({"Length": 120, "capacity_unit": "m"}, 120),
        ({"Speed": 622, "Unit": "M", "Length": 120}, 120),
        ({"Length": 120, "Speed": 622, "Unit": "M"}, 120),
        ({"Speed": 622, "Length": 120, "Unit": "M"}, 120),
        ({"Length (km)": 120, "Unit": "M"}, 120),
        ({"Length (km)": 120, "Height": 30, "Unit": "ft"}, 120),
        ({"Length": 120, "Speed unit": "Erlang"}, 120),
        ({"Length": 120, "Unit": "m", "Speed": 622}, 0.12),
        ({"Length": 120, "Unit": "M"}, 0.12),
        ({"Speed unit": "G", "Length unit": "M", "Length": 120}, 0.12),
        ({"Length": 100, "Fibres": 48, "Unit": "mi"}, 160.9344),
    ],
)
def test_only_a_lengths_own_unit_counts(fields, km):
    link = {"source": "Bonn", "target": "Kiel", **fields}
    table = f"{','.join(link)}\n{','.join(map(str, link.values()))}\n"
    for text in (table, json.dumps({"links": [link]})):
        assert links(read(text)) == [("Bonn", "Kiel", km)]


def test_a_unit_that_two_quantities_could_own_is_asked_about():
    text = "from,to,length,height,unit\nBonn,Kiel,120,30,m\n"
    assert 'could be that of "height" or of "length"' in problems(text)[0]
    assert links(read(text, length_unit="km")) == [("Bonn", "Kiel", 120)]


@pytest.mark.parametrize("title", ["Link speeds (M)", "Costs in M", "Lengths in km; rates (M)"])
def test_a_titles_million_is_no_metre(title):
    assert links(read(f"{title}\nfrom,to,length\nBonn,Kiel,120\n"))[0][2] == 120


@pytest.mark.parametrize(("key", "km"), [("speed_unit", 120), ("length_unit", 0.12)])
def test_a_unit_for_the_whole_file(key, km):
    text = json.dumps({key: "M", "links": [{"a": "A", "b": "B", "length": 120}]})
    assert links(read(text)) == [("A", "B", km)]


def test_a_lengths_metres_are_no_megabits():
    text = "from,to,Traffic (Gbit/s),Length unit\nBonn,Kiel,200,m\n"
    assert attach(text).traffic.unit == "Gbit/s"


@pytest.mark.parametrize(
    ("rate", "gbit_s"),
    [
        *[(rate, 100) for rate in ("OTU4", "ODU-4", "100GE", "100GigE", "100GBASE-LR4", "OTUC1")],
        *[(rate, 10) for rate in ("STM-64", "stm64", "OC-192c", "OTU2e", "10GE LAN", "4 x STM-16")],
        ("4x100G", 400),
    ],
)
@pytest.mark.parametrize(
    "layout",
    [
        "from,to,rate\nBonn,Kiel,{}\n",
        "from,to,Service\nBonn,Kiel,{}\n",
        "from,to,Services\nBonn,Kiel,{}\n",
        "from,to,{}\nBonn,Kiel,1\n",
        ",Bonn,Kiel\nBonn,-,{}\nKiel,-,-\n",
        '[{{"source": "Bonn", "target": "Kiel", "signal": "{}"}}]',
    ],
)
def test_a_signal_counts_at_its_nominal_rate(layout, rate, gbit_s):
    reading = attach(layout.format(rate))
    assert (flows(reading), reading.traffic.unit) == ([("Bonn", "Kiel", gbit_s)], "Gbit/s")


def test_an_unknown_signal_among_known_ones_is_named():
    text = "from,to,Service,Quantity\nBonn,Kiel,STM-64,3\nUlm,Kiel,FC16,1\n"
    assert '"FC16", is not a number' in problems(text, attach)[0]


def test_a_node_may_be_called_like_a_signal():
    assert links(read("GE,OC3,5\nOC3,FE,6\n")) == [("GE", "OC3", 5), ("OC3", "FE", 6)]


@pytest.mark.parametrize(
    ("unit", "traffic", "capacity", "count"),
    [
        *[("bit/s", 3.2e12, c, 32) for c in ("100G", "100 Gbit/s", "100e9", 100e9, 100, "OTU4")],
        *[("Gbit/s", 3200, c, 2) for c in ("1.6T", "1,6 Tbps", 1600, "1600")],
        ("Mbit/s", 2100, "0.3G", 7),
        ("1000 Mbit/s", 200, "100G", 2),
        ("bit/s", 200, 100, 2),
    ],
)
def test_a_capacity_meets_the_files_unit(unit, traffic, capacity, count):
    reading = attach(f"from,to,Traffic ({unit})\nBonn,Kiel,{traffic}\n", capacity=capacity)
    assert requests(reading)["Bonn", "Kiel"] == count


def test_a_rate_takes_traffic_with_no_unit_for_gigabits_and_says_so():
    reading = attach("from,to,traffic\nBonn,Kiel,3200\n", capacity="1.6T")
    assert requests(reading)["Bonn", "Kiel"] == 2
    assert warned(reading, "read as Gbit/s")


@pytest.mark.parametrize("capacity", ["fast", "0G", "-1G", "100 km", "1,000G", "nan", "1e999G", ""])
def test_a_capacity_that_is_no_rate_is_refused(capacity):
    with pytest.raises(InputError, match="capacity is"):
        ReadOptions(capacity=capacity)


@pytest.mark.parametrize("column", ["traffic", "requests"])
def test_too_many_requests_name_their_count_and_the_capacity(column):
    with pytest.raises(TooManyRequestsError, match=r"2,000,000,000 requests.*capacity"):
        attach(f"from,to,{column}\nBonn,Kiel,1e9\n", capacity=1)
