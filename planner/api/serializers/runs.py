from functools import cached_property
from typing import Any, TypedDict

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from optimizer.document import protection_values
from optimizer.grid import GRIDS
from optimizer.result import LowerBound
from optimizer.settings import RULES, SETTINGS
from planner import limits
from planner.actions.runs import Judgement
from planner.api.serializers import designs
from planner.api.serializers.entries import Entries, NamedEntries
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer, Sentences
from planner.api.serializers.strict import InProject, Naming, Strict
from planner.models import Drawing, ProgressPoint, Run, Snapshot
from planner.models.doubts import Doubt
from planner.survey import Survey
from planner.verdict import AdvisedVerdict, advised_verdict

_WITH_DESIGNS = Run.objects.select_related("stored_design")


class RunProgress(TypedDict):
    stage: str | None
    elapsed_s: float
    fraction: float
    place_in_queue: int | None


class OriginSerializer(serializers.ModelSerializer):
    """Where a design came from. The ids are null for an upload, and once the origin is deleted."""

    class Meta:
        model = Snapshot
        fields = read_only_fields = ("name", "run", "drawing")


class Approval(serializers.Serializer):
    by = serializers.CharField(source="approved_by", help_text="A user name.")
    at = serializers.DateTimeField(source="approved_at")


class RunSerializer(ItemSerializer):
    """The numbers are those of the best design so far, shaped as in the design document."""

    topology = serializers.IntegerField(source="demand_set.topology_id")
    grid = serializers.SerializerMethodField()
    library_name = serializers.CharField(help_text="As it was when the run was queued.")
    fixed = OriginSerializer(allow_null=True)
    start = OriginSerializer(allow_null=True)
    progress = serializers.SerializerMethodField()
    lower_bound = serializers.SerializerMethodField()
    master_lp = serializers.SerializerMethodField()
    restrictions = serializers.SerializerMethodField(help_text="What was fixed.")
    budget = serializers.SerializerMethodField(help_text="Whether it fits in `channels`.")
    filtered = serializers.SerializerMethodField(help_text="With a ROADM at every node.")
    protection = serializers.SerializerMethodField(help_text="Its requests, under `protect`.")
    worst_cut = serializers.SerializerMethodField(help_text="The link that loses the most.")
    fewest = serializers.SerializerMethodField(help_text="The answer to `fewest_roadms`.")
    reason = serializers.SerializerMethodField(
        help_text="Why there is no design, why it is over the budget, or why the run failed."
    )
    ending = serializers.SerializerMethodField(help_text="Why the solve ended.")
    approval = serializers.SerializerMethodField(help_text="Null unless it is approved.")
    left_out = Sentences(help_text="What did not fit, of a relative's design that it was given.")
    doubt = serializers.SerializerMethodField(help_text="Null unless a proof may be false.")

    class Meta:
        model = Run
        fields = (
            *(*ITEM_FIELDS, "topology", "demand_set", *Run.SETTINGS, "fixed", "start", "study"),
            *("state", "progress", "started_at", "finished_at", "crashes", "version"),
            *("status", "reason", "ending", "wavelengths", "lp_bound", "lp_gap", "lp_converged"),
            *("lower_bound", "gap", "master_lp", *Run.FINDINGS, "roadm_count", "fewest", "doubt"),
            *("worst_cut", "project", "approval", "left_out", "library", "library_name"),
        )

    @cached_property
    def _places(self) -> dict[int, int]:
        """One query, however many runs are listed."""
        queue = Run.objects.queued().filter(ending="").values_list("pk", flat=True)
        return {pk: place for place, pk in enumerate(queue, 1)}

    def get_progress(self, run: Run) -> RunProgress:
        return {
            "stage": run.stage or None,
            "elapsed_s": run.elapsed_s,
            "fraction": run.progress,
            "place_in_queue": self._places.get(run.pk) if run.state == Run.State.QUEUED else None,
        }

    @extend_schema_field(Approval(allow_null=True))
    def get_approval(self, run: Run) -> Any:
        return Approval(run.project).data if run.is_approved else None

    def get_grid(self, run: Run) -> str | None:
        return run.grid or None

    def get_lower_bound(self, run: Run) -> designs.LowerBound | None:
        if run.lower_bound is None:
            return None
        bound = LowerBound(run.lower_bound, run.lower_bound_method)
        return {"value": bound.value, "method": bound.method, "proof": bound.proof}

    def get_restrictions(self, run: Run) -> designs.Restrictions | None:
        return run.findings.get("restrictions")

    def get_budget(self, run: Run) -> designs.Budget | None:
        return run.findings.get("budget")

    def get_filtered(self, run: Run) -> designs.Filtered | None:
        return run.findings.get("filtered")

    def get_protection(self, run: Run) -> designs.Protection | None:
        return run.findings.get("protection")

    def get_worst_cut(self, run: Run) -> designs.WorstCut | None:
        return run.worst_cut

    def get_fewest(self, run: Run) -> designs.FewestRoadms | None:
        return run.findings.get("fewest_roadms")

    def get_master_lp(self, run: Run) -> designs.MasterLp | None:
        if run.master_lp is None:
            return None
        return {"value": run.master_lp, "converged": run.master_lp_converged}

    def get_reason(self, run: Run) -> str | None:
        return run.reason or None

    def get_ending(self, run: Run) -> str | None:
        return run.ending or None

    def get_doubt(self, run: Run) -> Doubt | None:
        return run.doubt


