import json
import signal
from pathlib import Path

import pytest

import optimizer.solve

QUICK = "--work-limit 1 --time-limit 300"


@pytest.fixture
def runs(monkeypatch):
    """Each run's options and result."""
    seen, solve = [], optimizer.solve.solve

    def watched(problem, options, *callbacks):
        seen.append((options, solve(problem, options, *callbacks)))
        return seen[-1][1]

    monkeypatch.setattr(optimizer.solve, "solve", watched)
    return seen


def test_each_looser_run_starts_from_the_tighter_design(dfop, runs):
    rows = json.loads(dfop(f"study germany7 --uniform --trees 2,1 {QUICK} --json --output s").out)
    assert [row["trees"] for row in rows] == [1, 2]
    assert rows[0]["wavelengths"] > rows[1]["wavelengths"] >= rows[1]["filtered"]
    assert [options.start for options, _ in runs] == [None, runs[0][1].design]
    checked = dfop("check germany7 s/run-2.json --uniform --trees 2").out
    assert checked.startswith(f"Valid: {rows[1]['wavelengths']} wavelengths")


def test_the_table_explains_a_run_with_no_design(dfop):
    lines = dfop(f"study net.json --trees 1 --reach none --reach 150 {QUICK}").out.splitlines()
    assert lines[1].split() == ["own", "1", "1", "150", "0", *"---------", "infeasible"]
    assert lines[2].split()[:6] == ["own", "2", "1", "-", "0", "4"]
    assert lines[-1].startswith("Run 1: Even the shortest route")


def test_demand_files_and_seeds_are_swept(dfop):
    Path("more.csv").write_text("source,target,gbps\nA,B,250\nB,A,50\n")
    sets = "--demand-set more.csv --demand-set uniform --capacity 100"
    rows = json.loads(dfop(f"study net.json {sets} --seed 3,4 --trees 1 {QUICK} --json").out)
    assert [(row["demands"], row["seed"]) for row in rows] == [
        (name, seed) for name in ("more.csv", "uniform") for seed in (3, 4)
    ]
    assert (rows[0]["wavelengths"], rows[0]["useful"], rows[0]["waste"]) == (3, 3, 0)


def test_ctrl_c_keeps_the_runs_so_far(dfop, monkeypatch):
    solve = optimizer.solve.solve

    def then_interrupted(*arguments):
        result = solve(*arguments)
        signal.raise_signal(signal.SIGINT)
        return result

    monkeypatch.setattr(optimizer.solve, "solve", then_interrupted)
    assert dfop(f"study net.json --trees 1,2,3 {QUICK}").out.endswith("after 1 of 3 runs.\n")


def test_a_study_with_no_design_at_all_fails(dfop):
    assert "infeasible" in dfop("study net.json --reach 120,150", 3).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--trees 1,two", '--trees has "two"; give whole numbers'),
        ("--trees 1,0", "the limit on trees is 0"),
        ("--reach 1,500", "write 1500 for one reach"),
        ("--seed none", '--seed has "none"'),
        ("--demand-set absent.csv", "absent.csv: No such file"),
        ("--output net.json", "cannot be a folder"),
    ],
)
def test_bad_input_is_refused_before_any_run(dfop, runs, flags, message):
    assert message in dfop(f"study net.json {flags}", 2).err
    assert runs == []
