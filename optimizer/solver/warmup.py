"""Compiles the kernels in processes of their own.

A compilation cannot be interrupted. Apart from the run, it holds up no time limit or cancel, and
what it has done is not lost when a short run ends first.
"""

import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from filelock import FileLock

from optimizer.demands import Demand
from optimizer.network import Link, Network, Node
from optimizer.problem import Problem
from optimizer.solver.bounds.capacity import TreeCapacity
from optimizer.solver.bounds.fibre_count import serves_less
from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.instance import Instance
from optimizer.solver.engine.plan import Plan
from optimizer.solver.engine.tree import Tree
from optimizer.solver.kernels.branch import branch, make_branching
from optimizer.solver.kernels.cache import FOLDER
from optimizer.solver.kernels.clique import make_cliques
from optimizer.solver.kernels.grove import make_grove
from optimizer.solver.master.configurations import ConfigurationLp
from optimizer.solver.roadms import recipes
from optimizer.solver.roadms.colourer import Colourer
from optimizer.solver.roadms.configurations import WiringLp
from optimizer.solver.roadms.wirer import Wirer
from optimizer.solver.search.episode import Annealer
from optimizer.solver.search.polish import Polisher, forest_of
from optimizer.solver.search.recipes import Recipe

_POLL_S = 0.02
_STALE_S = 24 * 3600
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def load_kernels(clock: Clock) -> bool:
    """Makes every kernel ready to call, unless the clock ends first."""
    while is_compiling():
        if clock.expired:
            return False
        time.sleep(_POLL_S)
    for exercise in _GROUPS.values():
        exercise(_sample())
    return True


def is_compiling() -> bool:
    """Starts the compilers if need be. Should one fail, `load_kernels` does its work."""
    return sum(map(_is_group_compiling, _GROUPS)) > 0


def _is_group_compiling(group: str) -> bool:
    if group not in _compilers:
        if FOLDER is None or (FOLDER / f"{group}.done").exists():
            return False
        try:
            _compilers[group] = subprocess.Popen(
                [sys.executable, "-m", __name__, group],
                cwd=Path(__file__).parents[2],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        except OSError:
            return False
    return _compilers[group].poll() is None


def _sample() -> Instance:
    network = Network((Node("a"), Node("b")), (Link("ab", "a", "b", 1.0),))
    return Instance(Problem(network, (Demand("a", "b", 2),), trees=1))


def _exercise_search(instance: Instance) -> None:
    annealer, recipe = Annealer(instance), Recipe(1, 1, 0.5, 0.01, 0.5, paired=False)
    random = np.random.default_rng(0)
    annealer.begin(forest_of(instance, []), recipe, random)
    annealer.balance(0, Clock(np.inf))
    annealer.anneal(0, Clock(np.inf))
    polisher, owner = Polisher(instance), forest_of(instance, [[0, 1]])
    placed = polisher.first_fit(owner)
    assert placed is not None
    polisher.improve(owner, placed, np.ones(1, np.uint64), 1, lambda _: 0, 1, Clock(np.inf))
    polisher.refine(owner, placed, recipe, random, 1, Clock(np.inf))


def _exercise_bounds(instance: Instance) -> None:
    ConfigurationLp(instance, Plan([Tree(instance, [0, 1])], [0, 0], [0, 1]))
    grove = make_grove(instance, [], 1)
    branch(grove, make_cliques(grove), make_branching(instance), 1, 0)
    TreeCapacity(instance).advance(0)
    serves_less(2, 1, 2, Clock(np.inf))


def _exercise_roadms(instance: Instance) -> None:
    wirer, random, clock = Wirer(instance), np.random.default_rng(0), Clock(np.inf)
    wirer.begin(wirer.state_of([], [0, 0]), random)
    wirer.resize(1, recipes.new_recipe(instance, random), random, clock)
    layout = (colourer := Colourer(wirer)).colour(1, 1, clock)
    assert layout is not None
    colourer.detour((0,))
    lp = WiringLp(instance, layout)
    lp.gather(clock)
    lp.heavy_columns(np.ones(1))


_GROUPS: dict[str, Callable[[Instance], None]] = {
    "search": _exercise_search,
    "bounds": _exercise_bounds,
    "roadms": _exercise_roadms,
}
"""Each has a process of its own."""


def _compile(folder: Path, group: str) -> None:
    with FileLock(folder / f"{group}.lock"):
        _GROUPS[group](_sample())
        (folder / f"{group}.done").touch()
    for old in folder.parent.iterdir():
        if old != folder and old.stat().st_mtime < time.time() - _STALE_S:
            shutil.rmtree(old, ignore_errors=True)


if __name__ == "__main__" and FOLDER is not None:
    _compile(FOLDER, sys.argv[1])
