from typing import Any, TypedDict, cast

from rest_framework import serializers

from optimizer.settings import SETTINGS
from planner import limits
from planner.api.serializers.entries import Entries
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.runs import OriginSerializer, SharedSettings
from planner.api.serializers.strict import InProject, Naming
from planner.models import DemandSet, Run, Study


class Sweep(TypedDict):
    demand_sets: list[int]
    trees: list[int | None]
    reaches_km: list[float | None]
    seeds: list[int]
    roadms: list[int | None]


class StudySerializer(ItemSerializer):
    sweep = serializers.SerializerMethodField()
    settings = serializers.SerializerMethodField(help_text="What all of its runs share.")
    fixed = OriginSerializer(allow_null=True)
    state = serializers.ChoiceField(Run.State.values, help_text="Failed if any run has failed.")
    runs = serializers.SerializerMethodField(help_text="Their ids, tight limits first.")
    library_name = serializers.CharField(help_text="As it was when the study was queued.")
    ended_count = serializers.IntegerField(help_text="How many of its runs have ended.")

    class Meta:
        model = Study
        fields = (
            *(*ITEM_FIELDS, "project", "topology", "sweep", "settings", "fixed"),
            *("state", "runs", "ended_count", "library", "library_name"),
        )

    def get_sweep(self, study: Study) -> Sweep:
        return cast(Sweep, study.axes)

    def get_settings(self, study: Study) -> dict[str, Any]:
        return study.shared | {"grid": study.settings["grid"] or None}

    def get_runs(self, study: Study) -> list[int]:
        return sorted(run.pk for run in study.runs.all())


def _values(child: serializers.Field, help_text: str, required: bool = False) -> Any:
    sizes: Any = {"min_length": 1, "max_length": limits.STUDY_RUNS}
    return Entries(child=child, required=required, help_text=help_text, **sizes)


def _like(name: str, kind: Any) -> serializers.Field:
    """A field that takes the values of a run's setting."""
    low, high = SETTINGS[name].range
    return kind(allow_null=SETTINGS[name].default is None, min_value=low, max_value=high)


class NewStudy(Naming, InProject, SharedSettings):
    """One run for each combination of a demand set, a reach, a seed and the limits in the lists."""

    demand_sets = _values(
        serializers.PrimaryKeyRelatedField(queryset=DemandSet.objects.select_related("topology")),
        "Their ids, all of one topology.",
        required=True,
    )
    trees = _values(_like("trees", serializers.IntegerField), "null is no limit, the default.")
    reaches_km = _values(_like("reach_km", serializers.FloatField), "As for `trees`.")
    seeds = _values(_like("seed", serializers.IntegerField), "The default is [0].")
    roadms = _values(
        _like("roadms", serializers.IntegerField),
        "The most ROADM nodes. null, the default, is only those in `roadm_sites`.",
    )

    class Meta(SharedSettings.Meta):
        fields = (
            "demand_sets",
            *Study.SWEPT.values(),
            *Study.SETTINGS,
            "library",
            "fix",
            "name",
            "notes",
            "project",
        )
