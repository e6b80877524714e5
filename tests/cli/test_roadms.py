"""ROADM nodes on the command line. A stand-in solver shows what the real one would be asked."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import optimizer.solve
from optimizer.design import Design
from optimizer.document import design_to_document
from optimizer.formats import to_json
from optimizer.planning.budget import judge
from optimizer.problem import Fixed
from optimizer.result import LowerBound, Result
from optimizer.verify import verify
from tests.cli.test_equipment import words
from tests.optimizer.cases import lightpath, serving, tree
from tests.optimizer.switched import LOLLIPOP, LOLLIPOP_DESIGN

PASSIVE = Design(
    (tree(1, "AR RA BR RB RD DR DE FD"),),
    tuple(lightpath(route, n) for n, route in enumerate(["ARDE", "RA", "FDRA", "BRD"], 1)),
)


@pytest.fixture(autouse=True)
def asked(dfop, monkeypatch):
    """Each run's problem and options."""
    network = to_json(LOLLIPOP, serving(LOLLIPOP, LOLLIPOP_DESIGN).demands)
    Path("net.json").write_text(json.dumps(network))
    Path("design.json").write_text(json.dumps(design_to_document(LOLLIPOP_DESIGN)))
    seen = []

    def solve(problem, options, *_):
        seen.append((problem, options))
        design = LOLLIPOP_DESIGN if problem.most_roadms else PASSIVE
        verdict = verify(problem, design)
        assert verdict.valid
        result = Result("feasible", design, verdict.wavelengths, ending="time limit")
        return judge(problem, replace(result, lower_bound=LowerBound(2, "flow")))

    monkeypatch.setattr(optimizer.solve, "solve", solve)
    return seen


def test_solve_names_the_nodes_and_says_whether_they_are_the_fewest(dfop):
    lines = dfop("solve net.json --fewest-roadms --channels 3 --output out.json").out.splitlines()
    assert lines[2:] == [
        "1 ROADM node: R.",
        "The budget is met with 1 ROADM node, the fewest found. Fewer are not ruled out.",
        "The worst cut, of link DR, loses 3 requests.",
        "Over the designs allowed with at most 1 ROADM node: at least 2 (flow), gap 0.0%.",
    ]
    assert dfop("check net.json out.json").out.startswith("Valid: 2 wavelengths")


def test_a_design_is_kept_with_its_roadms_or_started_from(dfop, asked):
    dfop("solve net.json --fix design.json --keep-lightpaths")
    dfop("solve net.json --roadms 2 --roadm-at R --start design.json")
    (kept, _), (free, options) = asked
    trees, paths = LOLLIPOP_DESIGN.subnetworks, LOLLIPOP_DESIGN.lightpaths
    assert kept.fixed == Fixed(trees, paths, False, ("R",))
    assert (free.roadms, free.roadm_sites, options.start) == (2, ("R",), LOLLIPOP_DESIGN)


@pytest.mark.parametrize(
    ("flags", "status", "line"),
    [
        ("", 0, "1 ROADM node: R."),
        ("--roadms 3 --roadm-at R", 0, "1 ROADM node: R."),
        ("--roadms 0", 1, "rule 3: the design has 1 ROADM node(s); the limit is 0"),
        ("--roadm-at D", 1, "rule 3: D is named as a ROADM site, but is passive"),
    ],
)
def test_check_takes_a_designs_own_roadms_unless_told_otherwise(dfop, flags, status, line):
    assert line in dfop(f"check net.json design.json {flags}", status).out.splitlines()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve net.json --roadm-at Z", "'Z' is not a node"),
        ("solve net.json --fewest-roadms", "need a channel budget"),
        ("solve net.json --fix design.json --roadms 2", "no ROADM node is added"),
        ("solve net.json --roadms 1 --method paper", "designs passive networks"),
        ("study net.json --roadms 0,1 --method paper", "designs passive networks"),
        ("study net.json --roadms 0,1 --trees 2", "does not combine"),
        ("study net.json --roadms 3-1", "a range runs upwards"),
        ("study net.json --roadms 0-999999999", "at most 100 values"),
        ("study net.json --roadms some", '--roadms has "some"'),
    ],
)
def test_bad_input_is_refused_before_any_run(dfop, asked, line, message):
    assert message in dfop(line, 2).err
    assert asked == []


def test_a_study_shows_the_curve_against_the_budget(dfop, asked):
    lines = words(dfop("study net.json --roadms all,0-1 --channels 3").out)
    assert lines[0].startswith("demands run trees ROADMs reach seed placed W")
    cells = [line.split() for line in lines[1:4]]
    assert [(row[3], row[6], row[7], row[-2]) for row in cells] == [
        ("0", "0", "4", "undecided"),
        ("1", "1", "2", "fits"),
        ("6", "1", "2", "fits"),
    ]
    assert {"The budget is 3 channels.", "Run 3: ROADMs at R."} < set(lines)
    assert [options.start for _, options in asked] == [None, PASSIVE, LOLLIPOP_DESIGN]


def test_a_studys_json_names_the_nodes(dfop):
    [row] = json.loads(dfop("study net.json --roadm-at R --fewest-roadms --channels 3 --json").out)
    assert (row["roadms"], row["roadm_nodes"], row["fit"]) == (None, ["R"], "fits")
    assert row["fewest_roadms"].endswith("proven to be the fewest.")


def test_equipment_lists_switches_apart_and_losses_by_segment(dfop):
    def shown(flags):
        return words(dfop(f"equipment net.json design.json {flags}").out)

    assert {"R 3 6 1 0 3", "Wavelength switches: 6"} < set(shown(""))
    assert "to D (link DR, subnetwork 2), switch: pass (2), add (0)" in shown("--node R")
    assert "A E 1 1 191.350 300.0 3 3.0 | 7.8" in shown("--lightpaths")
    document = json.loads(shown("--json")[0])
    assert (document["switches"], document["roadms"][0]["leaving"][2]["passed"]) == (6, 2)
    first = document["lightpaths"][0]
    assert (first["links"], first["segment_losses_db"]) == (["AR", "DR", "DE"], [3.01, 7.78])
    assert json.loads(shown("--json --node D")[0])["roadms"] == []
