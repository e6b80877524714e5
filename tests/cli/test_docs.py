"""The manual's pages on the model, planning and the command line agree with the product."""

import re
from pathlib import Path

import pytest
import typer

from dfopweb.cli import app
from optimizer.document import result_to_document
from optimizer.grid import GRIDS
from optimizer.result import Result


def page(name):
    return (Path(__file__).parents[2] / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name",
    ["edit", "solve", "check", "equipment", "cuts", "study", "optics", "parts", "library", "gnpy"],
)
def test_every_flag_is_described(name):
    commands = typer.main.get_command(app).commands
    reading = {flag for each in commands["inspect"].params for flag in each.opts}
    own = {flag for each in commands[name].params for flag in each.opts if flag.startswith("--")}
    assert [flag for flag in own - reading if f"`{flag}" not in page("command-line")] == []


def test_the_python_example_prints_what_it_says(capsys):
    [code] = re.findall(r"```python\n([^`]+)```", page("command-line"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.+)", code)


def test_every_key_of_the_document_is_described():
    keys = result_to_document(Result("unknown"))
    assert [key for key in keys if f"`{key}`" not in page("model")] == []


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_the_table_of_grids_is_right(grid):
    ends = f"{grid.first_thz:.3f} | {grid.frequency_thz(grid.channels):.3f}"
    assert f"| `{grid.key}` | {grid.channels} | {grid.spacing_ghz} | {ends} |" in page("planning")
