"""A study's W against the limit on ROADM nodes or trees, or whichever setting it varies instead."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.safestring import SafeString

from planner.charts import axes
from planner.charts.axes import Scale, round_ticks
from planner.charts.runs import LOWER_BOUND, PROTECTED_BOUND, WAVELENGTHS, nth_key
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import INK, Attributes, colour, picture, shorten, tag
from planner.studies import StudyRow
from planner.tables import wording

ROADM = Key("Every node a ROADM", colour(3), 2, "6 3")
BUDGET = Key("Channel budget", "#c0392b", 1.6)
MOST_LABELS = 10
FARTHEST_BUDGET = 4
"""A budget of more than this many times the highest W would flatten the curve."""
HALO: Attributes = {"stroke": "#fff", "stroke_width": 3, "paint_order": "stroke"}

Line = dict[Any, int]
"""Wavelengths by the value of the setting along the chart."""


@dataclass(frozen=True)
class Setting:
    title: str
    value: Callable[[StudyRow], Any]
    word: Callable[[StudyRow], str]


def _limit(value: float | None) -> str:
    return "no limit" if value is None else wording.number(value)


TREES = Setting("the number of trees", lambda row: row["trees"], lambda row: _limit(row["trees"]))
REACH = Setting("the reach (km)", lambda row: row["reach_km"], lambda row: _limit(row["reach_km"]))
DEMANDS = Setting(
    "the demand set", lambda row: row["demand_set"], lambda row: shorten(row["demand_set_name"], 16)
)
SEED = Setting("the seed", lambda row: row["seed"], lambda row: str(row["seed"]))
ROADMS = Setting(
    "the number of ROADM nodes",
    lambda row: -1 if (most := row.get("roadms")) is None else most,
    lambda row: "sites only" if row["roadms"] is None else wording.number(row["roadms"]),
)
_AXIS_TITLES = {TREES: "most trees", ROADMS: "most ROADM nodes"}


def swept(rows: Sequence[StudyRow]) -> list[Setting]:
    return [s for s in (ROADMS, TREES, REACH, DEMANDS, SEED) if len(set(map(s.value, rows))) > 1]


def along(rows: Sequence[StudyRow]) -> Setting:
    return [*swept(rows), TREES][0]


def study_chart(
    rows: Sequence[StudyRow], channels: int | None = None, nodes: int = 0
) -> Figure | None:
    """A line for each demand set and reach, through the best of its seeds.

    The budget of `channels` is a line across it. With `nodes`, it names both ends of the curve.
    """
    setting = along(rows)
    lines = _lines(rows, setting)
    if not any(row["wavelengths"] is not None for row in rows):
        return None
    words = {setting.value(row): setting.word(row) for row in rows}
    values = sorted(words, key=lambda value: (value is None, value))
    if setting is ROADMS and 0 < nodes <= values[-1]:  # The curve itself ends there.
        lines = [(key, line) for key, line in lines if key != ROADM]
    room = (axes.RIGHT - axes.LEFT) / len(values)
    x = {value: axes.LEFT + room * (index + 0.5) for index, value in enumerate(values)}
    top = max(w for _, line in lines for w in line.values())
    if channels and channels > FARTHEST_BUDGET * top:
        channels = None
    top = max(top, channels or 0)
    y = Scale(round_ticks(1.08 * top), axes.BOTTOM, axes.TOP)

    labels = 2 * MOST_LABELS if setting is ROADMS else MOST_LABELS
    parts = [
        tag("text", words[value], x=x[value], y=axes.BOTTOM + 18)
        for value in values[:: 1 + (len(values) - 1) // labels]
    ]
    if setting is ROADMS and nodes:
        ends = {0: "all passive", max(nodes, values[-1]): "all ROADMs"}
        parts += [tag("text", ends[n], x=x[n], y=axes.BOTTOM + 31) for n in ends if n in x]
    if channels:
        parts += _budget(channels, y(channels), lines[0][1].get(values[0], 0) > channels)
    title = _AXIS_TITLES.get(setting, setting.title.removeprefix("the "))
    parts.append(tag("text", title, x=(axes.LEFT + axes.RIGHT) / 2, y=axes.HEIGHT - 4))
    for key, line in reversed(lines):
        points = [(x[value], y(line[value]), line[value]) for value in values if value in line]
        parts += _plot(key, points, labelled=key == WAVELENGTHS and len(values) <= 2 * MOST_LABELS)
    plot = tag("g", *parts, text_anchor="middle")
    label = f"W against {setting.title}"
    frame = axes.y_axis(y, "wavelengths")
    return Figure(
        picture(axes.WIDTH, axes.HEIGHT, label, *frame, plot, **axes.LETTERING),
        (*(key for key, _ in lines), *[BUDGET] * bool(channels)),
    )


def _budget(channels: int, y: float, starts_above: bool) -> Iterator[SafeString]:
    """Its label goes where a falling curve is not."""
    yield BUDGET.stroke(f"M{axes.LEFT} {y:.1f}H{axes.RIGHT}", class_="budget")
    x, drop, anchor = (axes.LEFT + 2, 13, "start") if starts_above else (axes.RIGHT, -5, "end")
    words = wording.counted(channels, "channel")
    yield tag("text", words, x=x, y=y + drop, fill=BUDGET.colour, text_anchor=anchor, **HALO)


def _lines(rows: Sequence[StudyRow], setting: Setting) -> list[tuple[Key, Line]]:
    """A single line has room for its bound and the ROADM network beside it."""
    others = [other for other in swept(rows) if other not in (setting, SEED)]
    groups: defaultdict[tuple[Any, ...], list[StudyRow]] = defaultdict(list)
    for row in rows:
        groups[tuple(other.value(row) for other in others)].append(row)
    if len(groups) == 1:
        sound = [row for row in rows if _has_sound_bound(row)]
        bounds = _line(sound, setting, "lower_bound", max)
        if setting is ROADMS:  # What is proven for more nodes holds for fewer.
            bounds = {n: max(bounds[more] for more in bounds if more >= n) for n in bounds}
        qualified = any(row.get("bound_needs_protection") for row in sound)
        lines = [
            (WAVELENGTHS, _wavelengths(rows, setting)),
            (PROTECTED_BOUND if qualified else LOWER_BOUND, bounds),
            (ROADM, _line(rows, setting, "filtered_wavelengths", min)),
        ]
    else:
        lines = [
            (nth_key(line_name(group[0], others), index), _wavelengths(group, setting))
            for index, group in enumerate(groups.values())
        ]
    return [(key, line) for key, line in lines if line]


def _has_sound_bound(row: StudyRow) -> bool:
    return not (doubt := row.get("doubt")) or "lower_bound" not in doubt["unproven"]


def _wavelengths(rows: Sequence[StudyRow], setting: Setting) -> Line:
    """The best of several seeds protects the most, and then has the lowest W."""
    found = [row for row in rows if row["wavelengths"] is not None]
    found.sort(key=lambda row: (-(row.get("protected") or 0), row["wavelengths"]), reverse=True)
    return {setting.value(row): row["wavelengths"] or 0 for row in found}


def _line(rows: Sequence[Any], setting: Setting, field: str, best: Callable[..., int]) -> Line:
    found: defaultdict[Any, list[int]] = defaultdict(list)
    for row in rows:
        if row[field] is not None:
            found[setting.value(row)].append(row[field])
    return {value: best(numbers) for value, numbers in found.items()}


def line_name(row: StudyRow, settings: Sequence[Setting]) -> str:
    reach = "any reach" if row["reach_km"] is None else f"{wording.number(row['reach_km'])} km"
    names = {REACH: reach, DEMANDS: shorten(row["demand_set_name"], 40)}
    return ", ".join(names.get(s) or f"trees: {s.word(row)}" for s in settings)


def _plot(key: Key, points: list[tuple[float, float, int]], labelled: bool) -> Iterator[SafeString]:
    yield key.stroke("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y, _ in points))
    for x, y, wavelengths in points:
        tip = tag("title", f"{key.text}: {wavelengths:,}")
        yield tag("circle", tip, cx=x, cy=y, r=3.4, fill=key.colour)
        if labelled:
            yield tag(
                "text", f"{wavelengths:,}", x=x + 4, y=y - 9, fill=INK, font_weight="bold", **HALO
            )
