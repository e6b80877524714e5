"""How to solve: the method, the seed and when to stop."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from optimizer.design import Design
from optimizer.errors import InputError

Method = Literal["auto", "paper"]


@dataclass(frozen=True)
class Options:
    """A run ends at the first limit that it meets, or once it is proven optimal."""

    method: Method = "auto"
    time_limit_s: float = 60.0
    seed: int = 0
    work_limit: int | None = None
    """Rounds of `auto`. A run that ends on this limit gives one design per seed."""
    patience_s: float | None = None
    """Stop when neither W nor the lower bound has improved for this long."""
    start: Design | None = None
    """A valid design to improve on; the result is never worse."""

    def __post_init__(self) -> None:
        problems = []
        if self.method not in get_args(Method):
            problems.append(f"the method is {self.method!r}; choose 'auto' or 'paper'")
        for name, seconds in (("time limit", self.time_limit_s), ("patience", self.patience_s)):
            if seconds is not None and not (math.isfinite(seconds) and seconds > 0):
                problems.append(f"the {name} is {seconds} s; it must be a positive number")
        if self.work_limit is not None and self.work_limit < 1:
            problems.append(f"the work limit is {self.work_limit}; it must be at least 1")
        if self.work_limit is not None and self.method == "paper":
            problems.append("a work limit counts rounds of method 'auto'; 'paper' has none")
        if problems:
            raise InputError(problems)
