"""The Celery task. A worker solves one run at a time, since one solve uses every core."""

import logging
import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from threading import Event, Lock, Thread
from typing import Any

from celery import shared_task, signals
from django.conf import settings
from django.db.models.functions import Now

from optimizer.result import Progress, Result
from planner.jobs import broker
from planner.jobs.attempt import Attempt
from planner.jobs.outage import DATABASE_AWAY, drop_connection, repeat
from planner.jobs.solver import COMPILING, READY, Crash, Failure, Solver
from planner.jobs.sweep import Sweep
from planner.models import Run, Worker

BEAT_S = 0.5
SUSPECT_AFTER_S = 2.0
EXIT_WITHIN_S = 6.0
_BORN = time.monotonic()

log = logging.getLogger(__name__)
stopping = Event()
_busy = Lock()
_listed = Event()


@shared_task(name=broker.TASK)
def solve_run(run_id: int) -> None:
    """Solves this run if it is still queued, and first any older queued ones.

    So runs start in order, even one that was interrupted or whose own message was lost.
    """
    try:
        while Run.objects.ready(up_to=run_id).exists():
            _wait_for_interrupted_runs()
            with _busy:
                if stopping.is_set():
                    return
                attempt = Attempt.claim_oldest(up_to=run_id)
                if attempt and not attempt.finish_if_solved():
                    _carry_out(attempt, _solver())
    except DATABASE_AWAY as error:
        drop_connection(error)


def _wait_for_interrupted_runs() -> None:
    """A run whose worker has just died will be requeued, and must not wait behind a new one."""
    deadline = time.monotonic() + 1.5 * settings.DFOP_STALE_AFTER_S
    while time.monotonic() < deadline:
        # A new worker may stand in for one that died a moment ago.
        silence_s = min(SUSPECT_AFTER_S, time.monotonic() - _BORN)
        if not Run.objects.silent_for(silence_s).exists() or stopping.wait(BEAT_S):
            return


def _carry_out(attempt: Attempt, solver: Solver) -> None:
    log.info("Run %s started.", attempt.run.pk)
    try:
        solver.begin(attempt.run.problem, attempt.options)
        _follow(attempt, solver)
    except Exception as error:
        log.exception("Run %s failed.", attempt.run.pk)
        attempt.fail(f"The worker met an error, which is a fault in DFOP: {error!r}")
    finally:
        solver.end()


def _follow(attempt: Attempt, solver: Solver) -> None:
    """Saves the solver's news until the run ends, is taken away, or this worker stops."""
    saved: Progress | None = None
    while True:
        solver.listen(BEAT_S)
        try:
            if solver.progress and solver.progress is not saved:
                still_ours = attempt.record(solver.progress)
                saved = solver.progress
            else:
                still_ours = attempt.beat(
                    solver.elapsed_s, COMPILING if solver.is_compiling else ""
                )
            if not still_ours:
                log.info("Run %s was cancelled, deleted or taken over.", attempt.run.pk)
                return
            if solver.outcome or stopping.is_set():
                log.info("Run %s %s.", attempt.run.pk, _conclude(attempt, solver))
                return
        except DATABASE_AWAY as error:
            drop_connection(error)
            if stopping.wait(BEAT_S):
                return


def _conclude(attempt: Attempt, solver: Solver) -> str:
    match solver.outcome:
        case Result() as result:
            attempt.finish(result, solver.elapsed_s)
            return "finished"
        case Failure(reason):
            attempt.fail(reason)
            return f"failed: {reason.rstrip('.')}"
        case Crash(cause) if not stopping.is_set():
            attempt.crash(cause)
            return f"crashed: {cause}"
    attempt.release()
    return "will continue when a worker is back"


@cache
def _solver() -> Solver:
    return Solver(settings.DFOP_SOLVE_MEMORY_MB)


def _stay_listed() -> None:
    name = f"{socket.gethostname()}:{os.getpid()}"

    def renew() -> None:
        Worker(name, seen_at=Now()).save()
        _listed.set()

    repeat("worker", renew, 3, stopping)
    with suppress(*DATABASE_AWAY):
        Worker.objects.filter(name=name).delete()


_listing = Thread(target=_stay_listed, name="dfop-listing")


@signals.worker_init.connect
def _start(**_: Any) -> None:
    _solver()  # It compiles or loads the kernels while there is nothing else to do.
    broker.prepare()
    _listing.start()
    Thread(target=Sweep().stand_by, args=[stopping], name="dfop-sweep", daemon=True).start()


def report_start(tell: Callable[[str], object]) -> None:
    """Once this worker is listed and takes messages, tells COMPILING if need be, and READY."""

    def watch() -> None:
        _listed.wait()
        solver, told = _solver(), False
        while not (solver.is_ready or solver.outcome):
            if solver.is_compiling and not told:
                told = True
                tell(COMPILING)
            if _busy.acquire(blocking=False):  # Otherwise a run is listening.
                try:
                    solver.listen(0)
                finally:
                    _busy.release()
            if stopping.wait(0.05):
                return
        tell(READY)

    watcher = Thread(target=watch, name="dfop-start", daemon=True)
    signals.worker_ready.connect(lambda **_: watcher.start(), weak=False)


@signals.worker_shutting_down.connect
def _stop(**_: Any) -> None:
    stopping.set()
    Thread(target=_exit, name="dfop-exit", daemon=True).start()


def _exit() -> None:
    """Once the run is handed back. Celery's own shutdown takes seconds, or for ever on a frozen
    broker, and has nothing to save."""
    try:
        if _busy.acquire(timeout=EXIT_WITHIN_S - 1):
            _solver().close()
        _listing.join(1)
    finally:
        os._exit(0)


@signals.worker_shutdown.connect
def _clean_up(**_: Any) -> None:
    stopping.set()
    _solver().close()
