"""GNPy itself referees the noise model, on the lines that DFOP exports."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from optimizer.library import DEFAULT_LIBRARY
from optimizer.options import Options
from optimizer.planning.gnpy_line import gnpy_line
from optimizer.planning.optics import Optics
from optimizer.solve import solve
from tests.optimizer.cases import uniform
from tests.optimizer.lit import FORK, fork

GNPY = Path(sys.prefix, "gnpy")
OTHER = replace(DEFAULT_LIBRARY, span_km=100, noise_figure_db=6.5, dispersion_ps_nm_km=20)
REAL = [
    ("italy", {"trees": 1}, {"mode": "100G", "grid": "c40"}),
    ("nobel-germany", {"roadms": 3}, {"mode": "300G", "grid": "c64"}),
    ("cost239", {"trees": 3}, {"mode": "200G", "grid": "c48", "library": OTHER}),
]
EACH = 36


def real_lightpaths():
    """From the worst to the best of each design."""
    for key, limits, setting in REAL:
        problem = uniform(key, **limits)
        optics = Optics(problem.network, solve(problem, Options(work_limit=1)).design, **setting)
        ranks = np.linspace(0, len(optics.worst_first) - 1, EACH).astype(int)
        yield from ((optics, place) for place in optics.worst_first[ranks].tolist())


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    if not GNPY.is_dir() and not os.environ.get("CI"):
        pytest.skip("needs GNPy, which `make test` installs where it can")
    real = list(real_lightpaths())
    lines = [gnpy_line(*each) for each in real]
    asked = [{k: vars(e)[k] for k in ("network", "equipment", "left_out")} for e in lines]
    no_length = replace(FORK, links=tuple(replace(link, km=0.0) for link in FORK.links))
    saved = [lines[EACH], gnpy_line(Optics(FORK, fork("B")), 2)]
    saved.append(gnpy_line(Optics(no_length, fork(), library=replace(OTHER, margin_db=12.345)), 1))
    for line in saved:
        folder = tmp_path_factory.mktemp("line")
        for name, data in line.files.items():
            (folder / name).write_bytes(data)
        asked.append(str(folder))
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("gnpy_referee.py")],
        input=json.dumps(asked),
        env=os.environ | {"PYTHONPATH": str(GNPY), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    theirs = np.array(json.loads(done.stdout.splitlines()[-1]))
    ours = np.array([(optics.osnr_db[place], optics.gsnr_db[place]) for optics, place in real])
    return SimpleNamespace(ours=ours, theirs=theirs, lines=lines, saved=saved)


def test_gnpy_agrees_on_real_designs_and_runs_the_files_as_they_are(judged):
    count = len(judged.lines)
    assert count >= 100
    assert sum(line.noise.off_route_db > 0.3 for line in judged.lines) > count / 2
    assert judged.theirs[:count] == pytest.approx(judged.ours, abs=0.3)
    route_alone = [line.noise.route_gsnr_db for line in judged.saved]
    assert judged.theirs[count:, 1].tolist() == pytest.approx(route_alone, abs=0.3)
