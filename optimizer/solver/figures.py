"""The figures that every method reports beside its design: bounds, and the filtered network."""

import math
from collections.abc import Callable

from optimizer.options import Options
from optimizer.result import Filtered
from optimizer.solver.bounds.fibre_count import fibre_count_bound
from optimizer.solver.bounds.flow import FlowLp
from optimizer.solver.bounds.forced import forced_clique_bound
from optimizer.solver.bounds.loops import forced_loop
from optimizer.solver.bounds.one_tree import one_tree_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.layout import Layout
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.master.configurations import ConfigurationLp, starting_seconds
from optimizer.solver.master.generation import Generation
from optimizer.solver.roadms import colourer
from optimizer.solver.roadms.configurations import WiringLp
from optimizer.solver.search.mastering import lp_colouring
from optimizer.solver.search.polish import Polisher, forest_of, plan_of

_FLOW_SHARE, _BOUND_SHARE = 0.2, 0.045
"""Of the time limit: for the flow bound, and for each other cheap one."""
_COUNT_SHARE, _FILTERED_SHARE = 0.08, 0.05
_BRIEF_SHARE = 0.03
_CLOSING_SHARE = 0.12
_MOMENT_S = 0.3
_LONGEST_STEP_S = 3
"""Of a step that a cancel has to wait for. It allows trees of about 1,100 nodes."""
COUNT_STAGE, LP_STAGE, COLOURING_STAGE = "fibre count", "fixed-tree LP", "LP colouring"


Comparison = Callable[[Clock, int, int], Filtered | None]
"""Solves and verifies the filtered network, given a clock, a seed and the flow bound."""


class Figures:
    def __init__(self, record: Record, options: Options, compare: Comparison | None) -> None:
        self.surveyed = False
        self._record, self._options, self._compare = record, options, compare
        self._flow, self._counted = 0, False
        self._lp: Generation | None = None
        self._lp_trees: object = None

    @property
    def closing_s(self) -> float:
        """The time to leave for the stages after the search."""
        pairs = len(self._record.instance.pairs)
        stages = min(_CLOSING_SHARE * self._options.time_limit_s, 1 + pairs**2 / 1e6)
        return stages + self._record.checking_s

    def survey(self, clock: Clock) -> None:
        """The bounds that do not depend on a design, and need no kernel. It is done once."""
        record = self._record
        if self.surveyed or clock.expired or record.result.status == "infeasible":
            return
        self.surveyed = True
        with record.working_on("cheap bounds"):
            doubtful, share = record.passive and not record.best, self._share(_FLOW_SHARE, clock)
            if doubtful and (reason := forced_loop(record.instance, share)):
                record.prove_infeasible(reason)
                return
            lp = FlowLp(record.instance)
            self._flow = lp.solve(self._share(_FLOW_SHARE, clock))
            record.prove(self._flow, "flow")
            if record.passive:
                self._prove_for_passive(lp, clock)
            if record.instance.backups:
                with_backups = FlowLp(record.instance, backups=True)
                self._flow = max(self._flow, with_backups.solve(self._share(_FLOW_SHARE, clock)))
                record.prove_protected(self._flow)

    @property
    def lack_count(self) -> bool:
        return self._record.passive and not (self._counted or self._record.settled)

    def count_fibres(self, clock: Clock) -> None:
        """The one such bound that needs a kernel."""
        record = self._record
        if self.lack_count and not clock.expired:
            self._counted = True
            with record.working_on(COUNT_STAGE):
                share = self._share(_COUNT_SHARE, clock)
                record.prove(fibre_count_bound(record.instance, record.floor, share), COUNT_STAGE)

    @property
    def lack_comparison(self) -> bool:
        return self._compare is not None and self._flow > 0

    def compare(self, clock: Clock) -> None:
        """Solves the filtered network, once, after the survey."""
        compare, self._compare = self._compare, None
        if compare and self._flow and not clock.expired:
            with self._record.working_on("filtered network"):
                share = self._share(_FILTERED_SHARE, clock)
                self._record.note_filtered(compare(share, self._options.seed, self._flow))

    @property
    def lack_lp(self) -> bool:
        best, lp = self._record.best, self._lp
        spent = isinstance(lp, WiringLp) and lp.finished and best and best.fibres == self._lp_trees
        return best is not None and not (self._record.result.lp_converged or spent)

    def bound_trees_briefly(self, clock: Clock) -> None:
        self.bound_trees(self._share(_BRIEF_SHARE, clock))

    def bound_trees(self, clock: Clock) -> None:
        """The LP on the best design's wiring, and under `auto` the colouring that it gives. With no
        time at all it is still a clique bound, unless even that takes time."""
        record = self._record
        while self.lack_lp and (best := record.best):
            if self._starting_s(best) > min(clock.remaining + _MOMENT_S, _LONGEST_STEP_S):
                return
            with record.working_on(LP_STAGE):
                lp = self._solve_lp(best, clock)
            if self._options.method != "auto" or clock.remaining <= record.checking_s:
                return
            with record.working_on(COLOURING_STAGE):
                found = self._colouring(best, lp, clock)
                if found is None or found.wavelengths >= record.ceiling:
                    return
                if not record.offer(found, COLOURING_STAGE):
                    return

    def _starting_s(self, best: Plan | Layout) -> float:
        instance = self._record.instance
        if isinstance(best, Plan):
            return starting_seconds(instance, best)
        return colourer.routing_seconds(instance)

    def _colouring(self, best: Plan | Layout, lp: Generation, clock: Clock) -> Plan | Layout | None:
        if isinstance(lp, WiringLp):
            return lp.colouring(clock)
        assert isinstance(best, Plan)
        instance = self._record.instance
        placed = lp_colouring(instance, Polisher(instance), best, lp, clock)
        return plan_of(instance, forest_of(instance, best.fibres), placed)

    def _solve_lp(self, best: Plan | Layout, clock: Clock) -> Generation:
        record, lp = self._record, self._lp
        if lp is None or best.fibres != self._lp_trees:
            if isinstance(best, Layout):
                lp = WiringLp(record.instance, best)
            else:
                hint = lp.weights if isinstance(lp, ConfigurationLp) else None
                lp = ConfigurationLp(record.instance, best, hint)
            self._lp, self._lp_trees = lp, best.fibres
        lp.value, credited = min(lp.value, best.wavelengths), lp.columns

        def report() -> None:
            nonlocal credited
            record.credit(LP_STAGE, columns=lp.columns - credited)
            credited = lp.columns
            bound = round(float(lp.bound), 4) if lp.converged else math.floor(lp.bound * 1e4) / 1e4
            record.bound_trees(best, bound, lp.converged, bound if lp.converged else lp.value)

        lp.solve(clock, watch=report)
        report()
        if record.instance.all_built and not record.instance.backups:
            record.prove(math.ceil(lp.bound), LP_STAGE)
        return lp

    def _prove_for_passive(self, lp: FlowLp, clock: Clock) -> None:
        record, instance = self._record, self._record.instance
        record.prove(forced_clique_bound(instance, self._share(_BOUND_SHARE, clock)), "clique")
        if instance.trees == 1:
            least = instance.requests // 2 if instance.problem.duplex else one_tree_bound(instance)
            record.prove(least, "one tree")
        if lp.limit_transit():
            record.prove(lp.solve(self._share(_BOUND_SHARE, clock)), "transit")

    def _share(self, share: float, clock: Clock) -> Clock:
        return clock.within(share * self._options.time_limit_s)
