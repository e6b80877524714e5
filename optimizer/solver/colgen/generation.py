"""The loop between the master and its pricers (section IV), and the bound that it can prove."""

import math
from contextlib import suppress
from typing import Literal

from optimizer.solver.colgen.colouring_pricer import price_colouring
from optimizer.solver.colgen.columns import Colouring, Duals, Fsn, Priced
from optimizer.solver.colgen.fsn_pricer import price_fsn
from optimizer.solver.colgen.integer_master import solve_integer
from optimizer.solver.colgen.master import Master, Relaxation
from optimizer.solver.colgen.solvers import TOLERANCE
from optimizer.solver.engine.clock import Clock, OutOfTimeError, in_time
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.sat import Effort

Pricer = Literal["FSN pricer", "relaxed colouring pricer", "exact colouring pricer"]

_PRICERS: tuple[Pricer, ...] = ("FSN pricer", "relaxed colouring pricer", "exact colouring pricer")
_EXACT: frozenset[Pricer] = frozenset(("FSN pricer", "exact colouring pricer"))
_PRICING_WORK = 0.05
_GROWTH = 1.25
"""Of the master's columns, from one integer master to the next."""


class Generation:
    """It works in turns, so that the dives can run in between."""

    def __init__(self, record: Record, seed: int) -> None:
        self.ended = False
        """At convergence, or once the duals are too inexact to go on with."""
        self._record, self._seed, self._work = record, seed, _PRICING_WORK
        self._master = Master(record.instance)
        self._columns_chosen_from = 0
        self._taken: Plan | None = None
        if record.plan is None:
            self._master.allow_unrouted()
        self._take_design("start")

    def advance(self, clock: Clock) -> None:
        """One round, and the integer master if the columns have grown enough. Where the clock
        ends first, the next call takes the work up again."""
        with suppress(OutOfTimeError):
            self._round(clock)
            if self._master.columns >= _GROWTH * self._columns_chosen_from and not self.ended:
                self.choose_columns(Effort(clock, self._seed, work=self._work))

    @property
    def behind(self) -> bool:
        """Whether a design has come that is better than the master's last value."""
        record = self._record
        noted = record.result.master_lp
        return record.plan is not self._taken and (noted is None or noted.value > record.ceiling)

    def catch_up(self, clock: Clock) -> None:
        with suppress(OutOfTimeError):
            self._solve(clock)

    def choose_columns(self, effort: Effort) -> bool:
        """Offers the record the best plan made of the master's columns. True if it has finished."""
        record, stage = self._record, "integer master"
        if record.settled:
            return True
        self._columns_chosen_from = self._master.columns
        with suppress(OutOfTimeError), record.working_on(stage):
            return solve_integer(
                self._master, record.ceiling, effort, lambda plan: record.offer(plan, stage)
            )
        return False

    def _take_design(self, stage: str) -> None:
        """The best design's trees and colours become columns, so the LP never stands above W."""
        if (plan := self._record.plan) is not None and plan is not self._taken:
            self._taken = plan
            self._record.credit(stage, columns=self._master.add_plan(plan))

    def _solve(self, clock: Clock) -> Relaxation | None:
        given = clock.remaining
        with self._record.working_on("master"):
            self._take_design("dives")
            relaxation = self._master.solve(clock)
        if relaxation is None:
            # GLOP stops a little before its time limit, so only an early stop is a failure.
            self.ended = clock.remaining > given / 2
        elif relaxation.routes_all:
            self._record.note_master(relaxation.value, converged=False)
        return relaxation

    def _round(self, clock: Clock) -> None:
        """Solves the master and adds the column of the first pricer that has one.

        A pricer that spends its work with no answer passes to the next. If none has a column and
        a proof is missing, the work doubles.
        """
        record, effort = self._record, Effort(clock, self._seed, work=self._work)
        if (relaxation := self._solve(clock)) is None:
            return
        exhausted: set[Pricer] = set()
        for pricer in in_time(_PRICERS, clock):
            with record.working_on(pricer):
                priced = _price(pricer, self._master, relaxation, effort)
            if priced.column is not None:
                self.ended = not self._master.add(priced.column)
                record.credit(pricer, columns=not self.ended)
                return
            if priced.exhausted:
                exhausted.add(pricer)
        if exhausted >= _EXACT:
            self.ended = True
            _conclude(record, relaxation)
        else:
            self._seed, self._work = self._seed + 1, 2 * self._work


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
