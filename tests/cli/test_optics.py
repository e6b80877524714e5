import json
from pathlib import Path

import pytest

from optimizer.document import design_to_document
from optimizer.formats import to_json
from optimizer.formats.library_file import read_library
from optimizer.library import DEFAULT_LIBRARY
from tests.optimizer.cases import network, serving
from tests.optimizer.lit import FORK, fork

FILES = "net.json design.json"


@pytest.fixture(autouse=True)
def worked_example(dfop):
    Path("net.json").write_text(json.dumps(to_json(FORK, serving(FORK, fork()).demands)))
    Path("design.json").write_text(json.dumps(design_to_document(fork())))


def own_library(dfop, **changes):
    document = json.loads(dfop("library --name Ours").out)
    Path("ours.json").write_text(json.dumps(document | changes))


def test_optics_lists_the_worst_first_and_names_the_library(dfop):
    out = dfop(f"optics {FILES}").out
    assert out.splitlines()[1].split()[:6] == ["3", "D", "C", "210.0", "30.12", "26.56"]
    assert "(library: Default)" in out
    assert "4 of 4 lightpaths close" in out


def test_optics_as_json(dfop):
    first = json.loads(dfop(f"optics {FILES} --json").out)["lightpaths"][0]
    figures = {"osnr_db": 35.2, "gsnr_db": 29.81, "margin_db": 16.31, "best_mode": "100G"}
    assert first.items() >= ({"source": "A", "target": "B"} | figures).items()


def test_one_lightpaths_noise_has_its_side_branch_apart(dfop):
    out = dfop(f"optics {FILES} --lightpath 2").out
    assert "D→B (link BD), joins at B" in out.partition("from off the route")[2]
    sources = json.loads(dfop(f"optics {FILES} --lightpath 2 --json").out)["sources"]
    assert sum(each["share"] for each in sources) == pytest.approx(1)


def test_parts_as_json_with_ones_own_prices(dfop):
    own_library(dfop, amplifier_price=1)
    found = json.loads(dfop(f"parts {FILES} --library ours.json --json").out)
    assert (found["library"], found["cost"]) == ("Ours", 46.014)
    assert found["parts"][0].items() >= {"part": "1:2 coupler", "count": 1, "price": 0.004}.items()
    assert [each["node"] for each in found["nodes"]] == list("ABCD")


def test_parts_shows_an_unpriced_part_as_such(dfop):
    out = dfop(f"parts {FILES} --mode 400G --by-node --amplifiers").out
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert "400G transceiver unpriced 8 unpriced 8 unpriced" in rows
    assert {"in all 1.81+ 18.00+", "B→C (link BC) booster B 8.8"} <= set(rows)
    assert "no price for: 400G transceiver" in out


def test_check_holds_a_design_to_a_mode(dfop):
    own_library(dfop, margin_db=15)
    dfop(f"check {FILES} --mode 400G")
    found = dfop(f"check {FILES} --mode 400G --library ours.json", 1)
    assert "does not close in mode 400G" in found.out + found.err


def test_a_study_prices_each_run(dfop):
    [row] = json.loads(dfop("study net.json --trees 1 --work-limit 1 --json").out)
    assert (row["library"], row["cost"] - row["line_cost"]) == ("Default", pytest.approx(40))


def test_gnpy_gets_the_worst_line_and_its_mode_can_be_imported(dfop):
    out = dfop(f"gnpy {FILES} --mode 200G --output line").out
    assert out.startswith("Lightpath 3, D→B→C")
    assert "leaves out side branches" in out
    dfop("library --gnpy line/equipment.json --output ours.json")
    library = read_library(Path("ours.json").read_bytes())
    assert (library.name, library.modes) == ("Default with imported modes", DEFAULT_LIBRARY.modes)


def test_gnpy_does_not_overwrite_its_input(dfop):
    Path("net.json").rename("network.json")
    assert "would overwrite" in dfop("gnpy network.json design.json --output .", 2).err


@pytest.mark.parametrize("command", ["optics", "parts", "gnpy --output line"])
def test_bad_input_is_refused_by_name(dfop, command):
    assert "slot of 75 GHz" in dfop(f"{command} {FILES} --mode 400G --grid c96", 2).err
    own_library(dfop, span_km=-80)
    assert "ours.json: span_km is -80" in dfop(f"{command} {FILES} --library ours.json", 2).err
    Path("net.json").write_text(json.dumps(to_json(network("AB BD BC", None), ())))
    assert "length" in dfop(f"{command} {FILES}", 2).err


@pytest.mark.parametrize("number", [0, 5])
def test_an_unknown_lightpath_is_refused(dfop, number):
    assert f"no lightpath {number};" in dfop(f"optics {FILES} --lightpath {number}", 2).err
