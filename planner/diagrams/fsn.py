"""The FSN diagram: a design's subnetworks on the network's map."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from planner.diagrams.atlas import Place
from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import BUSIEST, OVERFLOW, ROADM, UNUSED, Mark, fibre_map
from planner.diagrams.shades import shades_of
from planner.diagrams.svg import PALETTE, colour
from planner.survey import FibreUse, Survey

DIRECT = Key("ROADM to ROADM", "#4d5b69", 2)
_DASHES = (None, "11 3", "9 2 3 2")


def subnetwork_keys(survey: Survey, shades: Mapping[int, int] | None = None) -> dict[int, Key]:
    """Each subnetwork's stroke by id. `shades` picks palette entries; by default `shades_of`."""
    shades = shades or shades_of(survey.design)
    return {
        tree.id: subnetwork_key(tree.id, shades[tree.id]) if tree.id in shades else DIRECT
        for tree in survey.design.subnetworks
    }


def fsn_diagram(
    survey: Survey, keys: Mapping[int, Key] | None = None, place: Place | None = None
) -> Figure:
    """The subnetworks in `keys`, or all of them, with every other fibre faint.

    With a `place`, it is drawn on the atlas of its topology's relatives.
    """
    keys = subnetwork_keys(survey) if keys is None else keys
    marks = {use.fibre: _mark(survey, use, keys) for use in survey.fibres}
    ties = len(survey.busiest_fibres)
    busiest = replace(BUSIEST, text=f"Busiest fibres, {ties:,} alike") if ties > 1 else BUSIEST
    overflow = replace(OVERFLOW, text=f"Beyond {survey.limit_name}")
    whole, roadms = len(keys) == len(survey.design.subnetworks), survey.design.roadms
    strokes = legend_of(keys) if roadms else list(keys.values())
    label = "FSN diagram of " + ("the design" if whole else ", ".join(k.text for k in strokes))
    shown = {
        ROADM: bool(roadms),
        busiest: any(mark.busiest for mark in marks.values()),
        overflow: any(mark.overflows for mark in marks.values()),
        UNUSED: whole and survey.fibres_used < len(marks),
    }
    legend = (*strokes, *(key for key in shown if shown[key]))
    if place:
        return place.figure(label, marks, roadms, legend)
    return Figure(fibre_map(survey.network, label, marks, roadms=roadms), legend)


def fsn_panels(survey: Survey) -> list[Figure]:
    """One diagram per subnetwork, in the colours of the whole. Those that look alike share one."""
    keys = subnetwork_keys(survey)
    groups = _alike(keys) if survey.design.roadms else [[tree] for tree in keys]
    return [fsn_diagram(survey, {tree: keys[tree] for tree in group}) for group in groups]


def legend_of(keys: Mapping[int, Key]) -> list[Key]:
    """One entry for all subnetworks that look alike."""
    legend = []
    for group in _alike(keys):
        key, ids = keys[group[0]], ", ".join(map(str, group[:2])) + ", …" * (len(group) > 2)
        is_plain = key == DIRECT or len(group) == 1
        legend.append(key if is_plain else replace(key, text=f"Subnetworks {ids}"))
    return legend


def _alike(keys: Mapping[int, Key]) -> Iterable[list[int]]:
    groups = defaultdict(list)
    for tree in sorted(keys, key=lambda tree: keys[tree] == DIRECT):
        groups[keys[tree].colour, keys[tree].dashes].append(tree)
    return groups.values()


def subnetwork_key(subnetwork: int, shade: int) -> Key:
    """When the colours run out, they come round again with dashes."""
    dashes = _DASHES[shade // len(PALETTE) % len(_DASHES)]
    return Key(f"Subnetwork {subnetwork}", colour(shade), 2.6, dashes)


def _mark(survey: Survey, use: FibreUse, keys: Mapping[int, Key]) -> Mark:
    if use.subnetwork is None:
        return Mark(UNUSED, "unused")
    useful, waste = len(use.useful), len(use.waste)
    note = f"subnetwork {use.subnetwork}, {useful} useful and {waste} waste"
    if use.subnetwork not in keys:
        return Mark(UNUSED, note)
    busiest = survey.busiest is not None and use.lit == survey.busiest.lit
    if busiest:
        note += ", one of the busiest" if survey.busiest_fibres[1:] else ", the busiest fibre"
    note += f", {use.beyond} beyond {survey.limit_name}" if use.beyond else ""
    counts = useful, waste
    return Mark(keys[use.subnetwork], note, use.subnetwork, counts, busiest, use.beyond > 0)
