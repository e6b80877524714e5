"""Projects. A run is approved at its own address."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planner import actions
from planner.api.items import ItemViewSet, member_of
from planner.api.schema import examples
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.strict import Naming, validated
from planner.filters import ProjectFilter
from planner.models import Project
from planner.models.base import NAME_LENGTH


class ProjectSerializer(ItemSerializer):
    approved_by = serializers.CharField(allow_null=True, help_text="A user name.")

    class Meta:
        model = Project
        fields = (*ITEM_FIELDS, "is_default", "approved_run", "approved_by", "approved_at")


class NewProject(Naming):
    name = serializers.CharField(max_length=NAME_LENGTH)


class ProjectViewSet(ItemViewSet):
    queryset = Project.objects.for_list()
    serializer_class = ProjectSerializer
    filterset_class = ProjectFilter

    @extend_schema(
        request=NewProject,
        responses={201: ProjectSerializer},
        examples=examples(named={"name": "Backbone"}),
    )
    def create(self, request: Request) -> Response:
        """Adds a project."""
        values = validated(NewProject, request.data)
        return self.created(actions.add_project(member_of(request), **values))

    @extend_schema()
    def destroy(self, request: Request, pk: str) -> Response:
        """Deletes a project. What it holds goes to the default project."""
        return super().destroy(request, pk)
