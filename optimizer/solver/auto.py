"""The method `auto`: which job each of the two cores does next, and the closing stages.

Both cores search, and a side task takes the second whenever its next step keeps it within its share
of the search's work. Every share is a twentieth, and proofs have none until the search is stale.
A proof that looks as if it will end gets more the staler the search is, and may take both cores.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

from optimizer.design import Design
from optimizer.options import Options
from optimizer.result import Ending
from optimizer.solver.bounds import capacity, exact
from optimizer.solver.bounds.backups import needs_a_roadm
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.start import start_plan
from optimizer.solver.figures import Figures
from optimizer.solver.roadms import colourer
from optimizer.solver.roadms import portfolio as roadms
from optimizer.solver.search import tidy
from optimizer.solver.search.episodes import STAGE, THREADS, Episodes
from optimizer.solver.search.portfolio import Portfolio, suits

_SHARE, _LARGEST_SHARE = 0.05, 10
_STALE = 4
"""The search is stale once it has done this many times the work that found its best design."""
_PASSIVE_SHARE = 0.4
"""Of the time that is left once one ROADM fits the budget: for finding out whether none does."""
_FAIR_TRIAL = 8
"""The episodes after which a search that ignores noise gives way, if its best does not close."""
_STEP = 100_000_000
"""The work of a side task's step, in the search's units of about a nanosecond."""

Job = Callable[[Clock], Any]


class _Task(NamedTuple):
    name: str
    step: Job
    work: float
    share: float = _SHARE


def run(record: Record, options: Options, figures: Figures, clock: Clock) -> Ending:
    if not (suits if record.trees_suffice else colourer.suits)(record.instance):
        return "completed"
    if (searching := clock.within(clock.remaining - figures.closing_s)).expired:
        return "time limit"
    rivals: Iterable[Plan] = ()
    if not record.trees_suffice:
        ending = _lay_out(record, options, figures, searching)
    if record.trees_suffice:
        figures.surveyed &= not record.instance.problem.most_roadms
        portfolio = Portfolio(record, options.seed)
        ending = _Schedule(record, options, figures, portfolio).run(searching)
        equals = (each for each in portfolio.lines.elites if each.colours == record.ceiling)
        rivals = (elite.plan(record.instance) for elite in equals)
    if record.plan is not None and record.passive and clock.remaining > 2 * record.checking_s:
        with record.working_on(tidy.STAGE):
            tidy.tidy(record, rivals, clock.within(0.3 * clock.remaining))
    return ending


def _lay_out(record: Record, options: Options, figures: Figures, clock: Clock) -> Ending:
    """With ROADMs, duplex, protection or a mode. It ends early once passive trees suffice."""
    instance = record.instance
    schedule = _Schedule(record, options, figures, roadms.Portfolio(record, options.seed))
    if instance.problem.fewest_roadms and needs_a_roadm(instance):
        record.prove_roadms(1)
    trees_might = instance.plain and not instance.sites and suits(instance)
    ending = schedule.run(clock, lambda: trees_might and (record.passive or record.fitting == 1))
    if ending == "completed":
        ending = _Passive(record, options).run(clock)
    return schedule.run(clock) if ending == "completed" and not record.trees_suffice else ending


class _Passive:
    """The passive search and its proofs, on a problem without ROADM nodes or noise. The proofs hold
    for any passive design of the real problem, and the designs count if they close."""

    def __init__(self, record: Record, options: Options) -> None:
        problem = replace(record.instance.problem, fewest_roadms=False, roadms=None, mode=None)
        self._record, self._options = record, options
        self._trial = trial = record.relaxed(problem)
        self._portfolio = Portfolio(trial, options.seed)
        self._offered: Plan | None = None
        self._closes = True

    def run(self, clock: Clock) -> Ending:
        """It is "completed" if it leaves time for another search."""
        record, trial, options = self._record, self._trial, self._options
        schedule = _Schedule(trial, options, Figures(trial, options, None), self._portfolio)
        ending: Ending = "completed"
        with record.working_on("passive search"):
            if plan := record.plan or start_plan(trial.instance, clock):
                trial.offer(plan, "start")
            if not record.passive:
                brief = clock.within(_PASSIVE_SHARE * clock.remaining)
                schedule.run(brief, lambda: self._is_over() or record.passive)
            if record.passive and not self._is_over():
                ending = schedule.run(clock, self._is_over)
            self._is_over()
        return "completed" if ending == "proof" else ending

    def _is_over(self) -> bool:
        """Also hands on what it has found and proven."""
        record, trial = self._record, self._trial
        if (plan := trial.plan) is not None and plan is not self._offered:
            self._offered, design = plan, cast(Design, trial.result.design)
            self._closes = not record.fall_short(design)
            record.offer(plan, "passive search")
        bound, channels = trial.result.lower_bound, record.instance.problem.channels or math.inf
        hopeless = trial.result.status == "infeasible"
        if not record.passive and (hopeless or trial.floor > channels):
            record.prove_roadms(1)
            return True
        if record.passive and hopeless:
            record.prove_infeasible(trial.result.reason or "")
        elif record.passive and bound:
            record.prove(bound.value, bound.method)
        drowned = not self._closes and self._portfolio.episodes >= _FAIR_TRIAL
        return record.trees_suffice or record.settled or drowned


class _Schedule:
    """No choice looks at the clock. Under a work limit the cores also keep in step, a round at a
    time, so one seed gives one design."""

    def __init__(
        self, record: Record, options: Options, figures: Figures, portfolio: Episodes[Any]
    ) -> None:
        self.portfolio = portfolio
        self._record, self._options, self._figures = record, options, figures
        self._in_step = options.work_limit is not None
        self._spent = defaultdict[str, float](float)
        self._rounds = 0

    def run(self, parent: Clock, done: Callable[[], bool] = lambda: False) -> Ending:
        """It is "completed" once `done` says so, and can then be run again."""
        busy: dict[int, Future[Any]] = {}
        clock, until = parent.within(math.inf), ALL_COMPLETED if self._in_step else FIRST_COMPLETED
        with ThreadPoolExecutor(THREADS, "dfop-search") as pool:
            try:
                while not (ending := "completed" if done() else self._ending(clock)):
                    self._rounds += 1
                    self.portfolio.catch_up()
                    idle = [thread for thread in range(THREADS) if thread not in busy]
                    for thread, job in [(thread, self._choose(thread)) for thread in idle]:
                        busy[thread] = pool.submit(job, clock)
                    wait(busy.values(), return_when=until)
                    if not clock.expired:
                        ended = [thread for thread in sorted(busy) if busy[thread].done()]
                        self.portfolio.absorb(*(busy.pop(thread).result() for thread in ended))
            finally:
                clock.halt()
            self.portfolio.absorb(*(future.result() for future in busy.values()))
        return ending

    def _ending(self, clock: Clock) -> Ending | None:
        record, patience = self._record, self._options.patience_s
        if record.settled:
            return "proof"
        if clock.expired:
            return "time limit"
        if self._rounds == self._options.work_limit:
            return "work limit"
        # A wait for the compiler, before this clock began, is no lack of progress.
        idle = min(clock.elapsed, time.monotonic() - record.improved_at)
        return "patience" if patience and record.best and idle > patience else None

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
        if figures.lack_comparison:
            yield _Task("survey", figures.compare, 0)
        if figures.lack_count:
            yield _Task("survey", figures.count_fibres, 0)
        if figures.lack_lp:
            yield _Task("LP", figures.bound_trees_briefly, 3 * figuring)
        if staleness < _STALE or not record.trees_suffice or not exact.suits(record.instance):
            return
        share = min(_LARGEST_SHARE, (staleness / _STALE) ** 2) if self._exact.promising else _SHARE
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
