"""The methods with a part taken out: each one's method, and what it replaces in the solver."""

import math
from typing import Any


def _reheat(means: Any, elite: Any, recipe: Any, clock: Any) -> Any:
    from optimizer.solver.search.portfolio import _explore

    return _explore(means, elite.owner, False, recipe, elite.line, clock)


_NO_DUALS: dict[str, Any] = {"search.portfolio._price": _reheat}
_NO_COLUMNS = {"search.portfolio._HEAVY": math.inf, "figures.Figures._colouring": lambda *_: None}

VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "no duals": ("auto", _NO_DUALS),
    "search alone": ("auto", _NO_DUALS | _NO_COLUMNS),
    "random weights": ("paper", {"colgen.dives._RANDOM_WEIGHTS": True}),
}
