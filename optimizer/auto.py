"""The method `auto`: which job each of the two threads does next, and the closing stages."""

import time
from collections.abc import Callable
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from optimizer.bounds import exact
from optimizer.engine.clock import Clock
from optimizer.engine.record import Record
from optimizer.figures import Figures
from optimizer.options import Options
from optimizer.result import Ending
from optimizer.search import tidy
from optimizer.search.portfolio import THREADS, Elite, Portfolio

_EPISODES_BEFORE_BOUNDS = 8
_EPISODES_BEFORE_MASTER = 48
_MASTER_ROUNDS = 20
_MASTER_SHARE = 0.03
_LP_SHARE = 0.05
_STALE = 4
"""The search is stale when it has done this many times the work that found its best design."""
_EXACT_SLICE = 200_000_000

Job = Callable[[Clock], Elite | None]


def run(record: Record, options: Options, figures: Figures, clock: Clock) -> Ending:
    schedule = _Schedule(record, options, figures)
    ending = schedule.run(clock.within(clock.remaining - figures.closing_s))
    if record.plan is not None and not clock.expired:
        with record.working_on(tidy.STAGE):
            equals = (each for each in schedule.portfolio.elites if each.colours == record.ceiling)
            rivals = (elite.plan(record.instance) for elite in equals)
            tidy.tidy(record, rivals, clock.within(0.4 * clock.remaining))
    return ending


class _Schedule:
    """The first thread only searches. The second takes the other jobs as they fall due.

    Under a work limit the threads keep in step, a round at a time, and no choice looks at the
    clock, so one seed gives one design.
    """

    def __init__(self, record: Record, options: Options, figures: Figures) -> None:
        self.portfolio = Portfolio(record, options.seed)
        self._record, self._options, self._figures = record, options, figures
        self._in_step = options.work_limit is not None
        self._master_done = False
        self._exact: exact.BranchAndBound | None = None
        self._lp_tried: object = None

    def run(self, clock: Clock) -> Ending:
        busy: dict[int, Future[Elite | None]] = {}
        rounds, until = 0, ALL_COMPLETED if self._in_step else FIRST_COMPLETED
        with ThreadPoolExecutor(THREADS, "dfop-search") as pool:
            try:
                while not (ending := self._ending(rounds, clock)):
                    rounds += 1
                    self.portfolio.catch_up()
                    idle = [thread for thread in range(THREADS) if thread not in busy]
                    for thread, job in [(thread, self._choose(thread, clock)) for thread in idle]:
                        busy[thread] = pool.submit(job, clock)
                    wait(busy.values(), return_when=until)
                    for thread in [thread for thread in sorted(busy) if busy[thread].done()]:
                        self.portfolio.absorb(busy.pop(thread).result())
            finally:
                clock.halt()
            for future in busy.values():
                self.portfolio.absorb(future.result())
        return ending

    def _ending(self, rounds: int, clock: Clock) -> Ending | None:
        record, patience = self._record, self._options.patience_s
        if record.settled:
            return "proof"
        if clock.expired:
            return "time limit"
        if rounds == self._options.work_limit:
            return "work limit"
        if patience and record.plan and time.monotonic() > record.improved_at + patience:
            return "patience"
        return None

    def _choose(self, thread: int, clock: Clock) -> Job:
        record, episodes = self._record, self.portfolio.episodes
        if thread == THREADS - 1:
            if record.instance.all_built and self._lp_tried is None and record.plan:
                self._lp_tried = record.plan
                return self._figures.bound_trees
            if episodes >= _EPISODES_BEFORE_BOUNDS and not self._figures.surveyed:
                return self._figures.survey
            if episodes >= _EPISODES_BEFORE_MASTER and not self._master_done and record.plan:
                self._master_done = True
                return self._recombine()
            if self._is_lp_due(clock):
                self._lp_tried = record.plan
                return lambda clock: self._figures.bound_trees(
                    clock.within(_LP_SHARE * clock.elapsed)
                )
            if self._is_exact_due():
                return self._branch
            record.stage = "search"
        return self.portfolio.next_episode(thread)

    def _is_lp_due(self, clock: Clock) -> bool:
        """So that progress reports have an LP bound too."""
        record = self._record
        cheap = self._figures.lp_seconds < _LP_SHARE / 2 * (clock.elapsed - 1)
        return cheap and not self._in_step and record.plan is not self._lp_tried

    def _is_exact_due(self) -> bool:
        if not (self._figures.surveyed and exact.suits(self._record.instance)):
            return False
        stale = self.portfolio.work > _STALE * self.portfolio.work_at_best
        return stale and not (self._exact and self._exact.finished)

    def _branch(self, clock: Clock) -> None:
        with self._record.working_on(exact.STAGE):
            self._exact = self._exact or exact.BranchAndBound(self._record)
            self._exact.advance(_EXACT_SLICE, clock)

    def _recombine(self) -> Job:
        elites, options = list(self.portfolio.elites), self._options

        def job(clock: Clock) -> None:
            from optimizer.colgen import guided  # CP-SAT takes half a second to import.

            if guided.suits(self._record.instance):
                share = (
                    clock if self._in_step else clock.within(_MASTER_SHARE * options.time_limit_s)
                )
                plans = [elite.plan(self._record.instance) for elite in elites]
                guided.run(self._record, plans, share, options.seed, _MASTER_ROUNDS)

        return job
