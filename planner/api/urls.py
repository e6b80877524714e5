from csp.constants import SELF, UNSAFE_INLINE
from csp.decorators import csp_update
from django.contrib.auth.decorators import login_required
from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.routers import SimpleRouter

from planner.api import (
    demand_sets,
    drawings,
    errors,
    libraries,
    projects,
    runs,
    studies,
    topologies,
)

router = SimpleRouter()
router.register("projects", projects.ProjectViewSet, "api-project")
router.register("topologies", topologies.TopologyViewSet, "api-topology")
router.register("catalogue", topologies.CatalogueViewSet, "api-catalogue")
router.register("demand-sets", demand_sets.DemandSetViewSet, "api-demandset")
router.register("drawings", drawings.DrawingViewSet, "api-drawing")
router.register("libraries", libraries.LibraryViewSet, "api-library")
router.register("runs", runs.RunViewSet, "api-run")
router.register("studies", studies.StudyViewSet, "api-study")

schema = SpectacularAPIView.as_view(content_negotiation_class=DefaultContentNegotiation)
docs = SpectacularSwaggerSplitView.as_view(url_name="api-schema", template_name="api/docs.html")
swagger_styles = csp_update({"style-src": [SELF, UNSAFE_INLINE]})

urlpatterns = [
    path("schema/", schema, name="api-schema"),
    path("docs/", login_required(swagger_styles(docs)), name="api-docs"),
    path("v1/", include(router.urls)),
    path("v1/templates/<str:name>/", topologies.template, name="api-template"),
    path("v1/grids/", runs.grids, name="api-grids"),
    path("v1/comparison/", runs.comparison, name="api-comparison"),
    path("v1/verification/", runs.verification, name="api-verification"),
    re_path("^v1/", errors.no_such_call),
]
