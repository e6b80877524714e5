"""The master's part in `--method auto`, where the search is the fast pricer."""

import math
from collections.abc import Sequence
from contextlib import suppress

from optimizer.solver.colgen.generation import Pricer, choose_columns, generate
from optimizer.solver.colgen.master import Master, within
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort

# The search has supplied good trees, so the costliest pricer comes last.
_PRICERS: tuple[Pricer, ...] = ("relaxed colouring pricer", "exact colouring pricer", "FSN pricer")
ROUNDS = 20
_GENERATION_SHARE = 0.75
_PRICING_WORK = 0.05
_INTEGER_WORK = 0.2
_MOST_PLANS = 8
_MOST_REQUESTS = 500
_MOST_LINKS = 100


def suits(instance: Instance) -> bool:
    """Whether the master models the instance, and can take some steps on it within a second."""
    return within(instance, _MOST_REQUESTS, _MOST_LINKS)


def run(record: Record, plans: Sequence[Plan], clock: Clock, seed: int, rounds: int | None) -> None:
    """Generates columns from the best of `plans` onward, and then recombines them, on one thread.

    `rounds` limits the solves of the master. With it, one seed gives one result, provided that
    the clock does not run out.
    """
    converged = record.result.master_lp is not None and record.result.master_lp.converged
    if not plans or converged or record.settled or not suits(record.instance):
        return
    with suppress(OutOfTimeError):
        with record.working_on("master"):
            master = Master(record.instance)
            columns = sum(map(master.add_plan, in_time(plans[:_MOST_PLANS], clock)))
        record.credit("search", columns=columns)
        share = clock.within(_GENERATION_SHARE * clock.remaining) if rounds is None else clock
        generate(record, master, _PRICERS, Effort(share, seed, work=_PRICING_WORK), rounds)
        work = math.inf if rounds is None else _INTEGER_WORK
        choose_columns(record, master, Effort(clock, seed, work=work))
