"""Scales with round ticks, and the frame that a chart is plotted in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.safestring import SafeString

from planner.diagrams.svg import MUTED, Attributes, tag

WIDTH, HEIGHT = 560, 250
LEFT, RIGHT, TOP, BOTTOM = 52, WIDTH - 18, 26, HEIGHT - 42
GRID = "#e6ebef"
LETTERING: Attributes = {"font_size": 11, "fill": MUTED, "class_": "chart"}


@dataclass(frozen=True)
class Scale:
    """Maps the values from the first tick to the last onto the pixels from `start` to `end`."""

    ticks: tuple[float, ...]
    start: float
    end: float

    def __call__(self, value: float) -> float:
        low, high = self.ticks[0], self.ticks[-1]
        return self.start + (self.end - self.start) * (value - low) / (high - low)


def round_ticks(high: float, finest: float = 1) -> tuple[float, ...]:
    """From zero to at least `high`, in at most six steps of 1, 2 or 5 times a power of ten."""
    rough = max(high / 6, finest)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return tuple(step * count for count in range(max(1, math.ceil(high / step - 1e-9)) + 1))


def y_axis(scale: Scale, title: str) -> Iterator[SafeString]:
    yield tag("text", title, x=0, y=12)
    for tick in scale.ticks:
        yield tag("path", d=f"M{LEFT} {scale(tick):.1f}H{RIGHT}", stroke=GRID)
        yield tag("text", f"{tick:,g}", x=LEFT - 7, y=scale(tick) + 4, text_anchor="end")


def x_axis(scale: Scale, title: str) -> Iterator[SafeString]:
    yield tag("text", title, x=(LEFT + RIGHT) / 2, y=HEIGHT - 4, text_anchor="middle")
    for tick in scale.ticks:
        yield tag("path", d=f"M{scale(tick):.1f} {BOTTOM}v4", stroke=MUTED)
        yield tag("text", f"{tick:,g}", x=scale(tick), y=BOTTOM + 18, text_anchor="middle")
