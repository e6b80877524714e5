"""The FSN diagram: a design's subnetworks on the network's map."""

from collections.abc import Mapping

from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import BUSIEST, OVERFLOW, UNUSED, Mark, fibre_map
from planner.diagrams.svg import PALETTE, colour
from planner.survey import FibreUse, Survey

_DASHES = (None, "11 3", "9 2 3 2")


def subnetwork_keys(survey: Survey, shades: Mapping[int, int] | None = None) -> dict[int, Key]:
    """Each subnetwork's stroke by id. `shades` picks palette entries; by default, in order."""
    return {
        tree.id: subnetwork_key(tree.id, shades[tree.id] if shades else index)
        for index, tree in enumerate(survey.design.subnetworks)
    }


def fsn_diagram(survey: Survey, keys: Mapping[int, Key] | None = None) -> Figure:
    """The subnetworks in `keys`, or all of them, with every other fibre faint."""
    keys = subnetwork_keys(survey) if keys is None else keys
    marks = {use.fibre: _mark(use, keys, use is survey.busiest) for use in survey.fibres}
    whole = len(keys) == len(survey.design.subnetworks)
    label = "FSN diagram of " + (
        "the design" if whole else ", ".join(k.text for k in keys.values())
    )
    has_busiest = any(mark.busiest for mark in marks.values())
    overflows = any(mark.overflows for mark in marks.values())
    unused = whole and survey.fibres_used < len(marks)
    legend = (*keys.values(), *[BUSIEST] * has_busiest, *[OVERFLOW] * overflows, *[UNUSED] * unused)
    return Figure(fibre_map(survey.network, label, marks), legend)


def fsn_panels(survey: Survey) -> list[Figure]:
    """One diagram per subnetwork, in the colours of the whole."""
    return [fsn_diagram(survey, {tree: key}) for tree, key in subnetwork_keys(survey).items()]


def subnetwork_key(subnetwork: int, shade: int) -> Key:
    """When the colours run out, they come round again with dashes."""
    dashes = _DASHES[shade // len(PALETTE) % len(_DASHES)]
    return Key(f"Subnetwork {subnetwork}", colour(shade), 2.6, dashes)


def _mark(use: FibreUse, keys: Mapping[int, Key], busiest: bool) -> Mark:
    if use.subnetwork is None:
        return Mark(UNUSED, "unused")
    useful, waste = len(use.useful), len(use.waste)
    note = f"subnetwork {use.subnetwork}, {useful} useful and {waste} waste"
    if use.subnetwork not in keys:
        return Mark(UNUSED, note)
    note += ", the busiest fibre" if busiest else ""
    note += f", {use.beyond} beyond the budget" if use.beyond else ""
    counts = useful, waste
    return Mark(keys[use.subnetwork], note, use.subnetwork, counts, busiest, use.beyond > 0)
