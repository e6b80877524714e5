"""W, the LP bound and the proven bound on one axis, with what lies between them.

Places are percentages of the picture's width, so that its lettering keeps its size on any screen.
"""

from collections.abc import Iterator

from django.utils.safestring import SafeString

from planner.charts.axes import Scale, round_ticks
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import FONT, INK, MUTED, Attributes, tag
from planner.models import Run
from planner.tables import wording
from planner.verdict.clauses import channel_limit, sound_bound

RULED_OUT = Key("Proven impossible within the limits", "#566573", 12)
OTHER_TREES = Key("Only other trees might reach this", "#9fcdea", 12)
THESE_TREES = Key("LP gap: these trees might reach this", "#e69f00", 12)
OPEN = Key("Not ruled out", "#d3dae1", 12)

ROW, BAR, BAR_HEIGHT, HEIGHT = 17, 56, 16, 92
NEAR = 1.6
"""The channels on offer are shown if they are at most this many times W."""


def gap_chart(run: Run) -> Figure | None:
    """None without a design."""
    if not (wavelengths := run.wavelengths):
        return None
    limit = channel_limit(run)
    x = Scale(round_ticks(max(wavelengths, limit * (limit <= NEAR * wavelengths))), 0, 100)
    proven, lp = sound_bound(run), run.lp_bound
    floor = proven or 0
    spans = {RULED_OUT: (0.0, float(floor))}
    if lp is None:
        spans[OPEN] = floor, wavelengths
    else:
        spans |= {OTHER_TREES: (floor, lp), THESE_TREES: (max(floor, lp), wavelengths)}
    spans = {key: (low, high) for key, (low, high) in spans.items() if high - low > 1e-6}
    marks = [
        (name, value, word(value))
        for name, value, word in (
            ("W", wavelengths, wording.number),
            ("LP bound", lp, wording.bound),
            ("Proven bound", proven, wording.number),
        )
        if value is not None
    ]
    marks.sort(key=lambda mark: -mark[1])  # So that no stem crosses a label to its left.
    parts = [_bar(x, 0, x.ticks[-1], "#f1f4f6")]
    parts += [_bar(x, low, high, key.colour) for key, (low, high) in spans.items()]
    parts += _ticks(x)
    legend = list(spans)
    if limit <= x.ticks[-1]:
        legend.append(edge := Key(f"The {limit:,} channels end here", "#a3261c", 2.5))
        parts.append(_stem(x(limit), BAR - 5, BAR + BAR_HEIGHT + 5, edge.colour, edge.width))
    for row, (name, value, text) in enumerate(marks, start=4 - len(marks)):
        parts += _mark(x(value), ROW * row - 3, name, text)
    label = "On one axis: " + ", ".join(f"{name} {text}" for name, _, text in marks)
    frame: Attributes = {"width": "100%", "height": HEIGHT, "font_family": FONT, "font_size": 13}
    return Figure(tag("svg", *parts, role="img", aria_label=label, **frame), tuple(legend))


def _bar(x: Scale, low: float, high: float, fill: str) -> SafeString:
    width = f"{x(high) - x(low):.2f}%"
    return tag("rect", x=f"{x(low):.2f}%", width=width, y=BAR, height=BAR_HEIGHT, fill=fill)


def _stem(place: float, top: float, bottom: float, colour: str, width: float) -> SafeString:
    at = f"{place:.2f}%"
    return tag("line", x1=at, x2=at, y1=top, y2=bottom, stroke=colour, stroke_width=width)


def _ticks(x: Scale) -> Iterator[SafeString]:
    anchors = {x.ticks[0]: "start", x.ticks[-1]: "end"}
    for tick in x.ticks:
        look: Attributes = {"text_anchor": anchors.get(tick, "middle"), "font_size": 11}
        yield _stem(x(tick), BAR + BAR_HEIGHT, BAR + BAR_HEIGHT + 4, MUTED, 1)
        yield tag("text", f"{tick:,g}", x=f"{x(tick):.2f}%", y=HEIGHT - 2, fill=MUTED, **look)


def _mark(place: float, y: float, name: str, text: str) -> Iterator[SafeString]:
    anchor, aside = ("end", -6) if place > 40 else ("start", 6)
    halo: Attributes = {"stroke": "#fff", "stroke_width": 4, "paint_order": "stroke"}
    number = tag("tspan", text, font_weight="bold")
    yield _stem(place, y - 11, BAR + BAR_HEIGHT, INK, 1.5)
    at = f"{place:.2f}%"
    yield tag("text", f"{name} ", number, x=at, dx=aside, y=y, text_anchor=anchor, fill=INK, **halo)
