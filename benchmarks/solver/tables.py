"""Each part of the benchmark: what it measures, as the rows of a table."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from statistics import median

from benchmarks.solver import cases
from benchmarks.solver.cases import Case
from benchmarks.solver.measure import Log, Measurement
from optimizer.demands import count_requests

Rows = Iterator[list[object]]
_LOOSER_SEEDS = 2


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


def quality(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Trees",
        "Tremblay",
        "Paper",
        "Prototype",
        "**W** by seed",
        "LP bound",
        "Proven bound",
        "Proof",
        "Gap",
        "Run (s)",
    ]
    for case, published in cases.PUBLISHED.items():
        runs = _runs(log, effort, case)
        middle = sorted(runs, key=lambda run: (run.wavelengths, -run.bound))[len(runs) // 2]
        found = _by_seed(runs)
        seconds = f"{median(run.seconds for run in runs):.1f}"
        yield [*_name(case), *published, f"**{found}**", _lp(middle), *_proven(middle), seconds]


def stages(log: Log, effort: Effort) -> Rows:
    yield ["Stage", "Share of the time", "Columns", "Wavelengths saved"]
    totals: dict[str, list[tuple[float, int, int]]] = defaultdict(list)
    for case in cases.PUBLISHED:
        for run in _runs(log, effort, case):
            for name, figures in run.stages.items():
                totals[name].append(figures)
    sums = {name: list(map(sum, zip(*rows, strict=True))) for name, rows in totals.items()}
    everything = sum(seconds for seconds, _, _ in sums.values())
    for name, (seconds, columns, saved) in sorted(sums.items(), key=lambda item: -item[1][0]):
        yield [name, f"{seconds / everything:.2%}", f"{columns:,}", f"{saved:,}"]


def speed(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Trees",
        "Paper's W",
        "`auto` (s)",
        "`paper`",
        "Ratio",
        "One-shot CP-SAT",
        "Ratio",
    ]
    for case, target in cases.PAPER.items():
        runs = (log.get(case, effort.usual, seed, target=target) for seed in range(effort.seeds))
        ours = median(run.time_to(target) or run.seconds for run in runs)
        row = [*_name(case), target, f"{ours:.3f}"]
        for method in ("paper", "one-shot"):
            run = log.get(case, effort.baseline, method=method, target=target)
            if (seconds := run.time_to(target)) is not None:
                row += f"{seconds:.3g} s", f"{seconds / ours:,.0f}"
            else:
                best = f"W {run.wavelengths}" if run.wavelengths else "no design"
                row += f"{best} after {run.seconds:.0f} s", f"> {run.seconds / ours:,.0f}"
        yield row


def proofs(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "Proven bound", "Proof", "Gap", "Run (s)"]
    for case in cases.PROOFS:
        run = log.get(case, effort.proof)
        yield [*_name(case), run.wavelengths, *_proven(run), f"{run.seconds:.1f}"]


def sndlib(log: Log, effort: Effort) -> Rows:
    yield [
        "Network",
        "Requests",
        "W",
        "LP bound",
        "Proven bound",
        "Filtered W",
        "First design (s)",
        "Run (s)",
        "MB",
    ]
    for case in cases.SNDLIB:
        run = log.get(case, effort.brief)
        yield [
            case.network,
            _requests(case),
            run.wavelengths,
            _lp(run),
            run.bound,
            run.filtered,
            *_costs(run),
        ]


def growth(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "Requests", "W", "Proven bound", "First design (s)", "Run (s)", "MB"]
    for case in cases.GROWTH:
        run = log.get(case, effort.large if case == Case("brain", 3) else 3 * effort.brief)
        yield [*_name(case), _requests(case), run.wavelengths, run.bound, *_costs(run)]


def generality(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W", "LP bound", "Proven bound", "Proof", "Gap", "Run (s)"]
    for case in cases.GENERAL:
        run = log.get(case, 2 * effort.brief)
        found = run.wavelengths or run.status
        yield [*_name(case), found, _lp(run), *_proven(run), f"{run.seconds:.1f}"]


def looser(log: Log, effort: Effort) -> Rows:
    yield ["Network", "Trees", "W by seed", "With 8 trees", "With no limit"]
    effort = replace(effort, seeds=min(effort.seeds, _LOOSER_SEEDS))
    for case in cases.LOOSER:
        limits = (replace(case, trees=trees) for trees in (case.trees, 8, None))
        yield [*_name(case), *(_by_seed(_runs(log, effort, each)) for each in limits)]


PARTS: dict[str, Callable[[Log, Effort], Rows]] = {
    part.__name__: part
    for part in (quality, stages, speed, proofs, sndlib, growth, generality, looser)
}


def _runs(log: Log, effort: Effort, case: Case) -> list[Measurement]:
    return [log.get(case, effort.usual, seed) for seed in range(effort.seeds)]


def _by_seed(runs: list[Measurement]) -> str:
    return " ".join(str(run.wavelengths) for run in runs)


def _name(case: Case) -> list[object]:
    return [case.label, case.trees or "any"]


def _requests(case: Case) -> str:
    return f"{count_requests(case.problem().demands):,}"


def _lp(run: Measurement) -> str | None:
    if run.lp_bound is None:
        return None
    return f"{'' if run.lp_converged else '≥ '}{run.lp_bound:.2f}".removesuffix(".00")


def _proven(run: Measurement) -> list[object]:
    if not run.wavelengths:
        return [None, None, None]
    return [run.bound, run.proof, f"{1 - run.bound / run.wavelengths:.0%}"]


def _costs(run: Measurement) -> list[object]:
    return [
        f"{run.timeline[0][0]:.2f}" if run.timeline else None,
        f"{run.seconds:.1f}",
        run.megabytes,
    ]
