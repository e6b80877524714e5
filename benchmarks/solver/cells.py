"""What the tables share: how long their runs are, and how they write a figure."""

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
    baseline: float = 300
    proof: float = 600
    brief: float = 10
    large: float = 110


QUICK = Effort(seeds=1, usual=5, baseline=5, proof=10, brief=3, large=15)


def seeded(log: Log, effort: Effort, case: Case, method: str = "auto") -> list[Measurement]:
    return [log.get(case, effort.usual, seed, method) for seed in range(effort.seeds)]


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


def cost_cells(run: Measurement) -> list[object]:
    return [
        f"{run.timeline[0][0]:.2f}" if run.timeline else None,
        f"{run.seconds:.1f}",
        run.megabytes,
    ]
