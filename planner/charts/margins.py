"""How a design's margins are spread."""

from collections.abc import Sequence

from optimizer.planning.optics import Bin
from planner.charts import axes
from planner.charts.axes import Scale, round_ticks
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import INK, colour, picture, tag
from planner.tables.wording import counted

CLOSES = Key("Closes", colour(0), 10)
FAILS = Key("Does not close", colour(1), 10)
MOST_LABELS = 13


def margin_chart(bins: Sequence[Bin], mode: str) -> Figure | None:
    """A histogram. 0 dB is an edge of the bins, so each closes or fails as a whole."""
    if not bins:
        return None
    y = Scale(round_ticks(1.08 * max(each.count for each in bins)), axes.BOTTOM, axes.TOP)
    step = bins[0].to_db - bins[0].from_db
    edges = range(bins[0].from_db, bins[-1].to_db + 1, step)
    stride = step * (1 + len(bins) // MOST_LABELS)
    x = Scale(tuple(edges), axes.LEFT, axes.RIGHT)
    width = x(edges[1]) - x(edges[0])

    parts = [
        tag("text", str(edge).replace("-", "−"), x=x(edge), y=axes.BOTTOM + 18)
        for edge in edges
        if not edge % stride
    ]
    for each in filter(lambda each: each.count, bins):
        key, left, top = FAILS if each.from_db < 0 else CLOSES, x(each.from_db), y(each.count)
        said = f"{each.from_db} to {each.to_db} dB: {counted(each.count, 'lightpath')}"
        size = {"width": width - 2, "height": max(axes.BOTTOM - top, 1)}
        parts.append(tag("rect", tag("title", said), x=left + 1, y=top, fill=key.colour, **size))
        text = f"{each.count:,}"
        lettering = min(11, 1.7 * width / len(text))
        parts.append(
            tag("text", text, x=left + width / 2, y=top - 4, fill=INK, font_size=lettering)
        )
    parts.append(tag("text", "margin (dB)", x=(axes.LEFT + axes.RIGHT) / 2, y=axes.HEIGHT - 4))
    plot, frame = tag("g", *parts, text_anchor="middle"), axes.y_axis(y, "lightpaths")
    label = f"Histogram of the margins at {mode}"
    shown = {FAILS: bins[0].from_db < 0, CLOSES: bins[-1].from_db >= 0}
    return Figure(
        picture(axes.WIDTH, axes.HEIGHT, label, *frame, plot, **axes.LETTERING),
        tuple(key for key in shown if shown[key]),
    )
