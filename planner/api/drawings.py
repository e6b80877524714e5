"""Subnetworks drawn by hand, and their check."""

from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer.document import design_to_document
from planner import actions
from planner.api.items import ItemViewSet, member_of
from planner.api.schema import examples
from planner.api.serializers import drawings as shapes
from planner.api.serializers.designs import Design
from planner.api.serializers.strict import validated
from planner.filters import DrawingFilter
from planner.models import Drawing

ONE_FIBRE = [{"id": 1, "fibres": [{"link": "L1", "from": "A", "to": "B"}]}]


class DrawingViewSet(ItemViewSet):
    queryset = Drawing.objects.for_list()
    serializer_class = shapes.DrawingSerializer
    filterset_class = DrawingFilter

    @extend_schema(
        request=shapes.NewDrawing,
        responses={201: shapes.DrawingSerializer},
        examples=examples(fibre={"topology": 1, "subnetworks": ONE_FIBRE}),
    )
    def create(self, request: Request) -> Response:
        """Saves a drawing. It may still have loops and gaps, but a run cannot fix it then."""
        values = validated(shapes.NewDrawing, request.data)
        return self.created(actions.save_drawing(member_of(request), **values))

    @extend_schema()
    def destroy(self, request: Request, pk: str) -> Response:
        """Deletes a drawing. The runs that fixed it keep their own copy."""
        return super().destroy(request, pk)

    @extend_schema(
        request=shapes.DrawingToCheck,
        responses=shapes.DrawingCheck,
        examples=examples(fibre={"demand_set": 1, "subnetworks": ONE_FIBRE}),
    )
    @action(["post"], detail=False)
    def check(self, request: Request) -> Response:
        """Finds laser loops, gaps and requests with no route. Nothing is saved."""
        found = actions.check_drawing(**validated(shapes.DrawingToCheck, request.data))
        return Response(shapes.DrawingCheck(found).data)

    @extend_schema(responses={200: resolve_type_hint(Design)})
    @action(detail=True)
    def design(self, request: Request, pk: str) -> Response:
        """Its subnetworks, as a design document with no lightpaths."""
        return Response(design_to_document(self.get_object().design))
