"""Runs with their designs and exports, the comparison, and the verifier."""

from dataclasses import asdict
from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action, api_view
from rest_framework.request import Request
from rest_framework.response import Response

from optimizer.grid import GRIDS
from planner import actions
from planner.actions.common import blaming
from planner.api.cuts import CUT_PARAMETERS, cuts_of
from planner.api.items import EXPORT_PATH, IDEMPOTENCY_KEY, ItemViewSet, key_of, member_of, movable
from planner.api.optics import OpticsCalls
from planner.api.schema import examples, serves_files
from planner.api.serializers import designs
from planner.api.serializers import runs as shapes
from planner.api.serializers.equipment import Equipment, equipment_of
from planner.api.serializers.strict import validated
from planner.comparison import Comparison, baseline_named, compare, runs_named
from planner.exports import EXPORTS, export_response
from planner.exports.runs import document_of
from planner.filters import RunFilter
from planner.models import Run
from planner.survey import Survey

SETTINGS = examples(
    limits={"demand_set": 1, "trees": 2, "reach_km": 1500, "time_limit_s": 60},
    growth={"demand_set": 2, "fix": {"run": 1}, "keep_lightpaths": True, "channels": 96},
    roadms={"demand_set": 1, "fewest_roadms": True, "channels": 96},
    optics={"demand_set": 1, "roadms": 3, "channels": 64, "mode": "300G"},
    protection={"demand_set": 1, "duplex": True, "protect": True, "fewest_roadms": True},
)
OF_THE_DESIGN = ("design", "equipment", "cuts", "optics", "noise", "gnpy", "parts", "export")


@movable
class RunViewSet(ItemViewSet, OpticsCalls):
    queryset = Run.objects.for_list()
    serializer_class = shapes.RunSerializer
    filterset_class = RunFilter

    def get_serializer_class(self) -> Any:
        return shapes.RunSerializer if self.action == "list" else shapes.RunDetailSerializer

    def get_queryset(self) -> Any:
        runs = super().get_queryset()
        # In one query, so that a running run's numbers are those of its design.
        return runs.select_related("stored_design") if self.action in OF_THE_DESIGN else runs

    @extend_schema(
        parameters=[IDEMPOTENCY_KEY],
        request=shapes.NewRun,
        responses={201: shapes.RunDetailSerializer},
        examples=SETTINGS,
    )
    def create(self, request: Request) -> Response:
        """Queues a run. Poll it until its state is finished, cancelled or failed."""
        values = validated(shapes.NewRun, request.data)
        values["idempotency_key"] = key_of(request)
        return self.created(actions.start_run(member_of(request), **values))

    @extend_schema()
    def destroy(self, request: Request, pk: str) -> Response:
        """Deletes a run, stopping it if it is running."""
        return super().destroy(request, pk)

    @extend_schema(request=shapes.RunSettings, responses=shapes.Obstacle, examples=SETTINGS)
    @action(["post"], detail=False)
    def check(self, request: Request) -> Response:
        """Checks settings without queueing a run."""
        review = actions.review_run(**validated(shapes.RunSettings, request.data))
        notes = {"left_out": review.left_out} if review.left_out else {}
        return Response({"obstacle": review.obstacle, **notes})

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Makes it its project's approved design. It must have ended, with a design."""
        run = self.get_object()
        actions.approve(member_of(request), run)
        return self.answer(run)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraws its approval. A run that has none stays as it is."""
        run = self.get_object()
        actions.withdraw_approval(run)
        return self.answer(run)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Ends a run, which keeps its best design. A run that has ended stays as it is."""
        run = self.get_object()
        actions.cancel_run(member_of(request), run)
        return self.answer(run)

    @extend_schema(responses=shapes.ProgressPointSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def history(self, request: Request, pk: str) -> Response:
        """How its numbers have moved, the oldest first."""
        points = self.get_object().history.all()
        return Response(shapes.ProgressPointSerializer(points, many=True).data)

    @extend_schema(responses={200: resolve_type_hint(designs.DesignDocument)})
    @action(detail=True)
    def design(self, request: Request, pk: str) -> Response:
        """The best design so far. A run that ended with none gives its status and reason."""
        run = self.get_object()
        if run.is_active and not run.has_design:
            raise Http404(f"Run {run.pk} is {run.state}, and has no design yet.")
        return Response(document_of(run, Survey.of(run)))

    @extend_schema(responses={200: resolve_type_hint(Equipment)})
    @action(detail=True)
    def equipment(self, request: Request, pk: str) -> Response:
        """Each node's couplers or switches, and each lightpath's length, hops and loss."""
        survey = _survey(self.get_object())
        return Response(equipment_of(survey.network, survey.design))

    @extend_schema(parameters=CUT_PARAMETERS, responses={200: resolve_type_hint(designs.Cuts)})
    @action(detail=True)
    def cuts(self, request: Request, pk: str) -> Response:
        """The requests that each failure loses or switches, the worst first."""
        run = self.get_object()
        return Response(cuts_of(_survey(run), request.query_params, run.demand_set.pair_count))

    @serves_files(EXPORTS, [export.content_type for export in EXPORTS.values()])
    @action(detail=True, url_path=EXPORT_PATH)
    def export(self, request: Request, pk: str, name: str) -> HttpResponse:
        """The design as a diagram, a table or a workbook."""
        return export_response(self.get_object(), name)


def _survey(run: Run) -> Survey:
    if (survey := Survey.of(run)) is None:
        raise Http404(f"Run {run.pk} is {run.state}, and has no design.")
    return survey


@extend_schema(
    parameters=[
        OpenApiParameter("runs", required=True, description="Two to six ids, as in 3,5."),
        OpenApiParameter("baseline", int, description="One of those ids. By default the first."),
    ],
    responses={200: resolve_type_hint(Comparison)},
)
@api_view()
def comparison(request: Request) -> Response:
    """What the comparison page shows."""
    with blaming("runs"):
        runs = runs_named(request.query_params.get("runs", ""))
    with blaming("baseline"):
        baseline = baseline_named(request.query_params.get("baseline"), runs)
    return Response(compare(runs, baseline=baseline))


@extend_schema(request=shapes.DesignToVerify, responses=shapes.Verdict)
@api_view(["POST"])
def verification(request: Request) -> Response:
    """Verifies a design made elsewhere, and lists each rule that it breaks. Nothing is saved."""
    verdict = actions.verify_design(**validated(shapes.DesignToVerify, request.data))
    return Response(shapes.Verdict(verdict).data)


@extend_schema(responses={200: resolve_type_hint(list[designs.Grid])})
@api_view()
def grids(request: Request) -> Response:
    """The C-band channel plans. Wavelength 1 is at `first_thz`, and each next one a step above."""
    return Response([asdict(grid) for grid in GRIDS.values()])