class RunDetailSerializer(RunSerializer):
    """One run, with the verdict that its page opens with."""

    verdict = serializers.SerializerMethodField()
    shortfall = serializers.SerializerMethodField(
        help_text="If no design closes in its `mode`: the pairs that do not, the worst first."
    )

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "verdict", "shortfall")

    def get_shortfall(self, run: Run) -> list[designs.Shortfall]:
        return run.findings.get("shortfall", [])

    def get_verdict(self, run: Run) -> AdvisedVerdict:
        return advised_verdict(run, None if run.is_active else Survey.of(run))


class ProgressPointSerializer(serializers.ModelSerializer):
    columns = serializers.DictField(child=serializers.IntegerField(), help_text="By pricer.")

    class Meta:
        model = ProgressPoint
        fields = ("elapsed_s", "stage", *ProgressPoint.NUMBERS, "columns")


class Document(NamedEntries):
    """Its parts are for the design's reader to judge."""

    max_length = 1_000


class Fix(Strict):
    """The subnetworks to keep. Give exactly one of these."""

    run = serializers.PrimaryKeyRelatedField(queryset=_WITH_DESIGNS, required=False)
    drawing = serializers.PrimaryKeyRelatedField(queryset=Drawing.objects.all(), required=False)
    design = Document(required=False, help_text="A design document.")

    def validate(self, given: dict[str, Any]) -> Any:
        if len(given) != 1:
            raise serializers.ValidationError("Give exactly one of run, drawing and design.")
        return next(iter(given.values()))


class NodeNames(Entries):
    def __init__(self, help_text: str) -> None:
        super().__init__(
            child=serializers.CharField(),
            max_length=limits.NODES,
            required=False,
            help_text=help_text,
        )


class RunLimits(Strict, serializers.ModelSerializer):
    class Meta:
        model = Run
        fields: tuple[str, ...] = ()

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        if SETTINGS[field_name].kind is not list:
            return super().build_standard_field(field_name, model_field)
        return NodeNames, {"help_text": model_field.help_text}


class SharedSettings(RunLimits):
    """What runs and studies take alike."""

    fix = Fix(required=False, allow_null=True)
    grid = serializers.ChoiceField(
        list(GRIDS),
        required=False,
        allow_null=True,
        help_text="A key from `GET grids/`. Without one, the grid that suits `channels`.",
    )

    def validate_grid(self, key: str | None) -> str:
        return key or ""


class RunSettings(SharedSettings):
    start_from = serializers.PrimaryKeyRelatedField(
        queryset=_WITH_DESIGNS,
        required=False,
        allow_null=True,
        help_text="A run whose design is valid here. This one improves on it.",
    )

    class Meta(SharedSettings.Meta):
        fields: tuple[str, ...] = ("demand_set", *Run.SETTINGS, "library", "fix", "start_from")


class NewRun(Naming, InProject, RunSettings):
    class Meta(RunSettings.Meta):
        fields = (*RunSettings.Meta.fields, "name", "notes", "project")


class Obstacle(serializers.Serializer):
    obstacle = serializers.CharField(
        allow_null=True, help_text="Why no design can exist; null if nothing is known against one."
    )
    left_out = Sentences(required=False, help_text="What would not fit, of a relative's design.")


class DesignToVerify(RunLimits):
    design = Document(help_text="A design document: its subnetworks and lightpaths.")

    class Meta(RunLimits.Meta):
        fields = ("demand_set", *(rule.name for rule in RULES), "library", "design")


class Violation(serializers.Serializer):
    rule = serializers.IntegerField(min_value=1, max_value=10)
    message = serializers.CharField()


class Verdict(serializers.Serializer):
    valid = serializers.BooleanField()
    wavelengths = serializers.IntegerField()
    violations: Any = Violation(many=True)
    over_budget = serializers.CharField(
        allow_null=True, help_text="Why it does not fit in `channels`. It is not valid then."
    )
    protection = serializers.SerializerMethodField(
        help_text="Null unless it breaks no rule, and has backups or `protect` is given."
    )
    without_backup = serializers.SerializerMethodField()

    def get_protection(self, verdict: Judgement) -> designs.Protection | None:
        return protection_values(verdict.protection)["protection"] if verdict.protection else None

    def get_without_backup(self, verdict: Judgement) -> list[designs.WithoutBackup]:
        return protection_values(verdict.protection)["without_backup"] if verdict.protection else []
