"""A demand set as a matrix: sources down, targets across, darker for more requests."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from optimizer.demands import Demand
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import INK, MUTED, Attributes, picture, shorten, tag, text_width

SHADES = ("#cfe3f1", "#9cc6e3", "#5fa3d0", "#1f6fa8", "#0b426b")
EMPTY = Key("None", "#f1f4f6", 12)
NUMBERED_UP_TO = 65
"""On more nodes, a number in every cell would make the page heavy."""


def heat_map(names: Sequence[str], demands: Sequence[Demand]) -> Figure:
    cell = max(11, min(38, 680 // max(len(names), 1)))
    lettering = min(11, cell - 1)
    edge = round(max((text_width(shorten(n), lettering) for n in names), default=0)) + 26
    offset = {name: edge + cell * index for index, name in enumerate(names)}
    side = cell * len(names)
    tops, keys = _classes(sorted({demand.count for demand in demands}))

    moves: defaultdict[Key, list[str]] = defaultdict(list)
    moves[EMPTY] = [f"M{edge} {y + cell / 2}h{side}" for y in offset.values()]
    numbers = []
    for demand in demands:
        x, y = offset[demand.target], offset[demand.source] + cell / 2
        key = keys[bisect_left(tops, demand.count)]
        moves[key].append(f"M{x} {y}h{cell}")
        if len(names) <= NUMBERED_UP_TO:
            count = str(demand.count)
            tip = tag("title", f"{demand.source} → {demand.target}: {count}")
            look: Attributes = {
                "fill": "#fff" if key.colour in SHADES[3:] else INK,
                "font_size": min(lettering, 0.7 * cell, 1.6 * cell / len(count)),
            }
            numbers.append(
                tag("text", tip, count, x=x + cell / 2 - 0.5, y=y + lettering / 3.3, **look)
            )

    turned = "rotate(-90)"
    middles = [(shorten(name), start + cell / 2 + 3.5) for name, start in offset.items()]
    svg = picture(
        edge + side,
        edge + side,
        f"Heat map of the requests between {len(names)} nodes",
        tag("text", "To", x=edge + side / 2, y=11, fill=MUTED),
        tag("text", "From", x=-edge - side / 2, y=11, fill=MUTED, transform=turned),
        *(tag("text", n, x=edge - 6, y=y, text_anchor="end") for n, y in middles),
        *(
            tag("text", n, x=6 - edge, y=x, text_anchor="start", transform=turned)
            for n, x in middles
        ),
        tag(
            "g",
            *(tag("path", d="".join(d), stroke=key.colour) for key, d in moves.items()),
            stroke_width=cell - 1,
            stroke_dasharray=f"{cell - 1} 1",
        ),
        *numbers,
        font_size=lettering,
        fill=INK,
        text_anchor="middle",
    )
    return Figure(svg, (EMPTY, *keys))


def _classes(counts: Sequence[int]) -> tuple[list[int], list[Key]]:
    """Share the distinct counts evenly among the shades: each class's largest count and key."""
    number = min(len(counts), len(SHADES))
    tops, keys = [], []
    for index in range(number):
        low = counts[len(counts) * index // number]
        high = counts[len(counts) * (index + 1) // number - 1]
        shade = SHADES[index * (len(SHADES) - 1) // (number - 1) if number > 1 else 1]
        tops.append(high)
        keys.append(Key(f"{low:,}" if low == high else f"{low:,}–{high:,}", shade, 12))
    return tops, keys
