import pytest

from optimizer import catalogue
from optimizer.errors import InputError


def test_every_entry_reads_as_a_network():
    entries = catalogue.entries()
    assert len(entries) == 31
    assert all(entry.links >= entry.nodes - 1 > 0 for entry in entries)
    assert set(catalogue.EXAMPLES) <= {entry.key for entry in entries}


def test_drawings_have_no_lengths():
    keys = ("atlanta", "india35", "nobel-germany", "italy")
    assert [catalogue.get(key).has_lengths for key in keys] == [False, False, True, True]


def test_parallel_links_that_topohub_lacks_are_restored():
    assert (catalogue.get("ta1").links, catalogue.get("zib54").links) == (55, 81)


def test_search_looks_at_descriptions_and_node_names():
    assert [entry.key for entry in catalogue.search("POLAND")] == ["polska"]
    assert [entry.key for entry in catalogue.search("nobel norden")] == ["nobel-germany"]
    assert catalogue.search(" ") == catalogue.entries()


def test_an_unknown_key_gets_a_suggestion():
    with pytest.raises(InputError, match='did you mean "abilene"'):
        catalogue.get("abiline")
