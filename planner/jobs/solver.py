"""Solving in a child process, which can crash, fill the memory or be killed at no cost to a worker.

The child never touches Django. It is kept between short runs, because starting one takes seconds.
"""

import multiprocessing
import os
import signal
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from multiprocessing.connection import Connection
from multiprocessing.reduction import ForkingPickler
from operator import attrgetter
from pathlib import Path
from threading import Thread

import psutil

from optimizer.demands import Demand
from optimizer.design import Design, Lightpath
from optimizer.options import Options
from optimizer.planning.packed import pack
from optimizer.problem import Problem
from optimizer.result import Progress, Result

READY = "ready"
COMPILING = "compiling the solver, once for this installation"
RENEW_AFTER_S = 30
"""A process that has solved for longer is replaced, to give its memory back."""
OVERRUN_S = 300
SMALLER = "Try fewer requests or trees, or a worker with more memory."
THREAD_BYTES = 16 * 2**20
"""With less address space than this left, a process can hang on starting a thread."""


@dataclass(frozen=True)
class Failure:
    """The solve cannot succeed, so trying again is no use."""

    reason: str


@dataclass(frozen=True)
class Crash:
    """The process died, perhaps by bad luck."""

    cause: str


OUT_OF_MEMORY = Failure(f"The solver ran out of memory. {SMALLER}")


def _send_as_arguments(kind: type) -> None:
    """A frozen dataclass's own pickling takes seconds for the demands of a large problem."""
    arguments = attrgetter(*(field.name for field in fields(kind)))
    ForkingPickler.register(kind, lambda value: (kind, arguments(value)))


_send_as_arguments(Demand)
_send_as_arguments(Lightpath)


class Solver:
    """The worker's side. After `begin`, call `listen` until there is an `outcome`, then `end`."""

    def __init__(self, memory_mb: int) -> None:
        self._memory_mb = memory_mb
        self._job: tuple[Problem, Options] | None = None
        self._began: float | None = None
        self._design: Design | None = None
        self.progress: Progress | None = None
        self.outcome: Result | Failure | Crash | None = None
        self._spawn()

    @property
    def elapsed_s(self) -> float:
        """Since the child took the job: waiting for it to start costs the run none of its time."""
        if isinstance(self.outcome, Result) and self.progress:
            return self.progress.elapsed_s
        return 0.0 if self._began is None else time.monotonic() - self._began

    def begin(self, problem: Problem, options: Options) -> None:
        if not self._process.is_alive():
            self._renew()
        self._job = problem, options
        self._began = self._design = self.progress = self.outcome = None

    def listen(self, seconds: float) -> None:
        """Waits at most this long for news, and takes in all that there is."""
        try:
            self._hand_over()
            while self.outcome is None and self._pipe.poll(seconds):
                self._take(self._pipe.recv())
                self._hand_over()
                seconds = 0
            self.outcome = self.outcome or self._excess()
        except (EOFError, OSError, psutil.NoSuchProcess):
            self._process.join(1)
            self.outcome = Crash(_cause_of_death(self._process.exitcode))

    def end(self) -> None:
        """Stops the solve if it still runs, and leaves a process ready for the next."""
        if self._began is not None and (
            not isinstance(self.outcome, Result) or self.elapsed_s > RENEW_AFTER_S
        ):
            self._renew()
        self._job = self._began = None

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _spawn(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=[far_end], name="dfop-solver")
        self._process.start()
        far_end.close()
        self.is_ready = self.is_compiling = False

    def _renew(self) -> None:
        self.close()
        self._spawn()

    def _hand_over(self) -> None:
        if self.is_ready and self._job and self._began is None:
            self._pipe.send(self._job)
            self._began = time.monotonic()

    def _take(self, message: object) -> None:
        if isinstance(message, str):
            self.is_ready, self.is_compiling = message == READY, message == COMPILING
        elif isinstance(message, Design):
            self._design = message
        elif isinstance(message, Progress):
            self.progress = replace(message, best=replace(message.best, design=self._design))
        elif isinstance(message, Result):
            self.outcome = replace(message, design=self._design)
        elif isinstance(message, Failure):
            self.outcome = message

    def _excess(self) -> Failure | Crash | None:
        if self._job is None or self._began is None:
            return None
        process = psutil.Process(self._process.pid)
        if process.memory_info().rss > self._memory_mb * 2**20:
            limit = f"a solve may use {self._memory_mb:,} MB on this worker"
            return Failure(f"The solver ran out of memory: {limit}. {SMALLER}")
        if _is_out_of_addresses(process):
            return OUT_OF_MEMORY
        if self.elapsed_s > self._job[1].time_limit_s + OVERRUN_S:
            return Crash(f"the solver was still busy {OVERRUN_S} s past its time limit")
        return None


def _is_out_of_addresses(process: psutil.Process) -> bool:
    """Under `ulimit -v`, where memory is refused instead of the process being killed."""
    if not hasattr(process, "rlimit"):
        return False
    limit, _ = process.rlimit(psutil.RLIMIT_AS)
    return limit != psutil.RLIM_INFINITY and process.memory_info().vms > limit - THREAD_BYTES


def _cause_of_death(exit_code: int | None) -> str:
    if exit_code == -9:
        return "the solver was killed, as happens when a machine runs out of memory"
    if exit_code is not None and exit_code < 0:
        return f"the solver died of signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"the solver ended with exit status {exit_code}"


def _serve(pipe: Connection) -> None:
    """The child's side."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # The worker saves the run first, then kills us.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # Linux: take us before the worker.
    Thread(target=_die_with_parent, daemon=True).start()

    from optimizer.solve import is_compiling, warm_up

    with suppress(EOFError, ConnectionError):
        if is_compiling():
            pipe.send(COMPILING)
        warm_up()
        pipe.send(READY)
        while True:
            pipe.send(_solve_next(pipe))


def _solve_next(pipe: Connection) -> Result | Failure:
    from optimizer.solve import solve

    sent: Design | None = None

    def without_design(result: Result) -> Result:
        """Each design crosses the pipe once, ahead of the numbers that belong to it."""
        nonlocal sent
        if result.design is not None and result.design is not sent:
            sent = result.design
            pipe.send(pack(sent))
        return replace(result, design=None)

    def report(progress: Progress) -> None:
        pipe.send(replace(progress, best=without_design(progress.best)))

    try:
        problem, options = pipe.recv()
        return without_design(solve(problem, options, report))
    except (EOFError, ConnectionError):
        raise  # The worker has gone.
    except MemoryError:
        return OUT_OF_MEMORY
    except Exception as error:
        if _is_out_of_addresses(psutil.Process()):
            return OUT_OF_MEMORY
        traceback.print_exc()
        return Failure(f"The solver met an error, which is a fault in DFOP: {error!r}")


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
