"""The form for a new study."""

import re
from collections.abc import Iterable
from math import prod
from typing import Any, cast

from django import forms
from django.contrib.auth.models import User

from planner import actions, limits
from planner.forms.base import whole
from planner.forms.settings import SettingsForm, setting
from planner.models import DemandSet, Study, Topology
from planner.tables import wording

ANY = "any"
SWEPT = ("demand_sets", *Study.SWEPT.values())


def listed(values: Iterable[float | None], unset: str = ANY) -> str:
    """As `ListField` reads it."""
    return ", ".join(unset if value is None else str(whole(value)) for value in values)


class ListField(forms.CharField):
    """Values of one of a run's settings, such as "1-3, 5, any"."""

    def __init__(self, name: str, label: str, help_text: str, **options: Any) -> None:
        self.one = setting(name, label)
        hint = "No limit" if self.one.initial is None else str(self.one.initial)
        widget = forms.TextInput({"placeholder": hint, "autocomplete": "off"})
        options |= {"label": label, "help_text": help_text, "widget": widget}
        super().__init__(required=False, max_length=2000, **options)

    def clean(self, value: Any) -> list[Any]:
        text = re.sub(r"\s*(?:[-–]|\.\.|\bto\b)\s*", "-", super().clean(value).casefold())
        if grouped := re.search(r"\b[0-9]{1,2},[0-9]{3}\b", text):
            plain = grouped[0].replace(",", "")
            raise forms.ValidationError(
                f"“{grouped[0]}” could be one value or two. Write {plain}, or add a space."
            )
        words = re.findall(r"[^,;\s]+", text.replace("no limit", ANY))
        values = [self._value(part) for word in words for part in _spelt_out(word)]
        return list(dict.fromkeys(values)) or [self.one.initial]

    def _value(self, word: str) -> Any:
        if word in (ANY, "none") and not self.one.required:
            return None
        try:
            return self.one.clean(word)
        except forms.ValidationError as error:
            raise forms.ValidationError(f"“{word[:40]}”: {' '.join(error.messages)}") from error


def _spelt_out(word: str) -> list[str]:
    if not (ends := re.fullmatch(r"([0-9]{1,10})-([0-9]{1,10})", word)):
        return [word]
    numbers = range(int(ends[1]), int(ends[2]) + 1)
    if not 1 <= len(numbers) <= limits.STUDY_RUNS:
        raise forms.ValidationError(
            f"“{word}”: a range runs upwards, over at most {limits.STUDY_RUNS} values."
        )
    return [str(number) for number in numbers]


class RoadmsField(ListField):
    """Left out, the limit on ROADM nodes is the tightest. So "all" is a number: the form's."""

    nodes = 0

    def _value(self, word: str) -> Any:
        return self.nodes if word in ("all", ANY) else super()._value(word)


def curve_over(nodes: int) -> str:
    """From all passive to all ROADMs, in steps that are finest where a node gains the most."""
    return listed([n for n in (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 48, 96) if n < nodes]) + ", all"


class DemandSetsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, demand_set: Any) -> str:
        return f"{demand_set.name} ({wording.counted(demand_set.request_count, 'request')})"


class StudyForm(SettingsForm):
    demand_sets = DemandSetsField(
        DemandSet.objects.none(), error_messages={"required": "Tick at least one."}
    )
    trees = ListField("trees", "Most trees", "Such as “1, 2, 3” or “1-4, any”.", initial="1, 2, 3")
    reaches_km = ListField("reach_km", "Reach (km)", "Such as “1000, 1500, any”.")
    seeds = ListField("seed", "Seeds", "Each seed searches along another path.")
    roadms = RoadmsField(
        "roadms",
        "Most ROADM nodes",
        "Such as “0-4, 8, all”. They do not combine with a limit on trees.",
    )
    time_limit_s = setting("time_limit_s", "Time limit of each run (seconds)", help_text="")

    def __init__(self, user: User, topology: Topology, *args: Any, **options: Any) -> None:
        super().__init__(user, topology, *args, **options)
        cast(Any, self.fields["demand_sets"]).queryset = topology.demand_sets.order_by("id")
        cast(RoadmsField, self.fields["roadms"]).nodes = topology.node_count
        del self.fields["roadms"].widget.attrs["placeholder"]  # Empty is not "no limit" here.
        self.curve = curve_over(topology.node_count)

    def clean_demand_sets(self) -> list[DemandSet]:
        return list(self.cleaned_data["demand_sets"])

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        if self.run_count > limits.STUDY_RUNS:
            raise forms.ValidationError(
                f"That is {self.run_count:,} runs; a study has at most {limits.STUDY_RUNS}."
            )
        with self.showing_refusals():
            for demand_set in self.cleaned_data["demand_sets"] * self.cleaned_data["duplex"]:
                actions.require_symmetric(demand_set)
            shared = self.picked((*Study.SETTINGS, "library", "fix"))
            trees, roadms = self.cleaned_data["trees"], self.cleaned_data["roadms"]
            shared["trees"] = max(filter(None, trees), default=None)
            numbers: list[Any] = sorted(most for most in roadms if most is not None) or [None]
            for most in dict.fromkeys((numbers[0], numbers[-1])):  # What clashes, does at an end.
                actions.check_run(self.cleaned_data["demand_sets"][0], roadms=most, **shared)

    @property
    def study_settings(self) -> dict[str, Any]:
        return self.picked((*SWEPT, *Study.SETTINGS, "library", "fix"))

    @property
    def run_count(self) -> int:
        return prod(len(self.cleaned_data[name]) for name in SWEPT)

    @property
    def seconds(self) -> float:
        return cast(float, self.run_count * self.cleaned_data["time_limit_s"])
