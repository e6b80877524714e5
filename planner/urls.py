from django.urls import URLPattern, path
from django.views.generic import RedirectView

from planner.models import DemandSet, Drawing, Library, Project, Run, Study, Topology
from planner.views import (
    compare,
    copies,
    cuts,
    demand_sets,
    drawings,
    history,
    items,
    libraries,
    new_run,
    optics,
    parts,
    projects,
    run,
    studies,
    topologies,
    uploads,
)


def _edit_and_delete(prefix: str, name: str, model: items.Model) -> list[URLPattern]:
    return [
        path(f"{prefix}/<int:pk>/edit/", items.edit, {"model": model}, name=f"{name}-edit"),
        path(f"{prefix}/<int:pk>/delete/", items.delete, {"model": model}, name=f"{name}-delete"),
    ]


urlpatterns = [
    path("", RedirectView.as_view(pattern_name="runs"), name="home"),
    # Runs
    path("runs/", history.runs, name="runs"),
    path("runs/new/", new_run.new_run, name="run-new"),
    path("runs/new/check/", new_run.check_run, name="run-check"),
    path("runs/<int:pk>/", run.run, name="run"),
    path("runs/<int:pk>/live/", run.live, name="run-live"),
    path("runs/<int:pk>/cuts/", cuts.cuts, name="run-cuts"),
    path("runs/<int:pk>/optics/", optics.optics, name="run-optics"),
    path("runs/<int:pk>/optics/export/<str:key>", optics.export, name="run-optics-export"),
    path("runs/<int:pk>/parts/", parts.parts, name="run-parts"),
    path("runs/<int:pk>/library/", libraries.of_run, name="run-library"),
    path("runs/<int:pk>/cancel/", run.cancel, name="run-cancel"),
    path("runs/<int:pk>/approve/", projects.approve, name="run-approve"),
    path("runs/<int:pk>/withdraw/", projects.withdraw, name="run-withdraw"),
    path("runs/<int:pk>/export/<str:key>", run.export, name="run-export"),
    *_edit_and_delete("runs", "run", Run),
    path("compare/", compare.compare, name="compare"),
    # Projects
    path("projects/", projects.projects, name="projects"),
    path("projects/new/", projects.new, name="project-new"),
    path("projects/<int:pk>/", projects.project, name="project"),
    *_edit_and_delete("projects", "project", Project),
    # Libraries
    path("libraries/", libraries.libraries, name="libraries"),
    path("libraries/default/", libraries.default, name="library-default"),
    path("libraries/new/", libraries.new, name="library-new"),
    path("libraries/upload/", libraries.upload, name="library-upload"),
    path("libraries/<int:pk>/", libraries.library, name="library"),
    path("libraries/<int:pk>/edit/", libraries.edit, name="library-edit"),
    path("libraries/<int:pk>/modes/", libraries.import_modes, name="library-modes"),
    path("libraries/<int:pk>/delete/", items.delete, {"model": Library}, name="library-delete"),
    # Studies
    path("studies/", studies.studies, name="studies"),
    path("studies/new/", studies.new, name="study-new"),
    path("studies/new/check/", studies.check, name="study-check"),
    path("studies/<int:pk>/", studies.study, name="study"),
    path("studies/<int:pk>/cancel/", studies.cancel, name="study-cancel"),
    path("studies/<int:pk>/export/<str:key>", studies.export, name="study-export"),
    *_edit_and_delete("studies", "study", Study),
    # Topologies
    path("topologies/", topologies.topologies, name="topologies"),
    path("topologies/upload/", uploads.upload, name="topology-upload"),
    path("topologies/upload/<int:pk>/", uploads.preview, name="topology-preview"),
    path("topologies/templates/<str:name>", uploads.template, name="template"),
    path("topologies/catalogue/", topologies.browse_catalogue, name="catalogue"),
    path("topologies/catalogue/<str:key>/", topologies.import_entry, name="catalogue-import"),
    path("topologies/<int:pk>/", topologies.topology, name="topology"),
    path("topologies/<int:pk>/copy/", copies.copy, name="topology-copy"),
    path(
        "topologies/<int:pk>/export/<str:key>",
        topologies.export,
        {"model": Topology},
        name="topology-export",
    ),
    *_edit_and_delete("topologies", "topology", Topology),
    # Demand sets
    path("topologies/<int:pk>/demand-sets/new/", demand_sets.new, name="demand-set-new"),
    path(
        "topologies/<int:pk>/demand-sets/preview/", demand_sets.preview, name="demand-set-preview"
    ),
    path("demand-sets/<int:pk>/", demand_sets.demand_set, name="demand-set"),
    path("demand-sets/<int:pk>/copy/", demand_sets.copy, name="demand-set-copy"),
    path(
        "demand-sets/<int:pk>/export/<str:key>",
        topologies.export,
        {"model": DemandSet},
        name="demand-set-export",
    ),
    *_edit_and_delete("demand-sets", "demand-set", DemandSet),
    # Drawings
    path("topologies/<int:pk>/drawings/new/", drawings.new, name="drawing-new"),
    path("topologies/<int:pk>/drawings/check/", drawings.check, name="drawing-check"),
    path("drawings/<int:pk>/", drawings.drawing, name="drawing"),
    path("drawings/<int:pk>/export/design.json", drawings.export, name="drawing-export"),
    *_edit_and_delete("drawings", "drawing", Drawing),
]
