"""The figures that every method reports beside its design: bounds, and the filtered network."""

import math

from optimizer.options import Options
from optimizer.solver.master.configurations import ConfigurationLp, starting_seconds
from optimizer.solver.bounds.flow import FlowLp
from optimizer.solver.bounds.forced import forced_clique_bound
from optimizer.solver.bounds.loops import forced_loop
from optimizer.solver.bounds.one_tree import one_tree_bound
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.record import Record
from optimizer.solver.filtered.roadms import solve_filtered
from optimizer.solver.search.mastering import lp_colouring
from optimizer.solver.search.polish import Polisher, count_colours, forest_of, plan_of

_FLOW_SHARE, _BOUND_SHARE = 0.2, 0.045
"""Of the time limit: for the flow bound, and for each other cheap one."""
_FILTERED_SHARE = 0.03
_BRIEF_SHARE = 0.03
_CLOSING_SHARE = 0.12
_MOMENT_S = 0.3
_LONGEST_STEP_S = 3
"""Of a step that a cancel has to wait for. It allows trees of about 1,100 nodes."""
LP_STAGE, COLOURING_STAGE = "fixed-tree LP", "LP colouring"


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
            share = clock.within(_BOUND_SHARE * limit)
            if record.plan is None and (reason := forced_loop(record.instance, share)):
                record.prove_infeasible(reason)
                return
            flow = self._prove_cheaply(clock)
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
        """The LP on the best design's trees, and under `auto` the colouring that it gives. With no
        time at all it is still a clique bound, unless even that takes time."""
        record, instance = self._record, self._record.instance
        while (plan := record.plan) and not record.result.lp_converged:
            if starting_seconds(instance, plan) > min(clock.remaining + _MOMENT_S, _LONGEST_STEP_S):
                return
            with record.working_on(LP_STAGE):
                lp = self._solve_lp(plan, clock)
            if self._options.method != "auto" or clock.remaining <= record.checking_s:
                return
            with record.working_on(COLOURING_STAGE):
                placed = lp_colouring(instance, Polisher(instance), plan, lp, clock)
                if count_colours(placed) >= record.ceiling:
                    return
                owner = forest_of(instance, plan.fibres)
                record.offer(plan_of(instance, owner, placed), COLOURING_STAGE)

    def _solve_lp(self, plan: Plan, clock: Clock) -> ConfigurationLp:
        record = self._record
        if self._lp is None or plan.fibres != self._lp_trees:
            hint = self._lp.weights if self._lp else None
            self._lp, self._lp_trees = ConfigurationLp(record.instance, plan, hint), plan.fibres
        lp, credited = self._lp, self._lp.columns

        def report() -> None:
            nonlocal credited
            record.credit(LP_STAGE, columns=lp.columns - credited)
            credited = lp.columns
            bound = round(float(lp.bound), 4) if lp.converged else math.floor(lp.bound * 1e4) / 1e4
            record.bound_trees(plan, bound, lp.converged, bound if lp.converged else lp.value)

        lp.solve(clock, watch=report)
        report()
        if record.instance.all_built:
            record.prove(math.ceil(lp.bound), LP_STAGE)
        return lp

    def _prove_cheaply(self, clock: Clock) -> int:
        """Returns the bound that holds for a filtered network too."""
        record, instance, limit = self._record, self._record.instance, self._options.time_limit_s
        clique = forced_clique_bound(instance, clock.within(_BOUND_SHARE * limit))
        lp = FlowLp(instance)
        flow = lp.solve(clock.within(_FLOW_SHARE * limit))
        record.prove(flow, "flow")
        record.prove(clique, "clique")
        if instance.trees == 1:
            record.prove(one_tree_bound(instance), "one tree")
        if lp.limit_transit():
            record.prove(lp.solve(clock.within(_BOUND_SHARE * limit)), "transit")
        return flow
