"""The loop between the master and its pricers (section IV), and the bound that it can prove."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Literal

from optimizer.solver.colgen.colouring_pricer import price_colouring
from optimizer.solver.colgen.columns import Colouring, Duals, Fsn, Priced
from optimizer.solver.colgen.fsn_pricer import price_fsn
from optimizer.solver.colgen.integer_master import solve_integer
from optimizer.solver.colgen.master import Master, Relaxation
from optimizer.solver.colgen.solvers import TOLERANCE
from optimizer.solver.engine.clock import OutOfTimeError, in_time
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort

Pricer = Literal["FSN pricer", "relaxed colouring pricer", "exact colouring pricer"]

_EXACT: frozenset[Pricer] = frozenset(("FSN pricer", "exact colouring pricer"))


def generate(
    record: Record,
    master: Master,
    pricers: Sequence[Pricer],
    effort: Effort,
    rounds: int | None = None,
) -> bool:
    """Each round solves the master and adds the column of the first pricer that has one.
    True if the master has converged.

    A pricer that spends its work with no answer passes to the next. If none has a column and a
    proof is missing, the work doubles, unless `rounds` is there to limit it.
    """
    with suppress(OutOfTimeError):
        for _ in count() if rounds is None else range(rounds):
            with record.working_on("master"):
                relaxation = master.solve(effort.clock)
            if relaxation is None:
                return False
            if relaxation.routes_all:
                record.note_master(relaxation.value, converged=False)
            if record.settled:
                return False
            exhausted: set[Pricer] = set()
            for pricer in in_time(pricers, effort.clock):
                with record.working_on(pricer):
                    priced = _price(pricer, master, relaxation, effort)
                if priced.column is not None:
                    if not master.add(priced.column):
                        return False  # The duals are too inexact to go on with.
                    record.credit(pricer, columns=1)
                    break
                if priced.exhausted:
                    exhausted.add(pricer)
            else:
                if exhausted >= _EXACT:
                    _conclude(record, relaxation)
                    return True
                if rounds is not None:
                    return False
                effort = replace(effort, seed=effort.seed + 1, work=2 * effort.work)
    return False


def choose_columns(record: Record, master: Master, effort: Effort) -> bool:
    """Offers the record the best plan made of the master's columns. True if it has finished."""
    if record.settled:
        return True
    stage = "integer master"
    with suppress(OutOfTimeError), record.working_on(stage):
        return solve_integer(master, record.ceiling, effort, lambda plan: record.offer(plan, stage))
    return False


def _price(
    pricer: Pricer, master: Master, relaxation: Relaxation, effort: Effort
) -> Priced[Fsn] | Priced[Colouring]:
    if pricer == "FSN pricer":
        return price_fsn(master.instance, relaxation.duals, effort)
    avoiding = relaxation.fsns if pricer == "relaxed colouring pricer" else ()
    return price_colouring(relaxation.duals, effort, avoiding)


def _conclude(record: Record, relaxation: Relaxation) -> None:
    bound = _proven_bound(relaxation.duals, record.instance.trees)
    if relaxation.routes_all:
        record.note_master(relaxation.value, converged=True)
    if bound > record.instance.requests:  # Any design could do with a wavelength per request.
        record.prove_infeasible(
            "No trees within the limits can route every request: not even a fractional mix of "
            "them does. Allow more trees or a longer reach."
        )
    elif relaxation.routes_all:
        record.prove(bound, "master LP")


def _proven_bound(duals: Duals, trees: int) -> int:
    """Weak duality, given that no column's reduced cost is below -TOLERANCE.

    A design has W colourings and at most `trees` FSNs, so W ≥ the duals' objective less
    TOLERANCE for each of them. This rests on the pricers' proofs, and not on GLOP's accuracy.
    """
    return math.ceil((duals.objective(trees) - (trees + 1) * TOLERANCE) / (1 + TOLERANCE))
