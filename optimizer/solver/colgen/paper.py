"""`--method paper`: the solution scheme of section IV-B. `docs/paper-method.md` describes it."""

from optimizer.result import Ending
from optimizer.solver.colgen.generation import Pricer, choose_columns, generate
from optimizer.solver.colgen.master import Master, within
from optimizer.solver.colgen.start import welsh_powell
from optimizer.solver.engine.clock import Clock, OutOfTimeError
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.start import spanning_trees, start_plan

_PRICERS: tuple[Pricer, ...] = ("FSN pricer", "relaxed colouring pricer", "exact colouring pricer")
_GENERATION_SHARE = 0.8
_PRICING_WORK = 0.5
_MOST_REQUESTS = 2_500
_MOST_LINKS = 300


def _suits(instance: Instance) -> bool:
    return within(instance, _MOST_REQUESTS, _MOST_LINKS)


def run(record: Record, clock: Clock, seed: int) -> Ending:
    """Generates columns until the master converges or its share of the time is gone, and then
    chooses among them. An instance that is too large for the master gets the start design."""
    instance = record.instance
    assert instance.problem.fixed is None, "the paper's model has no built trees"
    given = record.plan
    try:
        with record.working_on("start"):
            if start := _start(instance, clock):
                record.offer(start, "start")
    except OutOfTimeError:
        return "time limit"
    if record.settled or not _suits(instance):
        return "completed"
    with record.working_on("master"):
        master = Master(instance)
        for plan in filter(None, (start, given)):
            record.credit("start", columns=master.add_plan(plan))
        if not master.fsns:
            master.allow_unrouted()
    share = clock.within(_GENERATION_SHARE * clock.remaining)
    converged = generate(record, master, _PRICERS, Effort(share, seed, work=_PRICING_WORK))
    cut_short = not converged and share.expired
    finished = choose_columns(record, master, Effort(clock, seed, workers=2))
    return "completed" if finished and not cut_short else "time limit"


def _start(instance: Instance, clock: Clock) -> Plan | None:
    """None where the reach rules out the spanning trees that were tried."""
    if not _suits(instance):
        return start_plan(instance, clock)
    trees = spanning_trees(instance, clock)
    routed = sum(len(tree.ends) for tree in trees)
    if routed < len(instance.pairs) or len(trees) > instance.trees:
        return None
    return welsh_powell(instance, trees, clock)
