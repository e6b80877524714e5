"""What a study's wavelengths cost: the price of each design's line system against its W."""

from collections import defaultdict
from collections.abc import Sequence

from planner.charts import axes
from planner.charts.axes import Scale, round_ticks
from planner.charts.runs import nth_key
from planner.charts.studies import BUDGET, HALO, ROADMS, SEED, line_name, swept
from planner.diagrams.figure import Figure
from planner.diagrams.svg import INK, picture, tag
from planner.studies import StudyRow
from planner.tables import wording

_LABEL_ROOM = 14
"""Two labels nearer than this, across and down, would run together."""


def cost_chart(rows: Sequence[StudyRow], unit: str, channels: int | None = None) -> Figure | None:
    """Each point is a run, under its number of ROADM nodes. One with unpriced parts is left out."""
    others = [each for each in swept(rows) if each not in (ROADMS, SEED)]
    lines: defaultdict[str, list[tuple[int, float, int, int]]] = defaultdict(list)
    for row in rows:
        if row["wavelengths"] and row["line_cost"] is not None:
            point = row["roadm_count"], row["line_cost"], row["wavelengths"], row["run"]
            lines[line_name(row, others) or "A run, with its ROADM nodes"].append(point)
    if not lines:
        return None
    _, costs, needs, _ = zip(*(point for line in lines.values() for point in line), strict=True)
    x = Scale(round_ticks(max(needs)), axes.LEFT, axes.RIGHT)
    y = Scale(round_ticks(1.1 * max(costs), finest=0.001), axes.BOTTOM, axes.TOP)

    keys = [nth_key(name, index) for index, name in enumerate(lines)]
    parts, labelled = [], list[complex]()
    for key, line in zip(keys, lines.values(), strict=True):
        line.sort()
        if SEED not in swept(rows):
            parts.append(key.stroke("M" + "L".join(f"{x(p[2]):.1f} {y(p[1]):.1f}" for p in line)))
        for roadms, cost, wavelengths, run in line:
            at, nodes = complex(x(wavelengths), y(cost)), wording.counted(roadms, "ROADM node")
            tip = tag("title", f"Run {run}: {nodes}, W {wavelengths:,}, {wording.money(cost)}")
            parts.append(tag("circle", tip, cx=at.real, cy=at.imag, r=3.4, fill=key.colour))
            if all(abs(at - other) > _LABEL_ROOM for other in labelled):
                labelled.append(at)
                place = {"x": at.real + 5, "y": at.imag - 6}
                parts.append(tag("text", str(roadms), fill=INK, **place, **HALO))
    if channels and channels <= x.ticks[-1]:
        parts.append(BUDGET.stroke(f"M{x(channels):.1f} {axes.TOP}V{axes.BOTTOM}"))
        keys.append(BUDGET)
    frame = *axes.y_axis(y, f"line system ({unit})"), *axes.x_axis(x, "wavelengths (W)")
    label = "The line system’s cost against W"
    return Figure(
        picture(axes.WIDTH, axes.HEIGHT, label, *frame, *parts, **axes.LETTERING), tuple(keys)
    )
