"""Listing, reading, renaming and deleting: the same for all that members make."""

from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planner import actions
from planner.actions.common import KEY_FIELD
from planner.api.policies import JSONParser, PageQuery
from planner.api.schema import serves_files
from planner.api.serializers.strict import Moving, Renaming, validated
from planner.exports.inputs import INPUT_EXPORTS, input_response
from planner.models import Item
from planner.models.projects import InProject

EXPORT_PATH = "exports/(?P<name>[^/]+)"
INPUT_TYPES = ("text/plain", "application/xml", "application/json", "application/octet-stream")
IDEMPOTENCY_KEY = OpenApiParameter(
    KEY_FIELD,
    {"type": "string", "maxLength": 255},
    "header",
    description="Any text of your own. A repeat with the same key starts nothing new.",
)


class DeleteQuery(serializers.Serializer):
    with_runs = serializers.BooleanField(
        default=False, help_text="Delete the runs that depend on it too."
    )


def member_of(request: Request) -> User:
    return cast(User, request.user)


def key_of(request: Request) -> str:
    return request.headers.get(KEY_FIELD, "")


movable = extend_schema_view(
    partial_update=extend_schema(
        request={"application/json": Moving},
        description="Changes the name, the notes or the project. Nothing else can change.",
    )
)


class ItemViewSet(mixins.ListModelMixin, viewsets.GenericViewSet):
    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    @extend_schema(parameters=[PageQuery], description="Lists them, the newest first.")
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().list(request)

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Reads one."""
        return self.answer(self.get_object())

    @extend_schema(request={"application/json": Renaming})
    def partial_update(self, request: Request, pk: str) -> Response:
        """Changes the name or the notes. Nothing else can change."""
        item = self.get_object()
        shape = Moving if isinstance(item, InProject) else Renaming
        actions.change(member_of(request), item, **validated(shape, request.data))
        return self.answer(item)

    @extend_schema(parameters=[DeleteQuery])
    def destroy(self, request: Request, pk: str) -> Response:
        """Deletes it. While runs depend on it, that needs `with_runs`."""
        query = validated(DeleteQuery, request.query_params.dict())
        actions.delete(member_of(request), self.get_object(), **query)
        return Response(status=204)

    def answer(self, item: Item) -> Response:
        return Response(self.get_serializer(item).data)

    def created(self, item: Item) -> Response:
        data = self.get_serializer(item).data
        return Response(data, status=201, headers={"Location": data["url"]})


class ImportedViewSet(ItemViewSet):
    parser_classes = [JSONParser, MultiPartParser]

    @serves_files(["original", *INPUT_EXPORTS], INPUT_TYPES)
    @action(detail=True, url_path=EXPORT_PATH)
    def export(self, request: Request, pk: str, name: str) -> HttpResponse:
        """It as an SNDlib or JSON file, or `original`: the imported file, byte for byte."""
        return input_response(self.get_object(), name)
