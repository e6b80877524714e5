"""The branch and bound, in slices of work. Only a pass that has ended proves anything."""

from optimizer.bounds.leaves import STAGE, Leaves
from optimizer.engine.clock import Clock
from optimizer.engine.instance import Instance
from optimizer.engine.record import Record
from optimizer.kernels.branch import EXHAUSTED, LEAF, MOST_NODES, NODES, branch, make_branching
from optimizer.kernels.clique import make_cliques
from optimizer.kernels.grove import make_grove

_QUANTUM = 10_000_000
"""The most work between looks at the clock."""
_LOWER_PASS_EVERY = 4


def suits(instance: Instance) -> bool:
    return instance.nodes <= MOST_NODES


class BranchAndBound:
    """One pass aims at a wavelength fewer than the best design. Beside it, cheaper passes with
    lower aims raise the bound step by step, in case that pass cannot end in time."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._leaves = Leaves(record)
        self._top = _Pass(record, self._leaves, record.ceiling - 1)
        self._lower: _Pass | None = None
        self._step = 1
        self._slices = 0

    @property
    def finished(self) -> bool:
        return self._top.ended

    def advance(self, work: int, clock: Clock) -> None:
        record = self._record
        self._slices += 1
        if self._slices % _LOWER_PASS_EVERY or record.plan is None:
            self._top.advance(work, clock)
            return
        while work > 0 and not clock.expired and record.floor < record.ceiling - 1:
            if self._lower is None or self._lower.ended or self._lower.colours < record.floor:
                self._lower = _Pass(record, self._leaves, self._next_aim())
            work -= self._lower.advance(work, clock)

    def _next_aim(self) -> int:
        """Strides grow while passes end, but never beyond half of the gap. A channel budget in
        the gap comes first."""
        record, channels = self._record, self._record.instance.problem.channels
        if self._lower is None and channels and record.floor <= channels < record.ceiling:
            return channels
        self._step = min(2 * self._step, (record.ceiling - record.floor) // 2)
        return record.floor + self._step - 1


class _Pass:
    """Looks for a design with at most `colours` wavelengths."""

    def __init__(self, record: Record, leaves: Leaves, colours: int) -> None:
        instance = record.instance
        self.colours = colours
        self.ended = False
        self._record, self._leaves = record, leaves
        self._grove = make_grove(instance, instance.built, instance.trees)
        self._cliques = make_cliques(self._grove)
        self._branching = make_branching(instance)
        self._node_work = 8 * instance.nodes**2 + len(instance.pairs) ** 2 // 16 + 200
        self._least = colours + 1
        """The lowest bound among the trees that it has left behind."""

    def advance(self, work: int, clock: Clock) -> int:
        """Returns the work that it took."""
        record, cursor, spent = self._record, self._branching.cursor, 0
        while spent < work and not (self.ended or clock.expired or record.settled):
            self.colours = min(self.colours, record.ceiling - 1)
            nodes, leaf_work = int(cursor[NODES]), self._leaves.work
            until = nodes + 1 + _QUANTUM // self._node_work
            outcome = LEAF
            if not record.instance.all_built:
                outcome = branch(self._grove, self._cliques, self._branching, self.colours, until)
            if outcome == LEAF:
                bound = self._leaves.bound(self._grove.owner.copy(), self.colours, clock)
                self._least = min(self._least, bound)
            if outcome == EXHAUSTED or record.instance.all_built:
                self._conclude()
            spent += (int(cursor[NODES]) - nodes) * self._node_work + self._leaves.work - leaf_work
        return max(1, spent)

    def _conclude(self) -> None:
        self.ended = True
        record, least = self._record, min(self._least, self.colours + 1)
        if least > record.instance.requests:
            record.prove_infeasible(_reason(record.instance))
        else:
            record.prove(least, STAGE)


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
