"""What a run reports. `docs/model.md` says what each number holds for."""

from dataclasses import dataclass
from typing import Literal

from optimizer.design import Design

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending = Literal["proof", "time limit", "work limit", "patience", "cancelled", "completed"]


@dataclass(frozen=True, slots=True)
class LowerBound:
    """No design within the run's limits needs fewer wavelengths; `method` names the proof."""

    value: int
    method: str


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


@dataclass(frozen=True)
class Result:
    """The best verified design, if any, with its numbers; without one, `reason` says why."""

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
