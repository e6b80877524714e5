"""The rules that every format shares: links, names, coordinates and lengths."""

import pytest

from optimizer.errors import InputError
from optimizer.formats import ReadOptions
from tests.optimizer.formats.helpers import links, positions, problems, read, sndlib, warned

PAIR = "source,target\nBonn,Kiel\n"


def test_links_listed_once_in_each_direction_are_merged_aloud():
    reading = read("from,to,km\nA,B,10\nB,C,5\nB,A,12\nC,B,5\n")
    assert links(reading) == [("A", "B", 12), ("B", "C", 5)]
    assert warned(reading, "Merged 4 lines")
    assert warned(reading, "A (10 and 12 km)")


def test_other_repeats_are_parallel_links_and_are_named():
    text = "from,to,km\nA,B,10\nB,A,10\nB,C,5\n"
    assert len(links(read(text))) == 3
    assert warned(read(text), "Parallel links are kept: A–B (2 links)")
    assert links(read(text, opposite_links="merge")) == [("A", "B", 10), ("B", "C", 5)]


def test_opposite_lines_can_be_kept_apart():
    assert len(links(read("from,to\nA,B\nB,A\n", opposite_links="keep"))) == 2


def test_link_ids_are_kept_and_made_distinct():
    reading = read("id,from,to\nL1,A,B\n,B,C\nL1,C,D\n")
    assert [link.id for link in reading.network.links] == ["L1", "L2", "L1 (2)"]
    assert warned(reading, "share an id")


def test_a_link_to_the_same_node_is_dropped_aloud():
    reading = read("from,to\nA,B\nB,B\n")
    assert links(reading) == [("A", "B", None)]
    assert warned(reading, "to itself: B (line 3)")


def test_a_name_is_never_matched_to_a_node_that_is_only_similar():
    text = sndlib("N1\nN10\nMálaga", "L1 ( N1 N100 )\nL2 ( N1 Malaga )")
    first, second = problems(text)
    assert 'link "L1" names the unknown node "N100"' in first
    assert 'did you mean "Málaga"?' in second


def test_letter_case_is_forgiven_only_where_one_node_fits():
    assert warned(read(sndlib("Bonn\nKiel", "L1 ( BONN Kiel )")), '"BONN" as "Bonn"')
    assert links(read(sndlib("ab\nAB", "L1 ( AB ab )"))) == [("AB", "ab", None)]
    assert 'unknown node "Ab"' in problems(sndlib("ab\nAB", "L1 ( Ab ab )"))[0]


@pytest.mark.parametrize(
    ("one", "other"),
    [("Hamburg", "Hambrg"), ("Málaga", "Malaga"), ("St. Malo", "St Malo"), ("07", "7")],
)
def test_a_link_list_warns_of_names_that_look_alike(one, other):
    assert warned(read(f"from,to\n{one},Ulm\nKiel,{other}\n"), f'"{one}" and "{other}"')


def test_numbered_and_lettered_siblings_are_no_typos():
    assert not warned(read("from,to\nRouter11,Router12\nStation A,Station B\n"), "typo")


def test_lengths_come_from_the_great_circle():
    reading = read(sndlib("A ( 0 0 )\nB ( 90 0 )"))
    assert links(reading) == [("A", "B", pytest.approx(10007.543, abs=0.001))]


@pytest.mark.parametrize("third", ["C", "C ( 0 0 )"])
def test_a_missing_position_stays_missing(third):
    reading = read(sndlib(f"A ( 7.1 50.7 )\nB ( 10.1 54.3 )\n{third}", "L1 ( A B )\nL2 ( B C )"))
    assert positions(reading)["C"] == (None, None)
    assert [km is None for *_, km in links(reading)] == [False, True]
    assert warned(reading, "No coordinates for 1 node: C")


def test_nodes_that_are_all_at_the_origin_have_no_coordinates():
    reading = read(sndlib("A ( 0 0 )\nB ( 0.0 0.0 )"))
    assert (reading.network.coordinates, links(reading)) == ("none", [("A", "B", None)])


def test_pixels_give_no_lengths_until_a_scale_is_set():
    text = sndlib("A ( 100 200 )\nB ( 130 240 )")
    assert (read(text).network.coordinates, links(read(text))) == ("plane", [("A", "B", None)])
    assert links(read(text, km_per_unit=2)) == [("A", "B", 100)]
    assert "is no longitude and latitude" in problems(text, coordinates="geographic")[0]


def test_a_small_grid_is_doubted_and_can_be_overridden():
    text = sndlib("A ( 10 20 )\nB ( 13 24 )")
    assert warned(read(text), "whole numbers")
    assert links(read(text, coordinates="plane")) == [("A", "B", None)]
    assert positions(read(text, coordinates="none"))["A"] == (None, None)


def test_x_and_y_are_degrees_only_on_evidence_or_request():
    nodes = "node,x,y\nBonn,7.1,50.7\nKiel,10.1,54.3\n"
    assert read(PAIR, nodes).network.coordinates == "plane"
    assert warned(read(PAIR, nodes), 'set coordinates to "geographic"')
    assert read(PAIR, nodes, coordinates="geographic").network.has_lengths
    assert read("from,to,km\nBonn,Kiel,520\n", nodes).network.coordinates == "geographic"


def test_swapped_longitude_and_latitude_are_pointed_out():
    assert warned(read(PAIR, "node,lon,lat\nBonn,37.7,-122.4\nKiel,40.7,-74\n"), "swapped")


def test_lengths_far_from_the_distance_are_doubted():
    reading = read("from,to,km\nBonn,Kiel,52\n", "node,lon,lat\nBonn,7.1,50.7\nKiel,10.1,54.3\n")
    assert links(reading) == [("Bonn", "Kiel", 52)]
    assert warned(reading, "far from the distance")


def test_the_users_lengths_replace_the_files():
    assert links(read("from,to,km\nA,B,1\nB,C,\n", lengths={"L1": 7, "L2": 8})) == [
        ("A", "B", 7),
        ("B", "C", 8),
    ]
    assert problems(PAIR, lengths={"L11": 7}) == [
        'lengths names the unknown link "L11"; did you mean "L1"?'
    ]


def test_a_node_list_gives_coordinates_to_any_format():
    reading = read(sndlib(demands="D ( A B ) 1"), "node,lat,lon\nB,50.5,8.5\nA,51.5,7.5\n")
    assert positions(reading) == {"A": (7.5, 51.5), "B": (8.5, 50.5)}
    assert reading.network.has_lengths


def test_problems_of_both_files_are_listed_together():
    assert problems("from,to\nUlm,Kiel\n", nodes="node,lon,lat\nUlm,7.1,x\nKeil,10.1,54.3\n") == [
        'line 2: link "Ulm–Kiel" names the unknown node "Kiel"; did you mean "Keil"?',
        'node list, line 2, column 3: the latitude or y of node "Ulm", "x", is not a finite number',
    ]


@pytest.mark.parametrize("name", ["A\\u0000", "\\ud800", "x" * 201])
def test_a_name_that_cannot_be_stored_is_refused(name):
    [problem] = problems(f'{{"links": [{{"a": "{name}", "b": "B"}}]}}')
    assert problem.startswith("links[0]: the node name")
    assert problem.isprintable()


def test_every_bad_option_is_named():
    with pytest.raises(InputError) as caught:
        ReadOptions(direction="up", km_per_unit=0, lengths={"L1": -1}, encoding="rot13")
    assert [problem.split()[0] for problem in caught.value.problems] == [
        "direction",
        "km_per_unit",
        "lengths",
        "encoding",
    ]
