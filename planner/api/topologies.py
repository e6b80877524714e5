"""Topologies, and the catalogue that they can be imported from."""

from typing import Any

from django.db.models import Prefetch
from django.http import Http404, HttpResponse
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action, api_view
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.html import is_html_input

from optimizer import catalogue
from optimizer.formats import TEMPLATES, to_json
from planner import actions
from planner.api.items import ImportedViewSet, member_of, movable
from planner.api.policies import JSONParser
from planner.api.schema import examples, serves_files
from planner.api.serializers import copies
from planner.api.serializers import topologies as shapes
from planner.api.serializers.reading import Network, Preview, preview_of, take_options
from planner.api.serializers.strict import validated
from planner.exports.downloads import download
from planner.filters import TopologyFilter
from planner.models import DemandSet, Topology

NETWORK_PARTS = ("nodes", "links", "requests", "positions")


@movable
class TopologyViewSet(ImportedViewSet):
    queryset = Topology.objects.for_list().prefetch_related(
        Prefetch("demand_sets", DemandSet.objects.only("topology"))
    )
    serializer_class = shapes.TopologySerializer
    filterset_class = TopologyFilter

    @extend_schema(
        request={
            "multipart/form-data": shapes.TopologyFile,
            "application/json": shapes.TopologyJson,
        },
        responses={201: shapes.TopologySerializer},
        examples=examples(links={"name": "Pair", "links": [{"a": "A", "b": "B", "km": 120.5}]}),
    )
    def create(self, request: Request) -> Response:
        """Imports a file, or a network given as JSON. Its demands become a demand set."""
        if is_html_input(request.data):
            return self.created(actions.import_topology(member_of(request), **_files(request)))
        values = validated(shapes.TopologyJson, request.data)
        body = {part: values[part] for part in NETWORK_PARTS if part in values}
        naming = {field: values[field] for field in ("name", "notes", "project") if field in values}
        options = take_options(values)
        return self.created(actions.import_json(member_of(request), body, options, **naming))

    @extend_schema(request=shapes.TopologyFile, responses=Preview)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def preview(self, request: Request) -> Response:
        """Shows how a file would be read, and saves nothing."""
        given = _files(request)
        reading = actions.preview_topology(
            given["upload"], given["options"], node_upload=given.get("node_upload")
        )
        return Response(preview_of(reading))

    @extend_schema(
        request=copies.NewCopy,
        responses={201: shapes.TopologySerializer},
        examples=examples(lease={"add_links": [{"id": "new", "a": "A", "b": "B", "km": 80}]}),
    )
    @action(["post"], detail=True, parser_classes=[JSONParser])
    def copy(self, request: Request, pk: str) -> Response:
        """Adds an edited copy, with its own demand sets. `warnings` name the dropped demands."""
        parent, values = self.get_object(), validated(copies.NewCopy, request.data)
        edits = copies.take_edits(values)
        return self.created(actions.copy_topology(member_of(request), parent, edits, **values))

    @extend_schema(
        parameters=[copies.DifferencesQuery], responses={200: resolve_type_hint(copies.Differences)}
    )
    @action(detail=True)
    def differences(self, request: Request, pk: str) -> Response:
        """What differs from its parent, or from another of its family."""
        topology = self.get_object()
        query = validated(copies.DifferencesQuery, request.query_params)
        other = query.get("since") or topology.parent
        if other is None or (relation := other.relation_to(topology)) is None:
            raise Http404(f"“{topology}” has no such relative. Name one with ?since=ID.")
        return Response(copies.differences_of(other, relation))

    @extend_schema(responses=Network)
    @action(detail=True)
    def network(self, request: Request, pk: str) -> Response:
        """The nodes and links, in the shape that `POST topologies/` takes."""
        return Response(to_json(self.get_object().network))


def _files(request: Request) -> dict[str, Any]:
    """A multipart request as the arguments of `import_topology`."""
    values = validated(shapes.TopologyFile, request.data)
    values["options"] = take_options(values)
    for field, argument in (("file", "upload"), ("node_file", "node_upload")):
        if field in values:
            values[argument] = actions.receive(member_of(request), values.pop(field), field)
    return values


class CatalogueViewSet(viewsets.ViewSet):
    lookup_field = "key"

    @extend_schema(parameters=[shapes.CatalogueQuery], responses=shapes.CatalogueEntry(many=True))
    def list(self, request: Request) -> Response:
        """The example networks and those of SNDlib."""
        entries = catalogue.search(validated(shapes.CatalogueQuery, request.query_params)["q"])
        return Response(shapes.CatalogueEntry(entries, many=True).data)

    @extend_schema(
        parameters=[OpenApiParameter("key", OpenApiTypes.STR, "path")],
        request=shapes.CatalogueImport,
        examples=examples(renamed={"name": "My copy"}),
        responses={201: shapes.TopologySerializer},
    )
    @action(["post"], detail=True, url_path="import", url_name="import")
    def import_entry(self, request: Request, key: str) -> Response:
        """Imports a network, with its own demands and with uniform demand."""
        if key not in {entry.key for entry in catalogue.entries()}:
            raise Http404("The catalogue has no such network. `GET catalogue/` lists the keys.")
        values = validated(shapes.CatalogueImport, request.data)
        options = take_options(values)
        topology = actions.import_from_catalogue(member_of(request), key, options, **values)
        return TopologyViewSet(request=request, format_kwarg=None).created(topology)


@serves_files(TEMPLATES, [template.content_type for template in TEMPLATES.values()])
@api_view()
def template(request: Request, name: str) -> HttpResponse:
    """A spreadsheet to fill in and import."""
    if name not in TEMPLATES:
        raise Http404(f"There is no such template; choose one of {', '.join(TEMPLATES)}.")
    return download(TEMPLATES[name].content(), TEMPLATES[name].content_type, name)
