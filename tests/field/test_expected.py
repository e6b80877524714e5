"""Each file here reads as expected.json says, on the command line."""

import json
from pathlib import Path

import pytest

from dfopweb.cli import main

FOLDER = Path(__file__).parent
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
CASES.append({"args": ["error-cell-b.xls"], "refusal_names": ['"Links", cell C3', "#REF!"]})


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_a_field_file(case, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    monkeypatch.setattr("sys.argv", ["dfop", "inspect", *case["args"], "--json"])
    with pytest.raises(SystemExit) as ended:
        main()
    printed = capsys.readouterr()
    if "refusal_names" in case:
        assert ended.value.code == 2
        assert [word for word in case["refusal_names"] if word not in printed.err] == []
        return
    read = json.loads(printed.out)
    found = {
        "args": case["args"],
        "nodes": len(read["nodes"]),
        "links": len(read["links"]),
        "km": sum(link["km"] for link in read["links"]),
        "pairs": len(read["requests"]),
        "requests": sum(request["count"] for request in read["requests"]),
    }
    assert {key: found[key] for key in case} == case
