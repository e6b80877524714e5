from functools import cached_property
from typing import Any, Literal, TypedDict

from rest_framework import serializers

from optimizer.result import Ending, Status
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.strict import Naming, Strict
from planner.models import ProgressPoint, Run


class RunProgress(TypedDict):
    stage: str | None
    elapsed_s: float
    fraction: float
    place_in_queue: int | None


class LowerBound(TypedDict):
    value: int
    method: str


class MasterLp(TypedDict):
    value: float
    converged: bool


class Stage(TypedDict):
    name: str
    seconds: float
    columns: int
    wavelengths_saved: int


Fibre = TypedDict("Fibre", {"link": str, "from": str, "to": str})


class Subnetwork(TypedDict):
    id: int
    fibres: list[Fibre]


class Lightpath(TypedDict):
    source: str
    target: str
    subnetwork: int
    wavelength: int
    route: list[str]


class DesignDocument(TypedDict):
    format: Literal["dfop-design/1"]
    status: Status
    reason: str | None
    ending: Ending | None
    wavelengths: int | None
    lp_bound: float | None
    lp_gap: float | None
    lp_converged: bool
    lower_bound: LowerBound | None
    gap: float | None
    master_lp: MasterLp | None
    stages: list[Stage]
    subnetworks: list[Subnetwork]
    lightpaths: list[Lightpath]


class RunSerializer(ItemSerializer):
    """The numbers are those of the best design so far, shaped as in the design document."""

    topology = serializers.IntegerField(source="demand_set.topology_id")
    progress = serializers.SerializerMethodField()
    lower_bound = serializers.SerializerMethodField()
    master_lp = serializers.SerializerMethodField()
    reason = serializers.SerializerMethodField(
        help_text="Why there is no design, or why it failed."
    )
    ending = serializers.SerializerMethodField(help_text="Why the solve ended.")

    class Meta:
        model = Run
        fields = (
            *(*ITEM_FIELDS, "topology", "demand_set", *Run.SETTINGS),
            *("state", "progress", "started_at", "finished_at", "crashes", "version"),
            *("status", "reason", "ending", "wavelengths", "lp_bound", "lp_gap", "lp_converged"),
            *("lower_bound", "gap", "master_lp"),
        )

    @cached_property
    def _places(self) -> dict[int, int]:
        """One query, however many runs are listed."""
        queue = Run.objects.queued().values_list("pk", flat=True)
        return {pk: place for place, pk in enumerate(queue, 1)}

    def get_progress(self, run: Run) -> RunProgress:
        return {
            "stage": run.stage or None,
            "elapsed_s": run.elapsed_s,
            "fraction": run.progress,
            "place_in_queue": self._places.get(run.pk) if run.state == Run.State.QUEUED else None,
        }

    def get_lower_bound(self, run: Run) -> LowerBound | None:
        if run.lower_bound is None:
            return None
        return {"value": run.lower_bound, "method": run.lower_bound_method}

    def get_master_lp(self, run: Run) -> MasterLp | None:
        if run.master_lp is None:
            return None
        return {"value": run.master_lp, "converged": run.master_lp_converged}

    def get_reason(self, run: Run) -> str | None:
        return run.reason or None

    def get_ending(self, run: Run) -> str | None:
        return run.ending or None


class ProgressPointSerializer(serializers.ModelSerializer):
    columns = serializers.DictField(child=serializers.IntegerField(), help_text="By pricer.")

    class Meta:
        model = ProgressPoint
        fields = ("elapsed_s", "stage", *ProgressPoint.NUMBERS, "columns")


class RunSettings(Strict, serializers.ModelSerializer):
    class Meta:
        model = Run
        fields: tuple[str, ...] = ("demand_set", *Run.SETTINGS)


class NewRun(Naming, RunSettings):
    class Meta(RunSettings.Meta):
        fields = (*RunSettings.Meta.fields, "name", "notes")


class Obstacle(serializers.Serializer):
    obstacle = serializers.CharField(
        allow_null=True, help_text="Why no design can exist; null if nothing is known against one."
    )


class DesignToVerify(RunSettings):
    design = serializers.DictField(help_text="A design document: its subnetworks and lightpaths.")

    class Meta(RunSettings.Meta):
        fields = ("demand_set", "trees", "reach_km", "design")


class Violation(serializers.Serializer):
    rule = serializers.IntegerField(min_value=1, max_value=6)
    message = serializers.CharField()


class Verdict(serializers.Serializer):
    valid = serializers.BooleanField()
    wavelengths = serializers.IntegerField()
    violations: Any = Violation(many=True)
