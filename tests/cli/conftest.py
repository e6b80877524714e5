import json
import shlex
from types import SimpleNamespace

import pytest

from dfopweb.cli import main
from optimizer.document import design_to_document
from optimizer.formats import to_json
from tests.optimizer.cases import STAR, STAR_DESIGN, serving


@pytest.fixture
def dfop(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds the star as net.json and design.json."""
    monkeypatch.chdir(tmp_path)
    network = to_json(STAR, serving(STAR, STAR_DESIGN).demands)
    (tmp_path / "net.json").write_text(json.dumps(network))
    (tmp_path / "design.json").write_text(json.dumps(design_to_document(STAR_DESIGN)))

    def run(line, status=0):
        monkeypatch.setattr("sys.argv", ["dfop", *shlex.split(line)])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        assert ending.value.code == status, err
        return SimpleNamespace(out=out, err=err)

    return run
