"""The branch and bound, in slices of work. Only a pass that has ended proves anything."""

from collections.abc import Hashable
from threading import Lock

from optimizer.solver.bounds.leaves import STAGE, Leaves
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.record import Record
from optimizer.solver.kernels.branch import (
    EXHAUSTED,
    LEAF,
    MOST_NODES,
    NODES,
    branch,
    make_branching,
    untouched_levels,
)
from optimizer.solver.kernels.clique import make_cliques
from optimizer.solver.kernels.grove import make_grove

PARTS = 4
_QUANTUM = 20_000_000
"""The most work between looks at the clock."""
_LOWER_PASS_EVERY = 2
_FEW_LEVELS = 6
_TRIAL = 1_000_000_000
"""The work that it gets before it must show promise."""


def suits(instance: Instance) -> bool:
    return instance.nodes <= MOST_NODES


class BranchAndBound:
    """One pass aims at a wavelength fewer than the best design, in parts that may run at the
    same time. Beside it, cheaper passes with lower aims raise the bound step by step, in case it
    cannot end in time."""

    def __init__(self, record: Record) -> None:
        self._record = record
        by_shape: dict[Hashable, int] = {}
        self._leaves = [Leaves(record, by_shape) for _ in range(PARTS)]
        self._parts = [_Pass(record, record.ceiling - 1, part, PARTS) for part in range(PARTS)]
        self._lower: _Pass | None = None
        self._slices = 0
        self._busy = [Lock() for _ in range(PARTS)]

    @property
    def open_parts(self) -> list[int]:
        """Those that no thread is working on, the one with the least work done first."""
        parts = [i for i, part in enumerate(self._parts) if part.bound is None]
        return sorted(
            (i for i in parts if not self._busy[i].locked()), key=lambda i: self._parts[i].work
        )

    @property
    def promising(self) -> bool:
        """Whether the top pass has come back near enough to its root to have a chance of ending."""
        on_trial = sum(part.work for part in self._parts) < _TRIAL
        return on_trial or all(part.untouched_levels <= _FEW_LEVELS for part in self._parts)

    def take_turn(self, work: int, clock: Clock) -> None:
        """Advances an open part, if one is left. Several threads may do so at once."""
        for part in self.open_parts:
            if self._busy[part].acquire(blocking=False):
                with self._record.working_on(STAGE):
                    self.advance(part, work, clock)
                self._busy[part].release()
                return

    def advance(self, part: int, work: int, clock: Clock) -> None:
        """No two threads may advance the same part."""
        self._parts[part].advance(work, self._leaves[part], clock)
        bounds = [each.bound for each in self._parts if each.bound is not None]
        if len(bounds) == PARTS:
            self._conclude(min(bounds))
        elif part == 0 and self._record.plan is not None:
            self._slices += 1
            if self._slices % _LOWER_PASS_EVERY == 0:
                self._raise_floor(work, clock)

    def _raise_floor(self, work: int, clock: Clock) -> None:
        record = self._record
        while work > 0 and not clock.expired and record.floor < record.ceiling - 1:
            lower = self._lower
            if lower is None or lower.bound is not None or lower.colours < record.floor:
                lower = self._lower = _Pass(record, self._next_aim())
            work -= lower.advance(work, self._leaves[0], clock)
            if lower.bound is not None:
                self._conclude(lower.bound)

    def _next_aim(self) -> int:
        """A channel budget inside the gap comes first. Then each pass aims a third higher up."""
        record, channels = self._record, self._record.instance.problem.channels
        if self._lower is None and channels and record.floor <= channels < record.ceiling:
            return channels
        return record.floor + (record.ceiling - record.floor) // 3

    def _conclude(self, bound: int) -> None:
        record = self._record
        if bound > record.instance.requests:
            record.prove_infeasible(_reason(record.instance))
        else:
            record.prove(bound, STAGE)


class _Pass:
    """Looks for a design with at most `colours` wavelengths."""

    def __init__(self, record: Record, colours: int, part: int = 0, parts: int = 1) -> None:
        instance = record.instance
        self.colours = colours
        self.work = 0
        self.bound: int | None = None
        """Once it has ended: no design in its part has fewer wavelengths."""
        self._record = record
        self._grove = make_grove(instance, instance.built, instance.trees)
        self._cliques = make_cliques(self._grove)
        self._branching = make_branching(instance, part, parts)
        self._node_work = 4 * instance.nodes**2 + 200
        self._least = colours + 1
        """The lowest bound among the trees that it has left behind."""

    @property
    def untouched_levels(self) -> int:
        return untouched_levels(self._branching)

    def advance(self, work: int, leaves: Leaves, clock: Clock) -> int:
        """Returns the work that it took."""
        record, cursor, spent = self._record, self._branching.cursor, 1
        while spent < work and self.bound is None and not (clock.expired or record.settled):
            self.colours = min(self.colours, record.ceiling - 1)
            nodes, leaf_work, outcome = int(cursor[NODES]), leaves.work, LEAF
            if not record.instance.all_built:
                until = nodes + 1 + _QUANTUM // self._node_work
                outcome = branch(self._grove, self._cliques, self._branching, self.colours, until)
            if outcome == LEAF:
                bound = leaves.bound(self._grove.owner.copy(), self.colours, clock)
                self._least = min(self._least, bound)
            if outcome == EXHAUSTED or record.instance.all_built:
                self.bound = min(self._least, self.colours + 1)
            spent += (int(cursor[NODES]) - nodes) * self._node_work + leaves.work - leaf_work
        self.work += spent
        return spent


def _reason(instance: Instance) -> str:
    problem = instance.problem
    limits = []
    if problem.trees is not None:
        limits.append(f"at most {problem.trees} tree{'s' if problem.trees > 1 else ''}")
    if problem.reach_km is not None:
        limits.append(f"a reach of {problem.reach_km:,.1f} km")
    if problem.fixed is not None:
        limits.append("the built trees")
    return (
        f"With {' and '.join(limits) or 'these links'}, no design routes every request: an exact "
        "search has ruled out every choice of trees. Loosen a limit or add links."
    )
