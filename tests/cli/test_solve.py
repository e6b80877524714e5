import json
from pathlib import Path

import pytest

QUICK = "--work-limit 1 --time-limit 300"


def saved(name):
    return json.loads(Path(name).read_text())


def test_the_star_needs_four_and_the_design_passes_check(dfop):
    said = dfop(f"solve star --trees 1 {QUICK} --output out.json")
    assert said.out.startswith("4 wavelengths on 1 subnetwork, verified")
    assert "With filters (ROADMs): 2 wavelengths, flow bound 2." in said.out
    assert "W = 4" in said.err
    assert dfop("check star out.json --trees 1").out.startswith("Valid: 4 wavelengths")


def test_a_preset_sets_the_budget_and_the_frequencies(dfop):
    said = dfop(f"solve net.json --trees 1 --channels c40 {QUICK}")
    document = json.loads(said.out)
    assert document["budget"] == {"channels": 40, "fit": "fits", "overflow": []}
    assert {p["frequency_thz"] for p in document["lightpaths"]} == {192.1, 192.2, 192.3, 192.4}
    assert "It fits in 40 channels, with 36 to spare." in said.err


def test_over_the_budget_the_best_design_is_still_written(dfop):
    said = dfop(f"solve net.json --trees 1 --channels 1 {QUICK} --output out.json", 3)
    assert (saved("out.json")["status"], saved("out.json")["wavelengths"]) == ("infeasible", 4)
    assert "No design fits in 1 channel:" in said.err
    assert "C→E (link CE)" in said.err


def test_with_no_design_the_reason_is_written(dfop):
    dfop("solve net.json --reach 150 --output out.json", 3)
    assert saved("out.json")["status"] == "infeasible"
    assert "A→B (200.0 km)" in saved("out.json")["reason"]


def test_new_traffic_goes_round_what_is_kept(dfop):
    said = dfop(f"solve net.json --uniform --fix design.json --keep-lightpaths --new-trees {QUICK}")
    document, before = json.loads(said.out), saved("design.json")
    assert document["subnetworks"] == before["subnetworks"]
    now = [{key: path[key] for key in before["lightpaths"][0]} for path in document["lightpaths"]]
    assert len(now) == 20
    assert all(path in now for path in before["lightpaths"])
    assert "keep the fixed tree and 7 lit lightpaths, where new trees may" in said.err


def test_a_start_is_kept_when_there_is_no_time_to_improve_it(dfop):
    said = dfop("solve net.json --trees 1 --start design.json --time-limit 0.001 --patience 5")
    assert json.loads(said.out)["wavelengths"] == 4


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--keep-lightpaths", "--keep-lightpaths needs --fix"),
        ("--new-trees", "--new-trees needs --fix"),
        ("--fix absent.json", "absent.json: No such file"),
        ("--fix net.json", "net.json: subnetworks is missing"),
        ("--fix design.json --keep-lightpaths --reach 150", "B→A is 200.0 km long"),
        ("--start design.json --uniform", "the design to start from breaks rule 4"),
        ("--fix design.json --method paper", "use 'auto' to keep built ones"),
        ("--channels many", "give a whole number or one of c40"),
        ("--channels 0", "it must be at least 1"),
        ("--channels c96 --grid c40", "does not fit on grid c40"),
        ("--patience -1", "the patience is -1.0 s"),
        ("--output absent/out.json", "the folder absent does not exist"),
    ],
)
def test_bad_input_is_refused_before_solving(dfop, flags, message):
    said = dfop(f"solve net.json {flags}", 2)
    assert message in said.err
    assert said.out == ""


def test_check_lists_each_broken_rule_and_the_budget(dfop):
    assert dfop("check net.json design.json --channels 4").out.startswith("Valid")
    lines = dfop("check net.json design.json --channels 3 --reach 150", 1).out.splitlines()
    assert [line.split(":")[0] for line in lines] == [
        *["rule 4"] * 3,
        "channel budget",
        "Not valid",
    ]
    assert lines[3].endswith("uses 4 wavelengths; the budget is 3")
