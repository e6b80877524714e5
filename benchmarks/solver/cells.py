"""What the tables share: how long their runs are, and how they write a figure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.solver.cases import Case
from benchmarks.solver.measure import Log, Measurement
from optimizer.demands import count_requests

Rows = Iterator[list[object]]


@dataclass(frozen=True)
class Effort:
    """Time limits in seconds."""

    seeds: int = 5
    usual: float = 60
    baseline: float = 60

    @property
    def short(self) -> float:
        return max(3, self.usual / 3)

    @property
    def brief(self) -> float:
        return max(3, self.usual / 6)


QUICK = Effort(seeds=1, usual=6, baseline=5)


def seeded(
    log: Log, effort: Effort, case: Case, limit: float, method: str = "auto", target: int = 0
) -> list[Measurement]:
    return [log.get(case, limit, seed, method, target) for seed in range(effort.seeds)]


def middle(runs: list[Measurement]) -> Measurement:
    return sorted(runs, key=lambda run: (run.wavelengths or math.inf, -run.bound))[len(runs) // 2]


def by_seed(runs: list[Measurement]) -> str:
    return " ".join(str(run.wavelengths or "–") for run in runs)


def named(case: Case) -> list[object]:
    return [case.label, case.trees or "any"]


def request_count(case: Case) -> str:
    return f"{count_requests(case.problem().demands):,}"


def lp_cell(run: Measurement) -> str | None:
    if run.lp_bound is None:
        return None
    return f"{'' if run.lp_converged else '≥ '}{run.lp_bound:.2f}".removesuffix(".00")


def proven_cells(run: Measurement) -> list[object]:
    if not run.wavelengths:
        return [None, None, None]
    return [run.bound, run.proof, f"{1 - run.bound / run.wavelengths:.0%}"]


COSTS = "First design (s)", "Run (s)", "MB"


def cost_cells(run: Measurement) -> list[object]:
    return [
        f"{run.timeline[0][0]:.2f}" if run.timeline else None,
        f"{run.seconds:.1f}",
        run.megabytes,
    ]
