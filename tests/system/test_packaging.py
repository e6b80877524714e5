"""DFOP installed outside the checkout. It borrows this environment's dependencies."""

import re
import shutil
import site as site_module
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests

from optimizer.solver import warmup
from planner.jobs.solver import COMPILING
from tests.installation import Installation, wait_for
from tests.servers import once
from tests.system.runs import submit_short_run

ROOT = Path(__file__).parents[2]
SOURCES = ("dfopweb", "optimizer", "planner", "static", "templates")

pytestmark = once


def run(*command, **options):
    subprocess.run(command, check=True, **options)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    for name in SOURCES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", source)  # By way of the sdist.
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    if not shutil.which("git"):
        pytest.skip("needs git")
    author = ("-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=0")
    for step in (("init", "-q"), ("add", "."), (*author, "commit", "-qm", "Test")):
        run("git", *step, cwd=source)
    return f"git+{source.as_uri()}"


def suspend_compilers(server):
    """They would take both cores, and their work is thrown away."""
    for child in server.children(recursive=True):
        if warmup.__name__ in child.cmdline():
            child.suspend()


@pytest.mark.parametrize("package", [wheel, git_url])
def test_it_serves_its_pages_and_static_files(source, package, tmp_path):
    prefix = tmp_path / "venv"
    venv.create(prefix)
    libraries = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    # Named like this, a folder is searched but its own .pth files, and so the checkout, are not.
    (libraries / "borrowed.pth").write_text("\n".join(site_module.getsitepackages()))
    pip = (prefix / "bin" / "python", "-m", "pip", "install", "--quiet", "--ignore-installed")
    run(*pip, "--no-deps", "--no-build-isolation", package(source), cwd=tmp_path)

    apart = {"PYTHONPATH": ROOT / "tests" / "startup", "NUMBA_CACHE_DIR": tmp_path / "kernels"}
    with Installation(tmp_path / "site", scripts=prefix / "bin", **apart) as site:
        where = "import planner; print(planner.__file__)"
        assert str(libraries) in site.dfop("manage", "shell", "-c", where)
        server = site.serve()
        wait_for(lambda: f"No run can start yet: {COMPILING}" in site.log.read_text(), "its word")
        suspend_compilers(server)
        browser = requests.Session()
        browser.get(site.url + site.robot["sign_in_path"])  # The server's own link comes later.
        page = browser.get(f"{site.url}/topologies/").text
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert "nobel-germany" in page
        assert "/static/css/base.css" in assets
        assert [asset for asset in assets if not browser.get(site.url + asset).ok] == []
        # Nothing is compiled here yet. The run says so, and its time does not pass meanwhile.
        waiting = site.api.wait_until(submit_short_run(site), lambda run: COMPILING in str(run))
        assert (waiting["state"], waiting["progress"]["elapsed_s"]) == ("running", 0)
