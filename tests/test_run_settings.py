"""The declared settings agree with what the optimizer takes, and each kind can be carried."""

import subprocess
import sys
from dataclasses import fields
from importlib.metadata import version

import pytest
import typer
from typer.testing import CliRunner

from dfopweb.cli import flags
from optimizer.options import Options
from optimizer.problem import Problem
from optimizer.settings import GRID, LIMITS, SEARCH, Setting
from planner.forms.settings import NamesField


@pytest.mark.parametrize(
    ("group", "taker", "others"),
    [
        ((*LIMITS, GRID), Problem, {"network", "demands", "fixed", "library"}),
        (SEARCH, Options, {"start"}),
    ],
)
def test_the_optimizer_takes_the_declared_settings_with_their_defaults(group, taker, others):
    taken = {field.name: field.default for field in fields(taker) if field.name not in others}
    assert {each.name: each.default for each in group} == taken


def test_each_kind_becomes_a_flag(monkeypatch):
    group = (
        Setting("most", int, "Most", "--most N"),
        Setting("both", bool, "Both", "--both", default=False),
        Setting("sites", list, "Sites", "--at NODE", default=()),
        Setting("speed", str, "Speed", "--speed", choices={"fast": "Fast", "slow": "Slow"}),
    )
    monkeypatch.setitem(flags._PANELS, "Limits", group)
    seen = []
    command = flags.with_settings(limits=group)(lambda inputs, limits: seen.append(limits))
    app = typer.Typer()
    app.command()(command)
    for line in ("x", "x --most 2 --both --at B --at A,1 --at B --speed fast", "x --speed other"):
        CliRunner().invoke(app, line)
    assert seen == [
        {"most": None, "both": False, "sites": (), "speed": None},
        {"most": 2, "both": True, "sites": ("A,1", "B"), "speed": "fast"},
    ]


def test_node_names_are_typed_one_a_line():
    field = NamesField(required=False)
    assert field.clean(" Paris, Nord \r\n\r\nB") == ["Paris, Nord", "B"]
    assert field.clean(field.prepare_value(["A", "B"])) == ["A", "B"]
    assert field.clean(None) == []


def test_the_command_gives_its_version():
    command = [sys.executable, "-m", "dfopweb", "--version"]
    assert subprocess.check_output(command, text=True).strip() == f"dfop {version('dfop')}"
