"""The reading flags, through `dfop inspect`."""

import json

import pytest
import typer
from typer.testing import CliRunner

from dfopweb.cli.reading import inspect
from optimizer.formats import TEMPLATES


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name in ("links.csv", "nodes.csv", "demands.csv"):
        (tmp_path / name).write_bytes(TEMPLATES[name].content())
    monkeypatch.chdir(tmp_path)
    app = typer.Typer()
    app.command()(inspect)
    return lambda line: CliRunner().invoke(app, line.split())


def test_json_shows_the_network_that_three_files_make(run):
    flags = "--nodes nodes.csv --demands demands.csv --capacity 100 --length L1=151.5"
    shown = json.loads(run(f"links.csv {flags} --json").stdout)
    assert shown["nodes"] == ["Lyon", "Geneva", "Turin", "Marseille"]
    assert shown["links"][0] == {"id": "L1", "a": "Lyon", "b": "Geneva", "km": 151.5}
    assert shown["requests"][0] == {"source": "Lyon", "target": "Turin", "count": 2}
    assert (shown["positions"]["Lyon"], shown["warnings"]) == ([4.84, 45.76], [])


def test_the_json_is_itself_a_network_file(run, tmp_path):
    first = run("nobel-germany --capacity 10 --json").stdout
    (tmp_path / "copy").write_text(first)
    one, other = json.loads(first), json.loads(run("copy --json").stdout)
    assert (other["nodes"], other["requests"]) == (one["nodes"], one["requests"])
    assert other["links"] == one["links"]


def test_uniform_demand_replaces_the_files_and_its_warnings(run):
    assert "taken to run both ways" in run("polska").stdout
    shown = run("polska --uniform").stdout
    assert "12 nodes, 18 links, 132 requests" in shown
    assert "both ways" not in shown


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("polsca", 'polsca: No such file or directory; did you mean "polska"?'),
        (".", ".: Is a directory"),
        ("links.csv --uniform --demands demands.csv", "give one of them"),
        ("links.csv --length L1", "must be LINK=KM"),
        ("links.csv --capacity 0", "must be a positive number"),
        ("star --demands demands.csv", 'demands.csv: line 2: demand "Lyon→Turin" names'),
    ],
)
def test_bad_input_is_named(run, line, problem):
    assert problem in run(line).exception.problems[0]


def test_a_terminal_that_lacks_a_letter_still_gets_the_summary(tmp_path):
    (tmp_path / "links.csv").write_text("from,to\nŁeba,Kiel\n", encoding="utf-8")
    app = typer.Typer()
    app.command()(inspect)
    shown = CliRunner(charset="cp1252").invoke(app, [str(tmp_path / "links.csv")])
    assert "\\u0141eba – Kiel" in shown.stdout
