"""How long the signal quality and the parts of a large design take: `python -m benchmarks.optics`.

Each timing starts from plain lightpaths, as a design's file gives them.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from optimizer import catalogue, closing
from optimizer.demands import uniform_demands
from optimizer.design import Design
from optimizer.options import Options
from optimizer.planning.optics import Optics
from optimizer.planning.parts import Parts
from optimizer.problem import Problem
from optimizer.solve import solve

NETWORK, TIMES, REPEATS = "germany50", 11, 3
Step = Callable[[Problem, Design], object]
STEPS: dict[str, Step] = {
    "Figures (s)": lambda problem, design: Optics.of(problem, design).summary(),
    "With every row (s)": lambda problem, design: Optics.of(problem, design).document(),
    "Parts (s)": lambda problem, design: Parts.of(problem, design).document(),
    "The verifier's rule (s)": closing.margins,
}


def first_design(problem: Problem) -> Design:
    found: list[Design | None] = []
    design = solve(problem, Options(), lambda p: found.append(p.best.design), partial(any, found))
    assert design.design
    return Design(design.design.subnetworks, tuple(design.design.lightpaths), design.design.roadms)


def seconds(step: Step, problem: Problem, design: Design) -> float:
    fresh, began = replace(design), time.perf_counter()
    step(problem, fresh)
    return time.perf_counter() - began


def main() -> None:
    network = catalogue.get(NETWORK).read().network
    demands = tuple(replace(each, count=TIMES) for each in uniform_demands(network))
    print(f"| ROADM nodes | Lightpaths | {' | '.join(STEPS)} |\n{'|---' * (len(STEPS) + 2)}|")
    for sites in ((), ("Frankfurt", "Hannover", "Leipzig", "Stuttgart")):
        design = first_design(Problem(network, demands, roadm_sites=sites))
        problem = Problem(network, demands, roadm_sites=sites, mode="200G")
        best = (min(seconds(s, problem, design) for _ in range(REPEATS)) for s in STEPS.values())
        cells = " | ".join(f"{each:.2f}" for each in best)
        print(f"| {len(sites)} | {len(design.lightpaths):,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
