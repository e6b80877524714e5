"""Studies and their results tables."""

from django.http import HttpResponse
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planner import actions, studies
from planner.api.items import EXPORT_PATH, IDEMPOTENCY_KEY, ItemViewSet, key_of, member_of, movable
from planner.api.schema import examples, serves_files
from planner.api.serializers.strict import validated
from planner.api.serializers.studies import NewStudy, StudySerializer
from planner.exports.downloads import SVG
from planner.exports.sheets import CSV, XLSX
from planner.exports.studies import STUDY_EXPORTS, study_response
from planner.filters import StudyFilter
from planner.models import Study


@movable
class StudyViewSet(ItemViewSet):
    queryset = Study.objects.for_list()
    serializer_class = StudySerializer
    filterset_class = StudyFilter

    @extend_schema(
        parameters=[IDEMPOTENCY_KEY],
        request=NewStudy,
        responses={201: StudySerializer},
        examples=examples(
            trees={"demand_sets": [1], "trees": [1, 2, 3], "time_limit_s": 60},
            roadms={"demand_sets": [1], "roadms": [0, 1, 2, 4], "channels": 96},
        ),
    )
    def create(self, request: Request) -> Response:
        """Queues a run for each combination. A looser limit never ends with more wavelengths."""
        values = validated(NewStudy, request.data)
        values["idempotency_key"] = key_of(request)
        return self.created(actions.start_study(member_of(request), **values))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Ends all of its runs, which keep their best designs."""
        study = self.get_object()
        actions.cancel_study(member_of(request), study)
        return self.answer(study)

    @extend_schema(responses={200: resolve_type_hint(list[studies.StudyRow])})
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """The results table: a row for each run, tight limits first."""
        return Response(studies.results(self.get_object()))

    @serves_files(STUDY_EXPORTS, [CSV, XLSX, SVG])
    @action(detail=True, url_path=EXPORT_PATH)
    def export(self, request: Request, pk: str, name: str) -> HttpResponse:
        """The results table or the chart as a file."""
        return study_response(self.get_object(), name)
