from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.html import is_html_input

from planner import actions
from planner.actions.common import refusal
from planner.api.items import ImportedViewSet, member_of
from planner.api.policies import JSONParser
from planner.api.schema import examples
from planner.api.serializers import demand_sets as shapes
from planner.api.serializers.reading import Preview, preview_of, take_options
from planner.api.serializers.strict import validated
from planner.filters import DemandSetFilter
from planner.models import DemandSet

ACTIONS: dict[str, Any] = {
    "uniform": actions.add_uniform_demands,
    "random": actions.add_random_demands,
    "list": actions.add_listed_demands,
    "hub": actions.add_hub_demands,
    "file": actions.import_demands,
}


class DemandSetViewSet(ImportedViewSet):
    queryset = DemandSet.objects.for_list()
    serializer_class = shapes.DemandSetSerializer
    filterset_class = DemandSetFilter

    @extend_schema(
        request={
            "application/json": PolymorphicProxySerializer("NewDemandSet", shapes.KINDS, "kind"),
            "multipart/form-data": shapes.FileDemands,
        },
        responses={201: shapes.DemandSetSerializer},
        examples=examples(
            uniform={"topology": 1, "kind": "uniform"},
            random={"topology": 1, "kind": "random", "seed": 7},
            list={"topology": 1, "kind": "list", "requests": [{"source": "A", "target": "B"}]},
        ),
    )
    def create(self, request: Request) -> Response:
        """Adds a demand set to a topology. Send a demand file as multipart, the rest as JSON."""
        kind = validated(shapes.Kind, request.data)["kind"]
        values = _file(request) if kind == "file" else validated(shapes.KINDS[kind], request.data)
        del values["kind"]
        return self.created(ACTIONS[kind](member_of(request), **values))

    @extend_schema(request=shapes.FileDemands, responses=Preview)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def preview(self, request: Request) -> Response:
        """Shows how a demand file would be read, and saves nothing."""
        given = _file(request)
        reading = actions.preview_demands(given["topology"], given["upload"], given["options"])
        return Response(preview_of(reading))

    @extend_schema(responses=shapes.RequestList)
    @action(detail=True)
    def requests(self, request: Request, pk: str) -> Response:
        """The requests, in the shape that the kind `list` takes."""
        demands = self.get_object().demands
        listed = [{"source": d.source, "target": d.target, "count": d.count} for d in demands]
        return Response({"requests": listed})

    @extend_schema(
        request=shapes.Growth,
        responses={201: shapes.DemandSetSerializer},
        examples=examples(fifth={"percent": 20}),
    )
    @action(["post"], detail=True, parser_classes=[JSONParser])
    def grow(self, request: Request, pk: str) -> Response:
        """Adds a copy whose traffic has grown, and is only then rounded up to wavelengths."""
        original, values = self.get_object(), validated(shapes.Growth, request.data)
        return self.created(actions.add_grown_demands(member_of(request), original, **values))

    @extend_schema(request=None, responses={201: shapes.DemandSetSerializer})
    @action(["post"], detail=True)
    def symmetric(self, request: Request, pk: str) -> Response:
        """Adds a copy for duplex, with each pair of nodes rounded up to its busier direction."""
        return self.created(actions.add_symmetric_demands(member_of(request), self.get_object()))


def _file(request: Request) -> dict[str, Any]:
    """A request of the kind `file` as the arguments of `import_demands`."""
    shape = shapes.FileDemands if is_html_input(request.data) else shapes.OwnFileDemands
    values = validated(shape, request.data)
    values["options"] = take_options(values)
    file = values.pop("file", None)
    own = values["topology"].upload if file is None else None
    if file is None and own is None:
        raise refusal("file", "This topology is an edited copy, with no file of its own. Send one.")
    return values | {"upload": own or actions.receive(member_of(request), file)}
