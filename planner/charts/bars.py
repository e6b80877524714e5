"""Groups of bars side by side, each with its value written above."""

from collections.abc import Mapping, Sequence

from planner.charts import axes
from planner.charts.axes import Scale, round_ticks
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import INK, picture, tag

Bar = tuple[float, str]
"""A height, and how to write it."""


def bar_chart(
    label: str, unit: str, keys: Sequence[Key], groups: Mapping[str, Sequence[Bar | None]]
) -> Figure | None:
    """Each group holds one bar per key. None when there is nothing to plot."""
    heights = [bar[0] for bars in groups.values() for bar in bars if bar]
    if not heights:
        return None
    y = Scale(round_ticks(1.06 * max(heights)), axes.BOTTOM, axes.TOP)
    room = (axes.RIGHT - axes.LEFT) / len(groups)
    width = min(46, 0.9 * room / len(keys))

    parts = []
    for index, (name, bars) in enumerate(groups.items()):
        middle = axes.LEFT + room * (index + 0.5)
        parts.append(tag("text", name, x=middle, y=axes.BOTTOM + 20, fill=INK))
        for place, (key, bar) in enumerate(zip(keys, bars, strict=True)):
            if bar is None:
                continue
            x, top = middle + width * (place - len(keys) / 2), y(bar[0])
            tip = tag("title", f"{name}, {key.text}: {bar[1]}")
            size = {"width": width - 2, "height": axes.BOTTOM - top}
            parts.append(tag("rect", tip, x=x + 1, y=top, fill=key.colour, rx=1.5, **size))
            lettering = min(11, 1.7 * width / len(bar[1]))
            parts.append(
                tag("text", bar[1], x=x + width / 2, y=top - 4, fill=INK, font_size=lettering)
            )
    plot = tag("g", *parts, text_anchor="middle")
    svg = picture(axes.WIDTH, axes.HEIGHT, label, *axes.y_axis(y, unit), plot, **axes.LETTERING)
    return Figure(svg, tuple(keys))
