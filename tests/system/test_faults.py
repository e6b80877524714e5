"""The fault table of docs/deployment.md. `test_serve.py` has the rows for `dfop serve` itself."""

import sqlite3
import sys
import time
from contextlib import closing, contextmanager

import psutil
import pytest

from tests.installation import ENDED, kill_tree, wait_for
from tests.servers import ON_SERVICES, once
from tests.system.chunks import assert_chunked_bodies_are_read
from tests.system.runs import (
    assert_design_is_valid,
    assert_finishes_once,
    busy_demands,
    is_gone,
    solver_of,
    start_busy_run,
    submit_busy_run,
    submit_short_run,
)

STALE_AFTER_S = 3


@pytest.fixture(scope="module")
def site(install):
    with install(prepared=True, DFOP_STALE_AFTER_S=STALE_AFTER_S, FULL_SPEED_CPU_S=0.1) as site:
        site.start_apart(workers=0, sweep=False)  # A worker's own sweep is enough.
        site.workers = []
        yield site


@pytest.fixture
def worker(site):
    """The only worker. A test's last surviving one serves the next test too."""
    yield site.workers[0] if site.workers else add_worker(site)
    for run in site.api.get("runs/?state=queued&state=running")["results"]:
        site.api.post(f"runs/{run['id']}/cancel/")
    site.workers = [process for process in site.workers if not is_gone(process)]
    while len(site.workers) > 1:
        kill_tree(site.workers.pop())
    print(site.log.read_text()[-2_000:])


def add_worker(site, **settings):
    site.workers.append(site.start("dfop", "worker", **settings))
    return site.workers[-1]


def run_heavy(site):
    """Solves 283,000 requests, which takes some hundred MB."""
    heavy = {"topology": site.api.post("catalogue/brain/import/", {})["id"], "kind": "random"}
    heavy = site.api.post("demand-sets/", heavy | {"low": 10, "high": 12})
    return site.api.wait_for_end(site.api.post("runs/", {"demand_set": heavy["id"]}))


def current(site, run):
    return site.api.get(f"runs/{run['id']}/")


@once
def test_gunicorn_reads_chunked_bodies(site):
    assert_chunked_bodies_are_read(site)


