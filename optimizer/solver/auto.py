"""The method `auto`: which job each of the two cores does next, and the closing stages.

Both cores search, and a side task takes the second whenever its next step keeps it within its share
of the search's work. Every share is a twentieth, and proofs have none until the search is stale.
A proof that looks as if it will end gets more the staler the search is, and may take both cores.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cached_property, partial
from typing import NamedTuple

from optimizer.options import Options
from optimizer.result import Ending
from optimizer.solver.bounds import capacity, exact
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.record import Record
from optimizer.solver.figures import Figures
from optimizer.solver.search import tidy
from optimizer.solver.search.elites import Elite
from optimizer.solver.search.portfolio import STAGE, THREADS, Portfolio, suits

_SHARE, _LARGEST_SHARE = 0.05, 10
_STALE = 4
"""The search is stale once it has done this many times the work that found its best design."""
_STEP = 100_000_000
"""The work of a side task's step, in the search's units of about a nanosecond."""

Job = Callable[[Clock], Elite | None]


class _Task(NamedTuple):
    name: str
    step: Job
    work: float
    share: float = _SHARE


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
            tidy.tidy(record, rivals, clock.within(0.3 * clock.remaining))
    return ending


class _Schedule:
    """No choice looks at the clock. Under a work limit the cores also keep in step, a round at a
    time, so one seed gives one design."""

    def __init__(self, record: Record, options: Options, figures: Figures) -> None:
        self.portfolio = Portfolio(record, options.seed)
        self._record, self._options, self._figures = record, options, figures
        self._in_step = options.work_limit is not None
        self._spent = defaultdict[str, float](float)

    def run(self, clock: Clock) -> Ending:
        busy: dict[int, Future[Elite | None]] = {}
        rounds, until = 0, ALL_COMPLETED if self._in_step else FIRST_COMPLETED
        with ThreadPoolExecutor(THREADS, "dfop-search") as pool:
            try:
                while not (ending := self._ending(rounds, clock)):
                    rounds += 1
                    self.portfolio.catch_up()
                    idle = [thread for thread in range(THREADS) if thread not in busy]
                    for thread, job in [(thread, self._choose(thread)) for thread in idle]:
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

    def _choose(self, thread: int) -> Job:
        second = thread == THREADS - 1
        for task in self._tasks() if second or not self._in_step else ():
            due = self._spent[task.name] + task.work <= task.share * self.portfolio.work
            if due and (second or (task.name == exact.STAGE and task.share > 1)):
                self._spent[task.name] += task.work
                return task.step
        if second:
            self._record.stage = STAGE
        return self.portfolio.next_episode(thread)

    def _tasks(self) -> Iterator[_Task]:
        """Those that have something to do, the most urgent first."""
        record, figures, staleness = self._record, self._figures, self.portfolio.staleness
        figuring = min(_STEP, _STEP * len(record.instance.pairs) / 1000)
        if not figures.surveyed:
            yield _Task("survey", figures.survey, figuring)
            return
        if figures.lack_lp:
            yield _Task("LP", figures.bound_trees_briefly, figuring)
        if record.plan and not self._spent["master"]:
            yield _Task(
                "master", partial(self._recombine, list(self.portfolio.lines.elites)), _STEP
            )
        if staleness < _STALE or not exact.suits(record.instance):
            return
        share = min(_LARGEST_SHARE, staleness / _STALE) if self._exact.promising else _SHARE
        if self._exact.open_parts:
            yield _Task(exact.STAGE, partial(self._exact.take_turn, _STEP), _STEP, share)
        small = record.instance.nodes <= capacity.MOST_NODES
        if small and not (self._exact.promising or self._capacity.finished):
            yield _Task(capacity.STAGE, self._try_shape, 0)

    @cached_property
    def _exact(self) -> exact.BranchAndBound:
        return exact.BranchAndBound(self._record)

    @cached_property
    def _capacity(self) -> capacity.TreeCapacity:
        return capacity.TreeCapacity(self._record.instance)

    def _try_shape(self, clock: Clock) -> None:
        with self._record.working_on(capacity.STAGE):
            self._record.prove(self._capacity.advance(self._record.floor), capacity.STAGE)

    def _recombine(self, elites: list[Elite], clock: Clock) -> None:
        from optimizer.solver.colgen import guided  # CP-SAT takes half a second to import.

        if guided.suits(self._record.instance):
            plans = [elite.plan(self._record.instance) for elite in elites]
            share = clock.within(_SHARE * self._options.time_limit_s)
            guided.run(self._record, plans, share, self._options.seed, guided.ROUNDS)
