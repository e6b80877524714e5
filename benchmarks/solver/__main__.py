"""Prints the tables of `docs/benchmarks.md`."""

import argparse
from dataclasses import replace
from pathlib import Path

from benchmarks.solver import generation, roadms, tables
from benchmarks.solver.cells import QUICK, Effort
from benchmarks.solver.measure import Log
from optimizer.solve import warm_up

PARTS = {part.__name__: part for part in (*tables.PARTS, *generation.PARTS, *roadms.PARTS)}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.solver", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="one seed and short limits")
    parser.add_argument("--seeds", type=int, metavar="N", help="how many, instead of five")
    parser.add_argument("--time-limit", type=float, metavar="S", help="of a run, instead of 60")
    parser.add_argument("--baseline", type=float, metavar="S", help="the baselines' time limit")
    parser.add_argument("--log", type=Path, default=Path("build/benchmark.jsonl"))
    parser.add_argument("--resume", action="store_true", help="keep the measurements in the log")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no part is called {', '.join(sorted(unknown))}")
    effort = QUICK if arguments.quick else Effort()
    effort = replace(effort, seeds=arguments.seeds or effort.seeds)
    effort = replace(effort, baseline=arguments.baseline or effort.baseline)
    effort = replace(effort, usual=arguments.time_limit or effort.usual)
    if not arguments.resume:
        arguments.log.unlink(missing_ok=True)
    log = Log(arguments.log)
    warm_up()
    for name in arguments.parts or PARTS:
        header, *rows = PARTS[name](log, effort)
        print(f"\n## {name}\n")
        rule: list[object] = ["---"] * len(header)
        for row in (header, rule, *rows):
            print(
                "|", " | ".join("–" if cell is None else str(cell) for cell in row), "|", flush=True
            )


if __name__ == "__main__":
    main()
