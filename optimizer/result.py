"""What a run reports. `docs/model.md` says what each number holds for."""

from dataclasses import dataclass
from typing import Literal

from optimizer.design import Design
from optimizer.network import Fibre

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending = Literal["proof", "time limit", "work limit", "patience", "cancelled", "completed"]
Fit = Literal["fits", "impossible", "undecided"]
Exposure = Literal["unprotectable", "unprotected"]
Goal = Literal["budget", "protection", "both", "mode"]

PROTECTED_FLOW = "protected flow"
"""The one proof that does not hold for every design, but for those with no unprotected request."""

PROOFS = {
    "cut": "The requests that start or end at one node must share its fibres.",
    "flow": "Even with filters and free routing, some fibre carries this many requests.",
    PROTECTED_FLOW: (
        "In a design that protects all that can be protected, some fibre carries this many "
        "working and backup lightpaths, even with filters and free routing."
    ),
    "transit": (
        "A node passes on few lightpaths of one wavelength in each tree, "
        "and too many requests must cross some node."
    ),
    "clique": "Whatever the trees, this many requests all clash with one another.",
    "one tree": "Any single tree, whatever its shape, makes this many requests clash.",
    "fibre count": (
        "With fewer, no tree of any shape could serve enough requests for each of its fibres."
    ),
    "tree capacity": "With fewer, no tree of any shape could carry its share of the requests.",
    "fixed-tree LP": "On the built trees, not even fractions of wavelengths do with fewer.",
    "kept wavelengths": "The lightpaths that are kept use this many wavelengths already.",
    "branch and bound": "An exact search has ruled out every design with fewer wavelengths.",
    "master LP": "The paper's master LP has converged, with both exact pricers.",
}
"""One sentence for each name that `lower_bound.method` can have."""


@dataclass(frozen=True, slots=True)
class LowerBound:
    """No design within the run's limits needs fewer wavelengths; `method` names the proof."""

    value: int
    method: str

    @property
    def needs_protection(self) -> bool:
        """Whether it holds only for the designs that protect all that can be protected."""
        return self.method == PROTECTED_FLOW

    @property
    def proof(self) -> str:
        """The proof in one sentence."""
        return PROOFS.get(self.method, f"Proven by: {self.method}.")


@dataclass(frozen=True, slots=True)
class MasterLp:
    """The paper's z*_LP. It bounds nothing unless `converged`."""

    value: float
    converged: bool


@dataclass(frozen=True, slots=True)
class StageReport:
    """What one stage or pricer has cost and given so far."""

    name: str
    seconds: float = 0.0
    columns: int = 0
    wavelengths_saved: int = 0


@dataclass(frozen=True, slots=True)
class Overflow:
    """A fibre's useful and waste wavelengths, of which `beyond` are numbered above the budget."""

    fibre: Fibre
    useful: int
    waste: int
    beyond: int


@dataclass(frozen=True, slots=True)
class Budget:
    """Whether a design fits in `channels`. It is impossible only with a proof."""

    channels: int
    fit: Fit
    overflow: tuple[Overflow, ...] = ()
    """Of the best design found, the most loaded fibre first."""


@dataclass(frozen=True, slots=True)
class Restrictions:
    """How much was fixed. The bounds and the status hold only for designs that keep it."""

    trees: int
    lightpaths: int
    new_trees: bool

    @property
    def sentence(self) -> str:
        kept = "the fixed tree" if self.trees == 1 else f"the {self.trees} fixed trees"
        if self.lightpaths:
            kept += f" and {self.lightpaths:,} lit lightpath{'' if self.lightpaths == 1 else 's'}"
        more = "new trees may use the free fibres" if self.new_trees else "no tree is added"
        return f"The bounds hold for designs that keep {kept}, where {more}."


@dataclass(frozen=True, slots=True)
class Filtered:
    """The same demands on a filtered (ROADM) network: a verified W, and a bound under any."""

    wavelengths: int
    flow_bound: int


@dataclass(frozen=True, slots=True)
class WithoutBackup:
    """`count` requests from `source` to `target` that have one lightpath each."""

    source: str
    target: str
    count: int
    kind: Exposure

    @property
    def reason(self) -> str:
        if self.kind == "unprotectable":
            return "the network has no second route"
        return "these limits allow no second route that was found"


