import json
from pathlib import Path


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_overview_counts_devices_by_node(dfop):
    lines = words(dfop("equipment net.json design.json").out)
    assert "C 1 2 × 1:3, 2 × 1:4 2 × 3:1, 2 × 4:1 2 2" in lines
    assert lines[-1] == "Worst splitting loss: 10.8 dB"


def test_a_node_is_shown_port_by_port(dfop):
    lines = words(dfop("equipment net.json design.json --node C").out)
    assert "from A, 1:4 splitter: to B, to D, to E, drop (1)" in lines
    assert "to B, 3:1 combiner: from A, from D, from E" in lines


def test_lightpaths_have_frequency_length_hops_and_loss(dfop):
    lines = words(dfop("equipment net.json design.json --lightpaths --grid c40").out)
    assert "A B 1 2 192.200 200.0 2 10.8" in lines


def test_json_has_the_same_figures(dfop):
    document = json.loads(dfop("equipment net.json design.json --json").out)
    assert document["splitters"] == {"3": 2, "4": 2}
    assert [end["ports"] for end in document["nodes"][2]["arriving"]] == [4, 3, 3, 4]
    assert [document["lightpaths"][3][key] for key in ("km", "hops", "loss_db")] == [200, 2, 10.79]


def test_only_a_valid_design_and_a_known_node_are_taken(dfop):
    assert 'no node "c"; did you mean "C"' in dfop("equipment net.json design.json --node c", 2).err
    file = Path("design.json")
    file.write_text(file.read_text().replace('"wavelength": 4', '"wavelength": 1'))
    assert "the design breaks rule 6" in dfop("equipment net.json design.json", 2).err