@contextmanager
def locked(site, filename):
    """Holds one of the embedded SQLite files against all writers."""
    with closing(sqlite3.connect(site.folder / "data" / filename, timeout=30)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        yield connection


def test_a_killed_solve_resumes_twice_and_then_fails_with_its_design(site, worker):
    run = start_busy_run(site, 600)
    for crashes in (1, 2, 3):
        before = current(site, run)
        solver_of(worker).kill()
        spent = before["progress"]["elapsed_s"]
        run = site.api.wait_until(
            run,
            lambda now, crashes=crashes, spent=spent: (
                now["state"] in ENDED
                or (now["crashes"] == crashes and now["progress"]["elapsed_s"] > spent + 1)
            ),
            seconds=90,
        )
        assert run["wavelengths"] <= before["wavelengths"]
    assert (run["state"], run["crashes"]) == ("failed", 3)
    assert run["reason"].startswith("The run crashed 3 times. The last time, the solver was killed")
    assert_design_is_valid(site, run)
    assert not is_gone(worker)


def test_a_killed_workers_run_resumes_ahead_of_later_ones(site, worker):
    run = start_busy_run(site, 3)
    later = submit_short_run(site)
    solver = solver_of(worker)
    worker.kill()
    wait_for(lambda: is_gone(solver), "the orphaned solver to end", seconds=10)
    add_worker(site)
    run = assert_finishes_once(site, run, crashes=1)
    assert assert_finishes_once(site, later)["started_at"] >= run["finished_at"]


def test_sigterm_hands_the_run_back(site, worker):
    run = start_busy_run(site, 3)
    solver = solver_of(worker)
    worker.terminate()
    assert worker.wait(10) == 0
    assert is_gone(solver)
    assert current(site, run)["state"] == "queued"
    add_worker(site)
    assert assert_finishes_once(site, run)["wavelengths"] <= run["wavelengths"]


def test_doubled_messages_and_a_stale_worker_give_one_result(site, worker):
    run = start_busy_run(site, 3)
    if ON_SERVICES:
        worker.suspend()
    else:
        with locked(site, "dfop.db"):  # Frozen in a transaction, it would hold all of SQLite.
            worker.suspend()
    add_worker(site)
    resend = f"from planner.jobs import broker; broker.publish([{run['id']}] * 3)"
    site.dfop("manage", "shell", "-c", resend)
    ended = assert_finishes_once(site, run, crashes=1)
    history = site.api.get(f"runs/{run['id']}/history/")

    worker.resume()
    wait_for(lambda: f"Run {run['id']} was cancelled, del" in site.log.read_text(), "it to notice")
    site.dfop("manage", "shell", "-c", resend)
    assert_finishes_once(site, submit_short_run(site))
    assert current(site, run) == ended
    assert site.api.get(f"runs/{run['id']}/history/") == history


def test_a_study_spreads_over_the_workers_and_is_cancelled_as_one(site, worker):
    add_worker(site)
    body = {"demand_sets": [busy_demands(site)], "trees": [2, 3], "time_limit_s": 600}
    study = site.api.post("studies/", body)

    def are_both(condition):
        return all(map(condition, site.api.get(f"studies/{study['id']}/results/")))

    wait_for(lambda: are_both(lambda r: r["state"] == "running" and r["wavelengths"]), "both")
    solvers = [solver_of(each) for each in site.workers]
    site.api.post(f"studies/{study['id']}/cancel/")
    wait_for(lambda: all(map(is_gone, solvers)), "the solves to stop", seconds=3)
    assert are_both(lambda row: row["state"] == "cancelled" and row["wavelengths"])

    study = site.api.post("studies/", body | {"time_limit_s": 2})
    tight, loose = (assert_finishes_once(site, {"id": pk}) for pk in study["runs"])
    assert loose["wavelengths"] <= tight["wavelengths"]


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_cancel_stops_the_solve_and_keeps_its_design(site, worker, method):
    run = submit_busy_run(site, 600, method=method)
    run = site.api.wait_until(run, lambda run: run["wavelengths"])
    solver = solver_of(worker)
    cancelled = site.api.post(f"runs/{run['id']}/cancel/")
    wait_for(lambda: is_gone(solver), "the solve to stop", seconds=3)
    assert (cancelled["state"], cancelled["ending"]) == ("cancelled", "cancelled")
    assert cancelled["wavelengths"] <= run["wavelengths"]
    assert current(site, run) == cancelled
    assert_design_is_valid(site, cancelled)


def test_cancel_needs_no_answer_from_the_solver(site, worker):
    run = start_busy_run(site, 600)
    waiting = submit_busy_run(site, 600)
    solver = solver_of(worker)
    solver.suspend()  # As deaf as any stage could be.
    assert site.api.post(f"runs/{waiting['id']}/cancel/")["state"] == "cancelled"
    assert site.api.post(f"runs/{run['id']}/cancel/")["state"] == "cancelled"
    wait_for(lambda: is_gone(solver), "the solve to stop", seconds=3)
    assert_finishes_once(site, submit_short_run(site))
    waiting = current(site, waiting)
    assert waiting["started_at"] is None
    assert waiting["reason"] == "The run was cancelled before it found a design."


def test_a_solve_past_the_memory_limit_fails_and_the_worker_lives(site, worker):
    site.api.wait_for_end(submit_short_run(site))
    limit_mb = solver_of(worker).memory_info().rss // 2**20 + 40
    kill_tree(worker)
    limited = add_worker(site, DFOP_SOLVE_MEMORY_MB=limit_mb)
    run = run_heavy(site)
    assert (run["state"], run["crashes"]) == ("failed", 0)
    assert f"ran out of memory: a solve may use {limit_mb} MB" in run["reason"]
    assert_finishes_once(site, submit_short_run(site))
    assert not is_gone(limited)
    kill_tree(limited)


@pytest.mark.skipif(sys.platform != "linux", reason="limits a running process, as Linux can")
def test_a_solve_that_is_refused_memory_fails_and_the_worker_lives(site, worker):
    site.api.wait_for_end(submit_short_run(site))
    solver = solver_of(worker)
    solver.rlimit(psutil.RLIMIT_AS, (solver.memory_info().vms, psutil.RLIM_INFINITY))
    run = run_heavy(site)
    assert run["state"] == "failed"
    assert "ran out of memory" in run["reason"]
    assert_finishes_once(site, submit_short_run(site))
    assert not is_gone(worker)


@pytest.fixture(params=["down", "frozen"])
def broker_outage(request, site):
    if not ON_SERVICES:
        if request.param == "down":
            pytest.skip("the embedded broker is a file, and has no process to stop")
        return locked(site, "broker.db")
    return request.getfixturevalue("redis").outage(request.param)


def test_a_run_submitted_without_a_broker_starts_when_it_is_back(site, worker, broker_outage):
    with broker_outage:
        began = time.monotonic()
        run = submit_short_run(site)
        assert time.monotonic() - began < 5
        health = site.health()
        assert (health["status"], health["broker"]) == ("degraded", "down")
        assert current(site, run)["state"] == "queued"
    assert_finishes_once(site, run)
    assert site.health()["broker"] == "ok"


def test_a_run_starts_though_the_broker_was_emptied(request, site, worker):
    busy = start_busy_run(site, 2)
    run = submit_short_run(site)
    time.sleep(0.5)  # Its message is sent after the answer.
    if ON_SERVICES:
        request.getfixturevalue("redis").client.flushall()
    else:
        with locked(site, "broker.db") as broker:
            broker.execute("DELETE FROM kombu_message")
            broker.commit()
    assert_finishes_once(site, busy)
    assert_finishes_once(site, run)
    assert_finishes_once(site, submit_short_run(site))


def test_a_result_outlasts_a_database_outage(request, site, worker):
    """The outage covers the end of the solve, and makes the heartbeat look stale."""
    run = start_busy_run(site, 3)
    outage = (
        request.getfixturevalue("postgres").outage() if ON_SERVICES else locked(site, "dfop.db")
    )
    with outage:
        if ON_SERVICES:
            assert site.health()["database"] == "down"
        time.sleep(STALE_AFTER_S + 1)
    assert_finishes_once(site, run)
