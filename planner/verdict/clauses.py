"""One answer of a verdict, and the numbers that several answers rest on."""

from typing import Literal, TypedDict

from planner.models import Run

Tone = Literal["good", "neutral", "warning", "bad"]


class Clause(TypedDict):
    """`phrase` is its part of the verdict's sentence. `title` and `detail` stand on their own."""

    key: str
    tone: Tone
    phrase: str
    title: str
    detail: str


def clause(key: str, tone: Tone, phrase: str, title: str, *detail: str | None) -> Clause:
    said = " ".join(dict.fromkeys(filter(None, detail)))
    return {"key": key, "tone": tone, "phrase": phrase, "title": title, "detail": said}


def channel_limit(run: Run) -> int:
    """The channels that a design can use: the budget, and never more than the grid has."""
    grid = run.frequency_grid.channels
    return min(run.channels or grid, grid)


def sound_bound(run: Run) -> int | None:
    """The proven bound, unless it is in doubt or says nothing of this design."""
    elsewhere = run.bound_needs_protection and run.unprotected_count
    return None if elsewhere or "lower_bound" in run.unproven else run.lower_bound
