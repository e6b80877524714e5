"""Prints the figures of `docs/paper-method.md`."""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from statistics import mean, median
from unittest.mock import patch

from benchmarks.solver import cases
from benchmarks.solver.cases import Case
from benchmarks.solver.measure import Measurement, _measure
from optimizer.solver.colgen import dives

Rows = Iterator[list[object]]

_AUTO = {
    Case("abilene", 1): 58,
    Case("abilene", 2): 52,
    Case("nobel-germany", 1): 116,
    Case("nobel-germany", 2): 68,
    Case("cost239", 1): 46,
    Case("cost239", 2): 20,
    Case("cost239", 3): 12,
    Case("italy", 1): 38,
    Case("italy", 2): 19,
    Case("abilene", 2, "random"): 111,
    Case("italy", 2, "random"): 39,
    Case("nobel-germany", 2, "random"): 139,
    Case("ring 12", 2, "hub"): 35,
    Case("ring 20", None, "hub"): 65,
    Case("horseshoe 12", 2, "hub"): 37,
    Case("abilene", 2, shape="parallel links"): 29,
    Case("nobel-germany", 3, shape="least reach"): 94,
    Case("italy", 2, shape="least reach"): 35,
    Case("nobel-us", 2): 41,
    Case("atlanta", None, "own"): 59,
    Case("nobel-germany", None, "own"): 54,
    Case("polska", None, "own"): 29,
    Case("cost239", None): 8,
    Case("dfn-bwin", None, "own"): 1,
    Case("dfn-gwin", None, "own"): 5,
    Case("di-yuan", None, "own"): 1,
    Case("newyork", None, "own"): 14,
    Case("pdh", None, "own"): 1,
    Case("geant", 3): 97,
    Case("janos-us", 3): 143,
    Case("germany50", 3): 521,
}
"""The default method's W in `docs/benchmarks.md`. A run stops once it has matched it."""
_GUIDED = (Case("nobel-germany", 2), Case("cost239", 3), Case("geant", 3), Case("janos-us", 3))


@dataclass(frozen=True)
class Effort:
    limit: float
    seeds: int

    def runs(self, case: Case, random_weights: bool = False) -> list[Measurement]:
        return [_run(case, self.limit, seed, random_weights) for seed in range(self.seeds)]


def table(effort: Effort) -> Rows:
    yield ["Network", "Trees", "Paper", "`auto`", "W by seed", "To the paper's W (s)"]
    for case, published in cases.PAPER.items():
        runs = effort.runs(case)
        yield [*_name(case), published, _AUTO[case], _by_seed(runs), _time_to(published, runs)]


def duals(effort: Effort) -> Rows:
    yield ["Network", "Trees", "`auto`", "W by seed, duals", "Mean", "Random weights", "Mean"]
    for case in _GUIDED:
        row = [*_name(case), _AUTO[case]]
        for runs in effort.runs(case), effort.runs(case, random_weights=True):
            row += _by_seed(runs), f"{_mean(runs):.1f}"
        yield row


def others(effort: Effort) -> Rows:
    """Those of up to 20 nodes, and germany50."""
    yield ["Network", "Trees", "`auto`", "W by seed", "Mean above `auto`"]
    for case, auto in _AUTO.items():
        if case not in cases.PAPER and case not in _GUIDED:
            runs = effort.runs(case)
            above = f"{_mean(runs) / auto - 1:.0%}" if math.isfinite(_mean(runs)) else "–"
            yield [*_name(case), auto, _by_seed(runs), above]


PARTS: dict[str, Callable[[Effort], Rows]] = {
    part.__name__: part for part in (table, duals, others)
}


@cache
def _run(case: Case, limit: float, seed: int, random_weights: bool) -> Measurement:
    with patch.object(dives, "_RANDOM_WEIGHTS", random_weights):
        run = _measure(case, limit, seed, "paper", _AUTO[case])
    what = f"{case.label}, trees {case.trees}, seed {seed}"
    print(f"{what}: {run.wavelengths} in {run.seconds:.1f} s", file=sys.stderr)
    return run


def _name(case: Case) -> list[object]:
    return [case.label, case.trees or "any"]


def _by_seed(runs: list[Measurement]) -> str:
    return " ".join(str(run.wavelengths or "–") for run in runs)


def _mean(runs: list[Measurement]) -> float:
    return mean(run.wavelengths or math.inf for run in runs)


def _time_to(target: int, runs: list[Measurement]) -> str:
    """The median, or a dash if that run never got there."""
    seconds = median(run.time_to(target) or math.inf for run in runs)
    return f"{seconds:.2f}" if math.isfinite(seconds) else "–"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.solver.paper", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S", help="default 60")
    parser.add_argument("--seeds", type=int, default=5, metavar="N", help="how many; default 5")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no part is called {', '.join(sorted(unknown))}")
    effort = Effort(arguments.time_limit, arguments.seeds)
    for name in arguments.parts or PARTS:
        rows = PARTS[name](effort)
        header = next(rows)
        print(f"\n## {name}\n\n{_line(header)}\n{_line(['---'] * len(header))}")
        for row in rows:
            print(_line(row), flush=True)


def _line(row: list[object]) -> str:
    return f"| {' | '.join(map(str, row))} |"


if __name__ == "__main__":
    main()
