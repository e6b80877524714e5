"""The one entry point: a problem in, a verified result out."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import cast

from optimizer.closing import fall_short
from optimizer.errors import InputError, some
from optimizer.feasibility import noise_obstacle, obstacle
from optimizer.filtered import solve_filtered, verified_wavelengths
from optimizer.options import Options
from optimizer.planning.budget import judge
from optimizer.problem import Problem
from optimizer.result import Ending, Progress, Result
from optimizer.solver.bounds.flow import node_cut_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.layout import layout_of
from optimizer.solver.engine.plan import Plan, from_design, to_design
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.start import start_plan
from optimizer.solver.engine.tree import Tree
from optimizer.verify import verify

_POLL_S = 0.01
_REPORT_EVERY_S = 0.25
_QUICK_CHECK_S, _CHECKING_SHARE = 1, 0.05
"""For the plain reasons why there is no design, which take a search from every source."""
_SLOW_CHECK_S = 1
"""A design that takes this long to verify is too large for a closing bound in no time."""
_SHORT_RUN_S = 3
"""Loading the kernels may take up such a run, so its cheap bounds come first."""


def solve(
    problem: Problem,
    options: Options | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Designs a filterless network with as few wavelengths as it can find.

    Both callbacks run in the calling thread. `progress` hears of each better design, and of the
    run's state a few times a second. Once `stop` returns True the best result so far is returned.
    """
    options = options or Options()
    clock = Clock(options.time_limit_s)
    problem.check_method(options.method)
    if options.start is not None and (broken := verify(problem, options.start).violations):
        raise InputError(f"the design to start from breaks {rule}" for rule in broken[:10])
    checking = Clock(max(_QUICK_CHECK_S, _CHECKING_SHARE * options.time_limit_s))
    if reason := obstacle(problem, lambda: checking.expired):
        return judge(problem, Result("infeasible", reason=reason, ending="proof"))
    if proven := noise_obstacle(problem, lambda: checking.expired):
        return judge(problem, proven)
    record = Record(Instance(problem), verified_wavelengths, partial(fall_short, problem))
    ending = _supervise(record, options, clock, progress, stop)
    result = replace(record.result, ending="proof" if record.settled else ending)
    if result.status == "unknown":
        result = replace(result, reason=_why_unknown(problem, result, ending))
    result = judge(problem, result)
    if progress:
        progress(Progress(clock.elapsed, "done", result))
    return result


def is_compiling() -> bool:
    """Whether a run would have to wait for the compiler, which this starts if need be."""
    from optimizer.solver import warmup

    return warmup.is_compiling()


def warm_up() -> None:
    """Compiles the search kernels if they are not cached yet, and loads them."""
    from optimizer.solver.warmup import load_kernels

    load_kernels(Clock(math.inf))


def _run(record: Record, options: Options, clock: Clock) -> Ending:
    instance = record.instance
    with record.working_on("start"):
        _offer_starts(record, options, clock)
    record.prove(node_cut_bound(instance), "cut")
    record.prove(len(instance.kept_wavelengths), "kept wavelengths")
    if not instance.requests:
        return "proof"
    if record.checking_s > max(clock.remaining, _SLOW_CHECK_S):
        return "time limit"
    # Numba takes a second to import, which the other commands need not pay.
    from optimizer.solver import auto
    from optimizer.solver.figures import Figures
    from optimizer.solver.warmup import load_kernels

    figures, ending = (
        Figures(record, options, partial(solve_filtered, instance.problem)),
        cast(Ending, "time limit"),
    )
    if options.method == "paper" or is_compiling() or clock.remaining < _SHORT_RUN_S:
        figures.survey(clock)
    if options.method == "paper":
        from optimizer.solver.colgen import paper

        ending = paper.run(record, clock.within(clock.remaining - figures.closing_s), options.seed)
    if is_compiling():
        record.stage = "compiling"
    if load_kernels(clock):
        if options.method == "auto":
            ending = auto.run(record, options, figures, clock)
        figures.survey(clock)
        figures.bound_trees(clock)
        figures.compare(clock)
        figures.count_fibres(clock)
    return ending


def _offer_starts(record: Record, options: Options, clock: Clock) -> None:
    """A passive design is one with ROADMs too, once the named ones are put in. It is also one that
    protects nothing."""
    instance, fixed = record.instance, record.instance.problem.fixed
    laid_out = bool(instance.sites) or not instance.plain
    if (start := options.start) is not None:
        convert = layout_of if laid_out or start.roadms else from_design
        record.offer(convert(instance, start), "start")
    if not instance.requests and laid_out:
        record.offer(layout_of(instance, instance.fixed.design), "start")
    elif not instance.requests:
        record.offer(Plan([Tree(instance, each) for each in instance.built], [], []), "start")
    elif options.method == "auto" and clock.remaining >= record.checking_s:
        plan = None if fixed and laid_out else start_plan(instance, clock)
        if plan is not None:
            found = layout_of(instance, to_design(instance, plan)) if laid_out else plan
            record.offer(found, "start")


def _supervise(
    record: Record,
    options: Options,
    clock: Clock,
    progress: Callable[[Progress], object] | None,
    stop: Callable[[], bool] | None,
) -> Ending:
    """Runs the method in a thread, so that no stage can keep the callbacks waiting."""
    problem = record.instance.problem
    cancelled, shown, shown_at = False, None, 0.0
    with ThreadPoolExecutor(1, "dfop-solve") as pool:
        work = pool.submit(_run, record, options, clock)
        try:
            while not wait([work], _POLL_S).done:
                cancelled = cancelled or (stop is not None and stop())
                if cancelled or clock.expired:
                    clock.halt()
                best, now = record.result, time.monotonic()
                if progress and (best.design is not shown or now > shown_at + _REPORT_EVERY_S):
                    shown, shown_at = best.design, now
                    progress(Progress(clock.elapsed, record.stage, judge(problem, best)))
        finally:
            while not work.done():
                clock.halt()
                wait([work], _POLL_S)
    ending = work.result()
    return "cancelled" if cancelled else ending


def _why_unknown(problem: Problem, result: Result, ending: Ending) -> str:
    if ending == "cancelled":
        return "The run was cancelled before it found a design."
    if result.shortfall:
        return (
            f"No design that closes in mode {problem.mode} was found, and none is ruled out. The "
            f"nearest fails for {some(result.shortfall)}. "
            "Allow more ROADM nodes or more time, or choose a slower mode."
        )
    return (
        "The run ended with no design that routes every request within the limits, and with no "
        "proof that there is none. Allow more trees or ROADM nodes, a longer reach or more time."
    )
