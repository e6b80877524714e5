"""The figures that every method reports beside its design: bounds, and the filtered network."""

import math

from optimizer.options import Options
from optimizer.solver.bounds.configurations import ConfigurationLp, starting_seconds
from optimizer.solver.bounds.flow import FlowLp
from optimizer.solver.bounds.forced import forced_clique_bound
from optimizer.solver.bounds.loops import forced_loop
from optimizer.solver.bounds.one_tree import one_tree_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.record import Record
from optimizer.solver.filtered.roadms import solve_filtered

_BOUNDS_SHARE = 0.09
_FILTERED_SHARE = 0.03
_BRIEF_SHARE = 0.03
_CLOSING_SHARE = 0.08
_MOMENT_S = 0.3
_LONGEST_STEP_S = 3
"""Of a step that a cancel has to wait for. It allows trees of about 1,100 nodes."""
LP_STAGE = "fixed-tree LP"


class Figures:
    def __init__(self, record: Record, options: Options) -> None:
        self.surveyed = False
        self._record, self._options = record, options
        self._lp: ConfigurationLp | None = None
        self._lp_trees: list[tuple[int, ...]] = []

    @property
    def closing_s(self) -> float:
        """The time to leave for the stages after the search."""
        pairs = len(self._record.instance.pairs)
        stages = min(_CLOSING_SHARE * self._options.time_limit_s, 1 + pairs**2 / 1e6)
        return stages + self._record.checking_s

    def survey(self, clock: Clock) -> None:
        """What does not depend on a design. It is done once."""
        record, limit = self._record, self._options.time_limit_s
        if self.surveyed or clock.expired or record.result.status == "infeasible":
            return
        self.surveyed = True
        with record.working_on("cheap bounds"):
            share = clock.within(_BOUNDS_SHARE * limit)
            half = share.within(share.remaining / 2)
            if record.plan is None and (reason := forced_loop(record.instance, half)):
                record.prove_infeasible(reason)
                return
            flow = self._prove_cheaply(share)
        if clock.expired:
            return
        with record.working_on("filtered network"):
            problem, share = record.instance.problem, clock.within(_FILTERED_SHARE * limit)
            record.note_filtered(solve_filtered(problem, share, self._options.seed, flow))

    @property
    def lack_lp(self) -> bool:
        return self._record.plan is not None and not self._record.result.lp_converged

    def bound_trees_briefly(self, clock: Clock) -> None:
        self.bound_trees(clock.within(_BRIEF_SHARE * self._options.time_limit_s))

    def bound_trees(self, clock: Clock) -> None:
        """The LP on the best design's trees. With no time at all, it is still a clique bound,
        unless the instance is so large that even this takes time."""
        record, plan = self._record, self._record.plan
        if plan is None or record.result.lp_converged:
            return
        if starting_seconds(record.instance, plan) > min(
            clock.remaining + _MOMENT_S, _LONGEST_STEP_S
        ):
            return
        with record.working_on(LP_STAGE):
            if self._lp is None or plan.fibres != self._lp_trees:
                self._lp, self._lp_trees = ConfigurationLp(record.instance, plan), plan.fibres
            lp, columns = self._lp, self._lp.columns
            lp.solve(clock)
            record.credit(LP_STAGE, columns=lp.columns - columns)
            value = round(float(lp.bound), 4) if lp.converged else math.floor(lp.bound * 1e4) / 1e4
            record.bound_trees(plan, value, lp.converged)
            if record.instance.all_built:
                record.prove(math.ceil(lp.bound), LP_STAGE)

    def _prove_cheaply(self, clock: Clock) -> int:
        """Returns the bound that holds for a filtered network too."""
        record, instance = self._record, self._record.instance
        clique = forced_clique_bound(instance, clock.within(clock.remaining / 2))
        lp = FlowLp(instance)
        flow = lp.solve(clock)
        record.prove(flow, "flow")
        record.prove(clique, "clique")
        if instance.trees == 1:
            record.prove(one_tree_bound(instance), "one tree")
        if lp.limit_transit():
            record.prove(lp.solve(clock), "transit")
        return flow
