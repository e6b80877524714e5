"""The map of one failure: the routes that it breaks, and the backups that take over."""

from dataclasses import replace

from optimizer.planning.cuts import Affected, Kind
from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import BUSIEST, ROADM, Mark, fibre_map
from planner.diagrams.svg import INK, colour
from planner.survey import Survey

LOST = Key("Routes that are lost", colour(1), 3.4)
BACKUP = Key("Backups that take over", colour(0), 3, "8 3")
LEFT = Key("Working routes that they replace", INK, 2, "2 3")
OTHER = Key("Other fibres", "#b4c0cb", 1.2)


def cut_map(survey: Survey, kind: Kind, place: str, affected: Affected) -> Figure:
    """Of the kinds of route on one fibre, it shows the first in the legend. Its note has all."""
    routed = {
        (LOST, "lost"): survey.routed(affected.lost),
        (BACKUP, "taking over"): survey.routed(survey.design.mates[affected.switched]),
        (LEFT, "switched away"): survey.routed(affected.switched),
    }
    marks = {}
    for fibre in survey.network.fibres:
        on_it = [(key, f"{n[fibre]:,} {words}") for (key, words), n in routed.items() if n[fibre]]
        is_down = fibre.link == place if kind == "link" else place in (fibre.tail, fibre.head)
        notes = ["down"] * is_down + [words for _, words in on_it]
        note = ", ".join(notes) or "nothing lost or switched"
        marks[fibre] = Mark(on_it[0][0] if on_it else OTHER, note, busiest=is_down)
    roadms, drawn = survey.design.roadms, {mark.key for mark in marks.values()}
    label = f"Map of the design without {kind} {place}"
    legend = (
        replace(BUSIEST, text="Down"),
        *(key for key in (LOST, BACKUP, LEFT, OTHER) if key in drawn),
        *[ROADM] * bool(roadms),
    )
    return Figure(fibre_map(survey.network, label, marks, bands=True, roadms=roadms), legend)
