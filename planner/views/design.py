"""The sections of a run's page that show its design. Each reads its own query parameters."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import Paginator

from planner.charts.spectrum import spectrum_grid
from planner.diagrams.fsn import DIRECT, fsn_diagram, fsn_panels, subnetwork_keys
from planner.diagrams.wiring import wiring_diagram
from planner.survey import Survey
from planner.tables.design import Table, fibre_table, lightpath_table
from planner.tables.equipment import parts_table, roadm_table, wiring_table
from planner.tables.facts import design_facts
from planner.tables.lightpaths import LightpathRows
from planner.tables.optics import margin_column
from planner.tables.wording import natural
from planner.views.common import Request, integer, page_of

Context = dict[str, Any]

WAVELENGTHS_PER_GRID = 100
SIBLINGS_OFFERED = 12


def diagram(request: Request, survey: Survey) -> Context:
    panels = request.GET.get("view") == "panels"
    keys = subnetwork_keys(survey)
    return {
        "survey": survey,
        "panels": panels,
        "design_facts": [fact for fact in design_facts(survey) if fact.key != "roadm_nodes"],
        "figures": fsn_panels(survey) if panels else [fsn_diagram(survey)],
        "subnetworks": sorted(
            ((tree, keys[tree.id]) for tree in survey.subnetworks), key=lambda row: row[1] == DIRECT
        ),
        **trace(request, survey),
    }


def trace(request: Request, survey: Survey) -> Context:
    """The lightpath with the number `?lightpath=`, or the first from `?source=` to `?target=`.

    Its `mate` is the other lightpath of its request.
    """
    lightpaths = LightpathRows(survey.design)
    number = integer(request.GET.get("lightpath")) or 0
    pair = request.GET.get("source"), request.GET.get("target")
    if 1 <= number <= len(lightpaths):
        _, chosen = lightpaths[number - 1]
        pair = chosen.source, chosen.target
    else:
        number = 0
    siblings = lightpaths.between(*pair).working()
    context: Context = {
        "nodes": [(name, name) for name in sorted(survey.network.names, key=natural)],
        "source": pair[0],
        "target": pair[1],
    }
    if siblings:
        found = survey.trace(number or siblings[0][0])
        places = {fibre: index for index, fibre in enumerate(survey.network.fibres)}
        other = survey.design.mates.item(found.number - 1)
        mate = survey.trace(other + 1) if other >= 0 else None
        context |= {
            "trace": found,
            "signal": survey.optics.rows([found.number - 1])[0] if survey.optics else None,
            "survey": survey,
            "mate": mate,
            "mate_fibres": [places[fibre] for fibre in mate.route] if mate else [],
            "route_fibres": [places[fibre] for fibre in found.route],
            "waste_fibres": sorted(places[fibre] for fibre in found.waste),
            "siblings": siblings[:SIBLINGS_OFFERED],
            "sibling_count": len(siblings),
        }
    return context


def spectrum(request: Request, survey: Survey) -> Context:
    wavelengths = range(1, survey.last_wavelength + 1)
    band = Paginator(wavelengths, WAVELENGTHS_PER_GRID, orphans=20).get_page(
        request.GET.get("band")
    )
    shown = wavelengths[band.start_index() - 1 : band.end_index()]
    return {"band": band, "spectrum": spectrum_grid(survey, shown)}


def fibres(request: Request, survey: Survey) -> Context:
    ordering = request.GET.get("fibres", "-lit")
    table = fibre_table(survey).ordered(ordering)
    return {"fibre_table": table, "fibre_ordering": ordering}


def lightpaths(request: Request, survey: Survey) -> Context:
    ordering = request.GET.get("lightpaths", "number")
    services = survey.duplex and "services" in request.GET
    only_new = survey.kept is not None and "new" in request.GET
    table = lightpath_table(survey, request.GET.get("q", ""), services, only_new)
    if survey.optics:
        columns = list(table.columns)
        after = [column.key for column in columns].index("loss") + 1
        columns.insert(after, margin_column(survey.optics))
        table = Table(columns, table.rows)
    table = table.ordered(ordering)
    page = page_of(request, table.rows)
    return {
        "only_new": only_new,
        "new_numbers": [n for n, _ in page if survey.is_new[n - 1]] if survey.kept else [],
        "services": services,
        "lightpath_table": table,
        "lightpath_ordering": ordering,
        "page": page,
    }


def equipment(request: Request, survey: Survey) -> Context:
    ordering = request.GET.get("equipment", "node")
    return {
        "survey": survey,
        "parts_table": parts_table(survey),
        "wiring_table": wiring_table(survey).ordered(ordering),
        "roadm_table": roadm_table(survey).ordered("node"),
        "wiring_ordering": ordering,
        **wiring(request, survey),
    }


def wiring(request: Request, survey: Survey) -> Context:
    """Of the node `?node=`, or else of the first by name that has a splitter."""
    wirings = survey.equipment.wirings
    names = sorted({*(each.node for each in wirings), *survey.design.roadms}, key=natural)
    splitting = {each.node for each in wirings if each.splitters}
    first = min(names, key=lambda name: name not in splitting)
    node = request.GET["node"] if request.GET.get("node") in names else first
    keys = subnetwork_keys(survey)
    return {
        "wired_nodes": [(name, name) for name in names],
        "wired_node": node,
        "wired_roadm": survey.equipment.roadm_at(node),
        "wirings": [
            (keys[each.subnetwork], wiring_diagram(each, keys[each.subnetwork]))
            for each in survey.equipment.at(node)
        ],
    }


SECTIONS: dict[str, Callable[[Request, Survey], Context]] = {
    section.__name__: section
    for section in (diagram, trace, spectrum, fibres, lightpaths, equipment, wiring)
}
"""By the id of the element that each fills, which is also its template's name."""
