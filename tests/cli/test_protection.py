"""Duplex, protection and cuts on the command line, with a stand-in for the solver."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from optimizer.document import design_to_document
from optimizer.formats import to_json
from optimizer.planning.budget import judge
from optimizer.result import Result
from tests.optimizer.protected import HORSESHOE, PROBLEM, PROTECTED, changed

RULES = "--roadms 2 --duplex --protect"


def rows(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def save(design):
    Path("safe.json").write_text(json.dumps(design_to_document(design)))


@pytest.fixture(autouse=True)
def asked(dfop, monkeypatch):
    Path("shoe.json").write_text(json.dumps(to_json(HORSESHOE, PROBLEM.demands)))
    save(PROTECTED)
    problems = []

    def solve(problem, *_):
        problems.append(problem)
        return judge(problem, Result("feasible", PROTECTED, 3, ending="completed"))

    monkeypatch.setitem(sys.modules, "optimizer.solve", SimpleNamespace(solve=solve))
    return problems


def test_solve_counts_the_protected_and_names_the_worst_cut(dfop, asked):
    shown = rows(dfop(f"solve shoe.json {RULES} --output out.json").out)
    assert asked[0].duplex and asked[0].protect
    assert "2 of 6 requests protected, 2 unprotected, 2 unprotectable." in shown
    assert "S→H the network has no second route 1" in shown
    assert "The worst cut, of link BK, loses 2 requests." in shown
    assert json.loads(Path("out.json").read_text())["lightpaths"][1]["role"] == "backup"


def test_the_fewest_roadms_fail_while_a_request_is_unprotected(dfop):
    said = dfop("solve shoe.json --protect --fewest-roadms --output out.json", 3).err
    assert "the best leaves 2 requests unprotected" in said


def test_a_study_gives_both_settings_to_every_run(dfop, asked):
    runs = json.loads(dfop(f"study shoe.json {RULES} --seed 0,1 --json").out)
    assert [(problem.duplex, problem.protect) for problem in asked] == [(True, True)] * 2
    assert (runs[1]["protected"], runs[1]["unprotected"], runs[1]["worst_cut"]) == (2, 2, 2)
    assert "protected unprotected unprotectable W" in rows(dfop(f"study shoe.json {RULES}").out)[0]


def test_uneven_traffic_is_refused_with_the_flag_that_rounds_it_up(dfop):
    said = dfop("solve net.json --duplex", 2).err
    assert "A→C has 1 and C→A has 0" in said
    assert "Add --symmetric" in said
    assert "symmetric adds 3 requests" in dfop("inspect net.json --symmetric").out


def test_check_accepts_backups_and_holds_a_design_to_duplex(dfop):
    assert "2 of 6 requests protected" in dfop("check shoe.json safe.json --duplex").out
    save(changed(PROTECTED, 0, wavelength=9))
    dfop("check shoe.json safe.json")
    assert "rule 8: lightpath A→H" in dfop("check shoe.json safe.json --duplex", 1).out


def test_check_only_warns_of_a_backup_that_is_the_shorter_route(dfop):
    save(changed(changed(PROTECTED, 0, role="backup"), 1, role="working"))
    assert "roles of 1 request should be swapped" in dfop("check shoe.json safe.json").err


def test_cuts_ranks_links_or_nodes_and_lists_the_requests(dfop):
    assert rows(dfop("cuts shoe.json safe.json").out)[4] == "AH A – H 0 2"
    assert rows(dfop("cuts shoe.json safe.json --by-node").out)[1] == "K 2 0 2"
    assert "A H switched to the backup 1" in rows(dfop("cuts shoe.json safe.json --link AH").out)
    assert "S H lost 1" in rows(dfop("cuts shoe.json safe.json --node K").out)
    assert json.loads(dfop("cuts shoe.json safe.json --json").out)["cuts"][0] == {
        "link": "BK",
        "lost": 2,
        "switched": 0,
        "lost_requests": [{"source": a, "target": b, "count": 1} for a, b in ("BK", "KB")],
        "switched_requests": [],
    }
    assert 'no link "XY"' in dfop("cuts shoe.json safe.json --link XY", 2).err


def test_equipment_shows_each_lightpaths_role(dfop):
    shown = rows(dfop("equipment shoe.json safe.json --lightpaths").out)
    assert shown[2].startswith("A H 1 backup 1 2")
