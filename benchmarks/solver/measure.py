"""Runs one case in a process of its own, and keeps each measurement in a file."""

import json
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from unittest.mock import patch

from benchmarks.memory import peak_bytes
from benchmarks.solver.cases import Case
from benchmarks.solver.variants import VARIANTS
from optimizer.options import Options
from optimizer.result import Progress
from optimizer.solve import solve, warm_up
from optimizer.verify import verify


@dataclass
class Measurement:
    timeline: list[tuple[float, int]]
    """When each better design came, and its W."""
    seconds: float
    megabytes: int = 0
    status: str = ""
    lp_bound: float | None = None
    lp_converged: bool = False
    bound: int = 0
    proof: str = ""
    filtered: int | None = None
    roadms: int = 0
    fewest_proven: bool = False
    unprotected: int = 0

    @property
    def wavelengths(self) -> int | None:
        return self.timeline[-1][1] if self.timeline else None

    def after(self, seconds: float) -> int | None:
        return next((w for when, w in reversed(self.timeline) if when <= seconds), None)

    def time_to(self, target: int) -> float | None:
        return next((seconds for seconds, w in self.timeline if w <= target), None)


class Log:
    """What is in the file is not measured again, so a benchmark that was stopped can go on."""

    def __init__(self, path: Path) -> None:
        self._path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = path.read_text().splitlines() if path.exists() else []
        self._known = {key: Measurement(**fields) for key, fields in map(json.loads, lines)}

    def get(
        self, case: Case, limit: float, seed: int = 0, method: str = "auto", target: int = 0
    ) -> Measurement:
        """The run stops once W is at most `target`. A method may be one of the `VARIANTS`."""
        key = repr((case, float(limit), seed, method, target))
        if key not in self._known:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                found = pool.submit(_measure, case, limit, seed, method, target).result()
            self._known[key] = found
            with self._path.open("a") as file:
                print(json.dumps([key, asdict(found)]), file=file)
            what = f"{case.label}, trees {case.trees}, {method}, seed {seed}"
            print(f"{what}: {found.wavelengths} in {found.seconds:.1f} s", file=sys.stderr)
        return self._known[key]


def _measure(case: Case, limit: float, seed: int, method: str, target: int) -> Measurement:
    """Times are of solving alone: the code is loaded first, for every method."""
    problem, timeline = case.problem(), list[tuple[float, int]]()
    warm_up()
    method, patches = VARIANTS.get(method, (method, {}))
    for name, replacement in patches.items():
        patch(f"optimizer.solver.{name}", replacement).start()
    if method != "auto":
        from benchmarks.one_shot import solve_one_shot
        from benchmarks.one_shot_roadms import solve_with_roadms
        from optimizer.solver.colgen import paper  # noqa: F401
    if method == "one-shot":
        began = time.monotonic()
        timeline += (solve_with_roadms if case.roadms else solve_one_shot)(
            problem, limit, seed, target
        )
        return Measurement(timeline, time.monotonic() - began, peak_bytes() >> 20)

    def watch(progress: Progress) -> None:
        if (w := progress.best.wavelengths) and not (timeline and timeline[-1][1] == w):
            timeline.append((progress.elapsed_s, w))

    options, began = Options("auto" if method == "auto" else "paper", limit, seed), time.monotonic()
    result = solve(problem, options, watch, lambda: bool(timeline) and timeline[-1][1] <= target)
    seconds, megabytes = time.monotonic() - began, peak_bytes() >> 20
    if result.design is not None:
        verdict = verify(problem, result.design)
        if not verdict.valid or verdict.wavelengths != result.wavelengths:
            raise AssertionError(f"{case.label}: {verdict.violations or 'W is miscounted'}")
    bound = result.lower_bound
    return Measurement(
        timeline,
        seconds,
        megabytes,
        result.status,
        result.lp_bound,
        result.lp_converged,
        bound.value if bound else 0,
        bound.method if bound else "",
        result.filtered.wavelengths if result.filtered else None,
        len(result.design.roadms) if result.design else 0,
        bool(result.fewest_roadms and result.fewest_roadms.proven),
        result.protection.unprotected if result.protection else 0,
    )