@dataclass(frozen=True, slots=True)
class Protection:
    """A design's requests: those with a backup, those that might have one, and those that cannot
    have one because of a bridge or the reach."""

    protected: int
    unprotected: int
    unprotectable: int
    others: tuple[WithoutBackup, ...] = ()
    """All but the protected ones, by pair. The unprotected come first."""

    @property
    def sentence(self) -> str:
        total = self.protected + self.unprotected + self.unprotectable
        left = {"unprotected": self.unprotected, "unprotectable": self.unprotectable}
        rest = "".join(f", {number:,} {kind}" for kind, number in left.items() if number)
        return (
            f"{self.protected:,} of {total:,} request{'' if total == 1 else 's'} protected{rest}."
        )


@dataclass(frozen=True, slots=True)
class Shortfall:
    """The worst lightpath from `source` to `target` lacks `db` to close in the required mode."""

    source: str
    target: str
    db: float

    def __str__(self) -> str:
        return f"{self.source}→{self.target} ({max(self.db, 0.01):.2f} dB short)"


_GOALS = {
    "mode": ("closes every lightpath", "Every lightpath closes"),
    "budget": ("fits the budget", "The budget is met"),
    "protection": ("protects all that can be protected", "All that can be protected is protected"),
    "both": (
        "fits the budget and protects all that can be protected",
        "The budget is met, and all that can be protected is protected,",
    ),
}


@dataclass(frozen=True, slots=True)
class FewestRoadms:
    """How many ROADM nodes it takes to meet the channel budget, protection and the mode."""

    found: int | None
    """Those of the design, if it fits: it is within any budget, and has no unprotected request."""
    at_least: int
    """No design with fewer fits."""
    goal: Goal = "budget"
    mode: str | None = None

    @property
    def proven(self) -> bool:
        return self.found == self.at_least

    @property
    def sentence(self) -> str:
        fitting, met = _GOALS[self.goal]
        if self.mode:
            fitting, met = f"{fitting} in mode {self.mode}", f"{met} in mode {self.mode}"
        needed = f"at least {self.at_least} {'is' if self.at_least == 1 else 'are'} needed"
        if self.found is None:
            opening = f"No choice of ROADM nodes that {fitting} was found"
            return f"{opening}; {needed}." if self.at_least else f"{opening}."
        if self.found == 0:
            return f"{met} with no ROADM node."
        met += f" with {self.found} ROADM node{'' if self.found == 1 else 's'}"
        if self.proven:
            return f"{met}, which is proven to be the fewest."
        doubt = f"{met}, the fewest found. Fewer are not ruled out"
        return f"{doubt}, but {needed}." if self.at_least else f"{doubt}."


@dataclass(frozen=True)
class Result:
    """The best verified design, if any, with its numbers.

    `reason` explains a status of infeasible or unknown: there is no design, or the best one is
    over the channel budget, or leaves a request unprotected where the fewest ROADMs were sought.
    """

    status: Status
    design: Design | None = None
    wavelengths: int | None = None
    lp_bound: float | None = None
    lp_converged: bool = False
    """Whether `lp_bound` is the LP's optimum rather than a weaker bound on it."""
    lower_bound: LowerBound | None = None
    master_lp: MasterLp | None = None
    reason: str | None = None
    ending: Ending | None = None
    """Why the run ended; None while it runs."""
    stages: tuple[StageReport, ...] = ()
    budget: Budget | None = None
    restrictions: Restrictions | None = None
    filtered: Filtered | None = None
    fewest_roadms: FewestRoadms | None = None
    """Where they were asked for. If the design fits, `lower_bound` and `status` then
    hold for designs with no more ROADM nodes than it has; if not, for any number allowed."""
    lp_value: float | None = None
    """Of the restricted master on this design's trees: no bound, but it falls to `lp_bound`."""
    protection: Protection | None = None
    """Of the design, where protection was asked for."""
    shortfall: tuple[Shortfall, ...] = ()
    """Where no design closes in the required mode, the pairs that do not, the worst first. They
    are those of the nearest miss, or if the status is infeasible, those that no design can help."""

    @property
    def lp_gap(self) -> float | None:
        """The paper's ε, for this design's trees."""
        if self.wavelengths is None or self.lp_bound is None:
            return None
        return (self.wavelengths - self.lp_bound) / self.lp_bound if self.lp_bound else 0.0

    @property
    def gap(self) -> float | None:
        """The largest share of W that any other design could save."""
        if self.wavelengths is None or self.lower_bound is None:
            return None
        saving = self.wavelengths - self.lower_bound.value
        return saving / self.wavelengths if saving else 0.0


@dataclass(frozen=True)
class Progress:
    """A run's state. `best.design` stays the same object until a better design replaces it."""

    elapsed_s: float
    stage: str
    best: Result
