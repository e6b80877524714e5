"""`dfop serve` and `dfop user`, from a new installation on."""

import os
import re
import signal
from pathlib import Path

import pytest
import requests

from optimizer.catalogue import EXAMPLES
from tests.installation import wait_for
from tests.servers import once
from tests.system.chunks import assert_chunked_bodies_are_read
from tests.system.runs import (
    assert_finishes_once,
    is_gone,
    start_busy_run,
    submit_short_run,
)


@pytest.fixture(scope="module")
def site(install, tmp_path_factory):
    data = tmp_path_factory.mktemp("parent") / "a%20b; c?mode=memory #é"
    with install(DFOP_DATA_DIR=data, FULL_SPEED_CPU_S=0.1) as site:
        site.server = site.start("dfop", "serve", "--port", site.port)
        site.first_health = wait_for(site.health, "the web server")
        yield site


def refusal(site, *arguments, **settings):
    done = site.run("dfop", *arguments, **settings)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Traceback" not in done.stderr
    return done.stderr


def test_it_is_healthy_from_its_first_answer(site):
    assert site.first_health["status"] == "ok"


def test_a_new_installation_prints_a_link_that_works_once(site):
    [link] = re.findall(r"Sign in as admin, once: (\S+)", site.log.read_text())
    page = requests.get(link, timeout=30)
    assert page.status_code == 200
    assert "Welcome, admin" in page.text
    assert requests.get(link, timeout=30).status_code == 410


def test_a_new_installation_has_examples_to_run(site):
    assert [t["name"] for t in site.api.get("topologies/")["results"]] == list(EXAMPLES)
    assert assert_finishes_once(site, submit_short_run(site))["wavelengths"] == 4
    assert site.health() == {"status": "ok", "database": "ok", "broker": "ok", "workers": 1}


@once
def test_waitress_reads_chunked_bodies(site):
    assert_chunked_bodies_are_read(site)


@once
def test_the_data_folder_may_have_any_name(site):
    data = Path(site.env["DFOP_DATA_DIR"])
    assert list(data.parent.iterdir()) == [data]
    assert {"broker.db", "dfop.db"} <= {file.name for file in data.iterdir()}


def test_the_data_folder_is_private(site):
    data = Path(site.env["DFOP_DATA_DIR"])
    assert data.stat().st_mode & 0o077 == (data / "secret-key").stat().st_mode & 0o077 == 0


@once
def test_bad_input_is_named_and_exits_with_2(site):
    assert f"Cannot listen on 127.0.0.1:{site.port}" in refusal(site, "serve", "--port", site.port)
    assert "'a b': Enter a valid username" in refusal(site, "user", "a b")
    absent = "postgres:///dfop?host=" + str(site.folder)
    assert "The database cannot be used" in refusal(site, "user", "ada", DATABASE_URL=absent)


def test_a_run_continues_after_ctrl_c_and_after_sigterm(site):
    run = start_busy_run(site, 20)  # It goes on while the web server is still starting, twice.
    for number in (signal.SIGINT, signal.SIGTERM):
        family = site.server.children(recursive=True)
        os.killpg(site.server.pid, number)
        assert site.server.wait(10) == 0
        wait_for(lambda family=family: all(map(is_gone, family)), "its children", seconds=2)
        site.server = site.serve()
        spent = site.api.get(f"runs/{run['id']}/")["progress"]["elapsed_s"]
        site.api.wait_until(run, lambda now, spent=spent: now["progress"]["elapsed_s"] > spent)
    assert assert_finishes_once(site, run)["wavelengths"] <= run["wavelengths"]
    assert "Traceback" not in site.log.read_text()


def test_a_dead_worker_is_replaced(site):
    [worker] = site.server.children()
    worker.kill()
    assert_finishes_once(site, submit_short_run(site))


def test_a_run_resumes_within_90_s_after_everything_is_killed(site, settings):
    """The wait for a stopped heartbeat is cut short here, and counts in full."""
    run = start_busy_run(site, 3)
    site.kill_everything()
    site.server = site.serve(DFOP_STALE_AFTER_S=2)
    spare_s = 90 - 2 * settings.DFOP_STALE_AFTER_S
    site.api.wait_until(run, lambda now: now["crashes"] and now["state"] != "queued", spare_s)
    assert assert_finishes_once(site, run, crashes=1)["wavelengths"] <= run["wavelengths"]


def test_nothing_outlives_a_killed_server(site):
    family = site.server.children(recursive=True)
    assert family
    site.server.kill()
    wait_for(lambda: all(map(is_gone, family)), "the worker and its solver to end", seconds=10)
