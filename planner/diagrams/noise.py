"""Signal quality on the map: the worst lightpaths, and where one lightpath's noise comes from."""

from collections.abc import Mapping

from optimizer.network import Fibre
from optimizer.planning.optics import Noise, Optics
from optimizer.wiring import Tracer
from planner.diagrams.cuts import OTHER
from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import ROADM, Mark, fibre_map
from planner.diagrams.svg import INK, colour
from planner.survey import Survey
from planner.tables import wording

WORST_SHOWN = 10
WORST = Key("The worst lightpath", INK, 4)
FAILING = Key("Next worst, and not closing", colour(1), 3)
CLOSING = Key("Next worst, but closing", colour(0), 3)
ROUTE = Key("Its route", INK, 3.4)
JOINING = Key("Noise joins it from here", colour(1), 3.4)
BEHIND = Key("Fibres that add to that noise", colour(1), 2, "2 3")


def worst_map(survey: Survey, optics: Optics) -> Figure:
    """A fibre takes the mark of the worst lightpath that is routed over it."""
    places, tracer = optics.worst_first[:WORST_SHOWN].tolist(), Tracer(survey.design)
    marks: dict[Fibre, Mark] = {}
    for place, path in zip(places, survey.design.take(places), strict=True):
        margin = optics.margin_db.item(place)
        key = WORST if place == places[0] else FAILING if margin < 0 else CLOSING
        name = f"lightpath {place + 1}, {path.source} → {path.target}"
        for fibre in tracer.route(path):
            marks.setdefault(fibre, Mark(key, f"{name}, margin {wording.hundredths(margin)} dB"))
    label = "Map of the lightpaths with the least margin"
    return _figure(survey, label, marks, (WORST, FAILING, CLOSING), "none of the worst")


def noise_map(survey: Survey, optics: Optics, noise: Noise) -> Figure:
    marks = dict.fromkeys(noise.route, Mark(ROUTE, "on the route"))
    whole, waiting = noise.ratio, list[Fibre]()
    for each in noise.sources:
        if each.fibre and not each.on_route:
            said = f"brings {wording.share(each.ratio / whole)} of the noise"
            marks.setdefault(each.fibre, Mark(JOINING, said))
            waiting.append(each.fibre)
    while waiting:
        for feeder in optics.line.sections[waiting.pop()].feeders:
            if feeder not in marks:
                marks[feeder] = Mark(BEHIND, "its noise reaches the route")
                waiting.append(feeder)
    label = f"Map of the noise of the lightpath {noise.lightpath.source} → {noise.lightpath.target}"
    return _figure(survey, label, marks, (ROUTE, JOINING, BEHIND), "adds no noise to it")


def _figure(
    survey: Survey, label: str, marks: Mapping[Fibre, Mark], keys: tuple[Key, ...], otherwise: str
) -> Figure:
    every = dict.fromkeys(survey.network.fibres, Mark(OTHER, otherwise)) | dict(marks)
    roadms, drawn = survey.design.roadms, {mark.key for mark in every.values()}
    legend = (*(key for key in (*keys, OTHER) if key in drawn), *[ROADM] * bool(roadms))
    return Figure(fibre_map(survey.network, label, every, roadms=roadms), legend)
