"""Values over time, each holding until the next one."""

from collections.abc import Sequence
from dataclasses import dataclass

from planner.charts import axes
from planner.charts.axes import Scale, round_ticks
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import picture, tag

BRIEF, HEADROOM = 0.1, 1.15
"""Values held for less than this share of the time, such as a crude first W, may leave the scale.
It ends this far above the others."""
OFF_THE_SCALE = axes.TOP - 7


@dataclass(frozen=True)
class Series:
    """(seconds, value) in order of time, up to `until`. A value of None breaks the line."""

    key: Key
    points: Sequence[tuple[float, float | None]]
    until: float

    @property
    def values(self) -> list[float]:
        return [value for _, value in self.points if value is not None]

    def usual_peak(self, brief: float) -> float:
        """Its highest value but for those that it held, all told, for less than `brief` seconds."""
        ends = [*(moment for moment, _ in self.points[1:]), self.until]
        spans = zip(self.points, ends, strict=True)
        held = [(value, end - start) for (start, value), end in spans if value is not None]
        for value, seconds in sorted(held, reverse=True):
            if (brief := brief - seconds) <= 0:
                return max(value, self.values[-1])
        return self.values[-1]


def step_chart(label: str, unit: str, series: Sequence[Series]) -> Figure | None:
    """None when there is nothing to plot."""
    series = [line for line in series if line.values]
    if not series:
        return None
    seconds = max(max(line.until, line.points[-1][0]) for line in series)
    per_unit, time_unit = _time_unit(seconds)
    x = Scale(round_ticks(seconds / per_unit, finest=0.01), axes.LEFT, axes.RIGHT)
    peak = max(max(line.values) for line in series)
    usual = max(line.usual_peak(BRIEF * line.until) for line in series)
    y = Scale(round_ticks(min(peak, HEADROOM * usual)), axes.BOTTOM, axes.TOP)
    if peak > y.ticks[-1]:
        unit += f" (briefly off the scale, up to {round(peak, 1):,g})"

    parts = [*axes.y_axis(y, unit), *axes.x_axis(x, time_unit)]
    for line in series:
        corners = [
            (x(t / per_unit), None if v is None else max(y(v), OFF_THE_SCALE))
            for t, v in line.points
        ]
        end, level = max(x(line.until / per_unit), corners[-1][0]), corners[-1][1]
        parts.append(line.key.stroke(_staircase(corners, end), stroke_linejoin="round"))
        if level is not None:
            tip = tag("title", f"{line.key.text}: {round(line.values[-1], 2):,g}")
            parts.append(tag("circle", tip, cx=end, cy=level, r=3.2, fill=line.key.colour))
    svg = picture(axes.WIDTH, axes.HEIGHT, label, *parts, **axes.LETTERING)
    return Figure(svg, tuple(line.key for line in series))


def _time_unit(seconds: float) -> tuple[int, str]:
    if seconds <= 600:
        return 1, "seconds"
    return (60, "minutes") if seconds <= 4 * 3600 else (3600, "hours")


def _staircase(corners: Sequence[tuple[float, float | None]], end: float) -> str:
    """A path with at most one step per half pixel, however long the history."""
    levels = {round(2 * x) / 2: y for x, y in corners}
    moves, level = [], None
    for x, y in [*levels.items(), (round(2 * end) / 2, None)]:
        if y == level:
            continue
        if level is not None:
            moves.append(f"H{x}")
        if y is not None:
            moves.append(f"M{x} {y:.1f}" if level is None else f"V{y:.1f}")
        level = y
    return "".join(moves)
