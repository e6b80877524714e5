"""The form for a new run, and its advice on the reach."""

import math
import uuid
from dataclasses import dataclass
from itertools import groupby
from typing import Any, cast

from django import forms

from optimizer.feasibility import longest_shortest_route
from optimizer.problem import REACH_SLACK_KM
from planner.forms.base import NamedForm
from planner.models import DemandSet, Run
from planner.tables import wording

USUAL_REACH_KM = 1500
"""The paper's: how far a signal travels without regeneration."""


@dataclass(frozen=True)
class ReachAdvice:
    km: int | None
    why: str


def advise_reach(demand_set: DemandSet) -> ReachAdvice:
    """The usual reach where every request fits in it; otherwise no reach, and why not."""
    longest = longest_shortest_route(demand_set.topology.network, demand_set.demands)
    if not demand_set.topology.has_lengths:
        return ReachAdvice(
            None, "Not pre-filled: the lengths of this topology's links are unknown."
        )
    if longest is None:
        return ReachAdvice(None, "Not pre-filled: no request has a route.")
    source, target, km = longest
    enough = math.ceil(10 * (km - REACH_SLACK_KM)) / 10  # Typed in as the reach, it must pass.
    farthest = f"the farthest, {source} → {target}, needs {wording.tenths(enough)} km"
    if km > USUAL_REACH_KM + REACH_SLACK_KM:
        return ReachAdvice(None, f"The usual {USUAL_REACH_KM:,} km is too short: {farthest}.")
    return ReachAdvice(USUAL_REACH_KM, f"Every request fits in {USUAL_REACH_KM:,} km: {farthest}.")


def whole(value: Any) -> Any:
    """60 rather than 60.0 in an input."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _setting(name: str, label: str, placeholder: str | None = None, **options: Any) -> forms.Field:
    column: Any = Run._meta.get_field(name)
    field = column.formfield(label=label, initial=whole(column.get_default()), **options)
    if placeholder:
        field.widget.attrs["placeholder"] = placeholder
    return field


class RunForm(NamedForm):
    demand_set = forms.ModelChoiceField(
        DemandSet.objects.select_related("topology"), label="Topology and demand set"
    )
    trees = _setting("trees", "Most trees", "No limit")
    reach_km = _setting("reach_km", "Reach (km)", "No limit")
    time_limit_s = _setting("time_limit_s", "Time limit (seconds)")
    method = _setting("method", "Method", help_text="Automatic is the faster and the stronger.")
    seed = _setting("seed", "Seed", help_text="Another seed searches along another path.")
    work_limit = _setting("work_limit", "Work limit (rounds)", "None")
    patience_s = _setting("patience_s", "Patience (seconds)", "None")
    # With a key of its own, a form that is sent twice starts one run.
    key = forms.CharField(required=False, max_length=64, widget=forms.HiddenInput)

    RARE = ("method", "seed", "work_limit", "patience_s")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["key"].initial = uuid.uuid4().hex
        cast(forms.ChoiceField, self.fields["demand_set"]).choices = _demand_sets_by_topology

    @property
    def run_settings(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in Run.SETTINGS}

    def rare_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.RARE]

    def uses_rare_fields(self) -> bool:
        return any(
            field.errors or str(field.value() or "") != str(field.field.initial or "")
            for field in self.rare_fields()
        )


def _demand_sets_by_topology() -> list[tuple[str, list[tuple[int, str]]]]:
    ordered = DemandSet.objects.order_by("topology__name", "topology", "id")
    rows = ordered.values_list("topology", "topology__name", "pk", "name", "request_count")
    return [
        (
            topology,
            [
                (pk, f"{topology} · {name} ({wording.counted(n, 'request')})")
                for *_, pk, name, n in its
            ],
        )
        for (_, topology), its in groupby(rows, key=lambda row: row[:2])
    ]
