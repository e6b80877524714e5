"""Equipment libraries."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.html import is_html_input

from optimizer import library as optical
from optimizer.formats.library_file import library_to_document
from planner import actions
from planner.actions.common import blaming
from planner.api.items import ItemViewSet, member_of
from planner.api.policies import JSONParser
from planner.api.schema import examples
from planner.api.serializers import libraries as shapes
from planner.api.serializers.strict import validated
from planner.exports.libraries import library_response
from planner.filters import LibraryFilter
from planner.models import Library

DEFAULT = library_to_document(optical.DEFAULT_LIBRARY)


class LibraryViewSet(ItemViewSet):
    queryset = Library.objects.for_list()
    serializer_class = shapes.LibrarySerializer
    filterset_class = LibraryFilter
    parser_classes = [JSONParser, MultiPartParser]

    @extend_schema(
        request={"application/json": shapes.NewLibrary, "multipart/form-data": shapes.LibraryFile},
        responses={201: shapes.ImportedLibrary},
        examples=examples(variant=DEFAULT | {"name": "Ours", "margin_db": 3}),
    )
    def create(self, request: Request) -> Response:
        """Adds a library, from the keys of its file or from a `file`."""
        member, notes = member_of(request), tuple[str, ...]()
        if is_html_input(request.data):
            values = validated(shapes.LibraryFile, request.data)
            upload = actions.receive(member, values.pop("file"))
            library, notes = actions.import_library(member, upload, **values)
        else:
            values = validated(shapes.NewLibrary, request.data)
            placing = _take_placing(values)
            with blaming("modes"):
                library = actions.add_library(member, optical.Library(**values), **placing)
        response = self.created(library)
        response.data["reading_notes"] = notes
        return response

    @extend_schema(request={"application/json": shapes.LibraryChange})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Changes any of its fields. The runs that used it keep their own copy."""
        library, values = self.get_object(), validated(shapes.LibraryChange, request.data)
        placing = _take_placing(values)
        actions.change_library(
            member_of(request), library, lambda now: replace(now, **values), **placing
        )
        return self.answer(library)

    @extend_schema()
    def destroy(self, request: Request, pk: str) -> Response:
        """Deletes a library. The runs that used it keep their own copy."""
        return super().destroy(request, pk)

    @extend_schema(responses=shapes.LibraryDocument, operation_id="libraries_default")
    @action(detail=False)
    def default(self, request: Request) -> Response:
        """The default library, in the shape that `POST libraries/` takes."""
        return Response(DEFAULT)

    @extend_schema(responses=shapes.LibraryDocument)
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """It as the file that `dfop solve --library` takes."""
        return library_response(self.get_object().equipment_library)

    @extend_schema(request=shapes.ModesFile, responses=shapes.ImportedLibrary)
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def modes(self, request: Request, pk: str) -> Response:
        """Adds the transceiver modes of GNPy's equipment file."""
        library, member = self.get_object(), member_of(request)
        values = validated(shapes.ModesFile, request.data)
        upload = actions.receive(member, values.pop("file"))
        notes = actions.import_modes(member, library, upload, **values)
        return Response(self.get_serializer(library).data | {"reading_notes": notes})


def _take_placing(values: dict[str, Any]) -> dict[str, Any]:
    return {name: values.pop(name) for name in ("notes", "project") if name in values}
