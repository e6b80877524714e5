"""`--method paper`: the solution scheme of section IV-B, in turns with dives.
`docs/paper-method.md` describes it."""

from optimizer.result import Ending
from optimizer.solver.colgen.dives import Dives
from optimizer.solver.colgen.generation import Generation
from optimizer.solver.colgen.greedy import to_plan, welsh_powell
from optimizer.solver.engine.clock import Clock, OutOfTimeError
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort
from optimizer.solver.engine.start import spanning_trees, start_plan
from optimizer.solver.engine.tree import Tree

_GENERATION_SHARE = 0.25
"""Of the time. Once the dives are spent, it is they that get this share."""
_HEAD_START_S = 0.5
"""For the generation, beyond its share. It lets a small master converge undisturbed."""
_MOST_ROWS = 2_500
"""Requests for the master, which weighs every two of them, and pairs for the dives."""
_MOST_LINKS = 300


def run(record: Record, clock: Clock, seed: int) -> Ending:
    """Generates columns and dives, until the master has converged and the dives are spent.
    An instance that is too large for both gets the start design."""
    instance = record.instance
    assert instance.problem.fixed is None, "the paper's model has no built trees"
    given = record.plan
    try:
        with record.working_on("start"):
            if not _suits(instance):
                if plan := start_plan(instance, clock):
                    record.offer(plan, "start")
                return "completed"
            backbone = spanning_trees(instance, clock)
            if plan := _start(instance, backbone, clock):
                record.offer(plan, "start")
    except OutOfTimeError:
        return "time limit"
    dives = Dives(record, backbone, clock, seed)
    if given is not None and not record.settled:
        dives.start_from(given.trees)
    return _design(record, dives, clock, seed)


def _suits(instance: Instance) -> bool:
    links = max(instance.nodes, instance.fibres // 2)
    return 0 < len(instance.pairs) <= _MOST_ROWS and links <= _MOST_LINKS


def _start(instance: Instance, trees: list[Tree], clock: Clock) -> Plan | None:
    """None where the reach rules out the spanning trees."""
    routed = sum(len(tree.ends) for tree in trees)
    if routed < len(instance.pairs) or len(trees) > instance.trees:
        return None
    return to_plan(instance, trees, welsh_powell(instance, trees, clock))


def _design(record: Record, dives: Dives, clock: Clock, seed: int) -> Ending:
    if record.settled:
        return "completed"
    with record.working_on("master"):
        generation = Generation(record, seed) if record.instance.requests <= _MOST_ROWS else None
    dives.step()  # The first dive gains the most, so it waits for nothing.
    allowance, generating_s = _HEAD_START_S, 0.0
    while not record.settled:
        if clock.expired:
            return "time limit"
        now = clock.elapsed
        generating = generation if generation and not generation.ended else None
        if generating and (generating_s < allowance or generating.behind):
            turn = generating.advance if generating_s < allowance else generating.catch_up
            # A turn may overdraw the allowance, or one that is long would never finish.
            turn(clock.within(allowance))
            generating_s += clock.elapsed - now
        elif generating or not dives.spent:
            dives.step()
        elif generation and not generation.choose_columns(Effort(clock, seed, workers=2)):
            return "time limit"
        else:
            break
        share = 1 - _GENERATION_SHARE if dives.spent else _GENERATION_SHARE
        allowance += share * (clock.elapsed - now)
    return "completed"
