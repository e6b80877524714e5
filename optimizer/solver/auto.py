"""The method `auto`: which job each of the two threads does next, and the closing stages."""

import time
from collections.abc import Callable
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial

from optimizer.options import Options
from optimizer.result import Ending
from optimizer.solver.bounds import capacity, exact
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.record import Record
from optimizer.solver.figures import Figures
from optimizer.solver.search import tidy
from optimizer.solver.search.elites import Elite
from optimizer.solver.search.portfolio import STAGE, THREADS, Portfolio, suits

_SECOND = THREADS - 1
_EPISODES_BEFORE_SURVEY = 8
_SURVEY_BY = 0.1
"""Or after this share of the time, if episodes are long."""
_EPISODES_BEFORE_MASTER = 48
_MASTER_ROUNDS = 20
_MASTER_SHARE = 0.03
_LP_SHARE = 0.03
_STALE = 4
_EXACT_SLICE = 100_000_000
_EXACT_TRIAL = 1_000_000_000
_HOPELESS_SHARE = 0.05
_MOST_EXACT_PER_SEARCH = 10

Job = Callable[[Clock], Elite | None]


def run(record: Record, options: Options, figures: Figures, clock: Clock) -> Ending:
    if not suits(record.instance):
        return "completed"
    if (searching := clock.within(clock.remaining - figures.closing_s)).expired:
        return "time limit"
    schedule = _Schedule(record, options, figures)
    ending = schedule.run(searching)
    if record.plan is not None and clock.remaining > 2 * record.checking_s:
        with record.working_on(tidy.STAGE):
            equals = (
                each for each in schedule.portfolio.lines.elites if each.colours == record.ceiling
            )
            rivals = (elite.plan(record.instance) for elite in equals)
            tidy.tidy(record, rivals, clock.within(0.4 * clock.remaining))
    return ending


class _Schedule:
    """The second thread takes the other jobs as they fall due.

    Under a work limit the threads keep in step, a round at a time, and no choice looks at the
    clock, so one seed gives one design.
    """

    def __init__(self, record: Record, options: Options, figures: Figures) -> None:
        self.portfolio = Portfolio(record, options.seed)
        self._record, self._options, self._figures = record, options, figures
        self._in_step = options.work_limit is not None
        self._master_done = False
        self._exact: exact.BranchAndBound | None = None
        self._exact_work = 0
        self._capacity: capacity.TreeCapacity | None = None
        self._branching: dict[int, int] = {}
        """The part of the branch and bound that each thread has."""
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
                    if not clock.expired:
                        done = [thread for thread in sorted(busy) if busy[thread].done()]
                        self.portfolio.absorb(*(busy.pop(thread).result() for thread in done))
            finally:
                clock.halt()
            self.portfolio.absorb(*(future.result() for future in busy.values()))
        return ending

    def _ending(self, rounds: int, clock: Clock) -> Ending | None:
        record, patience = self._record, self._options.patience_s
        if record.settled:
            return "proof"
        if clock.expired:
            return "time limit"
        if rounds == self._options.work_limit:
            return "work limit"
        # A wait for the compiler, before this clock began, is no lack of progress.
        idle = min(clock.elapsed, time.monotonic() - record.improved_at)
        return "patience" if patience and record.plan and idle > patience else None

    def _choose(self, thread: int, clock: Clock) -> Job:
        self._branching.pop(thread, None)
        if thread == _SECOND and (job := self._side_job(clock)):
            return job
        if (part := self._part_due(thread)) is not None:
            self._branching[thread] = part
            self._exact_work += _EXACT_SLICE
            return partial(self._branch, part)
        if thread == _SECOND and self._is_capacity_due():
            return self._try_shape
        if thread == _SECOND:
            self._record.stage = STAGE
        return self.portfolio.next_episode(thread)

    def _side_job(self, clock: Clock) -> Job | None:
        record, figures, episodes = self._record, self._figures, self.portfolio.episodes
        if record.instance.all_built and self._lp_tried is None:
            self._lp_tried = record.plan
            return figures.bound_trees
        late = not self._in_step and clock.elapsed > _SURVEY_BY * self._options.time_limit_s
        if not figures.surveyed and (episodes >= _EPISODES_BEFORE_SURVEY or late):
            return figures.survey
        if episodes >= _EPISODES_BEFORE_MASTER and not self._master_done and record.plan:
            self._master_done = True
            return self._recombine()
        # Progress reports get an LP bound too, while that is cheap.
        cheap = figures.lp_seconds < _LP_SHARE * (clock.elapsed - 1)
        if cheap and not self._in_step and record.plan is not self._lp_tried:
            self._lp_tried = record.plan
            return lambda clock: figures.bound_trees(clock.within(_LP_SHARE * clock.elapsed))
        return None

    def _part_due(self, thread: int) -> int | None:
        """The branch and bound gets the time that the search no longer needs: a little while it
        looks hopeless, else one thread, and both once the search has long been stale."""
        portfolio = self.portfolio
        stale = portfolio.staleness
        if stale < _STALE or not self._figures.surveyed or not exact.suits(self._record.instance):
            return None
        self._exact = self._exact or exact.BranchAndBound(self._record)
        if not self._exact.promising:
            allowance = max(_EXACT_TRIAL, _HOPELESS_SHARE * portfolio.work)
            due = thread == _SECOND and self._exact_work < allowance
        elif thread == _SECOND:
            due = True
        else:
            ahead = self._exact_work > _MOST_EXACT_PER_SEARCH * portfolio.work
            due = stale > _STALE**2 and not (ahead or self._in_step)
        parts = [part for part in self._exact.open_parts if part not in self._branching.values()]
        return parts[0] if due and parts else None

    def _branch(self, part: int, clock: Clock) -> None:
        assert self._exact is not None
        with self._record.working_on(exact.STAGE):
            self._exact.advance(part, _EXACT_SLICE, clock)

    def _is_capacity_due(self) -> bool:
        small = self._record.instance.nodes <= capacity.MOST_NODES
        tried = self._exact_work >= _EXACT_TRIAL and not (
            self._capacity and self._capacity.finished
        )
        return small and tried and self.portfolio.staleness >= _STALE

    def _try_shape(self, clock: Clock) -> None:
        record = self._record
        with record.working_on(capacity.STAGE):
            self._capacity = self._capacity or capacity.TreeCapacity(record.instance)
            record.prove(self._capacity.advance(record.floor), capacity.STAGE)

    def _recombine(self) -> Job:
        elites, options = list(self.portfolio.lines.elites), self._options

        def job(clock: Clock) -> None:
            from optimizer.solver.colgen import guided  # CP-SAT takes half a second to import.

            if guided.suits(self._record.instance):
                share = (
                    clock if self._in_step else clock.within(_MASTER_SHARE * options.time_limit_s)
                )
                plans = [elite.plan(self._record.instance) for elite in elites]
                guided.run(self._record, plans, share, options.seed, _MASTER_ROUNDS)

        return job
