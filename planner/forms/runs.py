"""The form for a new run, and its advice on the reach."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any, cast

from django import forms

from optimizer.feasibility import longest_shortest_route
from optimizer.problem import REACH_SLACK_KM
from optimizer.settings import SEARCH
from planner.forms.base import whole
from planner.forms.libraries import library_token
from planner.forms.settings import SettingsForm, setting
from planner.forms.sources import SourceField, token
from planner.models import DemandSet, Run, Snapshot, Topology
from planner.models.base import label
from planner.tables import wording

USUAL_REACH_KM = 1500
"""The paper's: how far a signal travels without regeneration."""


@dataclass(frozen=True)
class ReachAdvice:
    km: int | None
    why: str


def advise_reach(demand_set: DemandSet, chosen: float | None = None) -> ReachAdvice:
    """The usual reach where every request fits in it; otherwise no reach, and why not.

    With a `chosen` reach, the words are about that one.
    """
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
    usual = None if km > USUAL_REACH_KM + REACH_SLACK_KM else USUAL_REACH_KM
    reach = f"{wording.number(chosen or USUAL_REACH_KM)} km"
    if km > (chosen or USUAL_REACH_KM) + REACH_SLACK_KM:
        which = f"A reach of {reach}" if chosen else f"The usual {reach}"
        return ReachAdvice(usual, f"{which} is too short: {farthest}.")
    return ReachAdvice(usual, f"Every request fits in {reach}: {farthest}.")


def settings_like(run: Run) -> dict[str, Any]:
    """A form's values for running it again."""
    given = {"fix": token(run.fixed), "start_from": token(run.start), "library": library_token(run)}
    return {name: whole(getattr(run, name)) for name in Run.SETTINGS} | given


class RunForm(SettingsForm):
    demand_set = forms.ModelChoiceField(
        DemandSet.objects.select_related("topology"), label="Topology and demand set"
    )
    trees = setting("trees", "Most trees", "No limit")
    reach_km = setting("reach_km", placeholder="No limit")
    roadms = setting(
        "roadms",
        "Most ROADM nodes",
        help_text="The optimiser chooses their sites. Empty: only the ticked nodes, or the fewest "
        "that fit. They do not combine with a limit on trees.",
    )
    seed = setting("seed", help_text="Another seed searches along another path.")
    start_from = SourceField(
        label="Start from",
        required=False,
        help_text="The search may change everything, but never ends worse than this design. "
        "It must serve the same requests within this run’s limits. One from a related topology "
        "is mended to fit, where it can be.",
    )

    RARE = tuple(each.name for each in SEARCH if each.name != "time_limit_s")
    ON_ONE_TOPOLOGY = (*SettingsForm.ON_ONE_TOPOLOGY, "start_from")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        cast(forms.ChoiceField, self.fields["demand_set"]).choices = _demand_sets_by_topology
        self._offer("start_from", "Scratch")

    def clean_start_from(self) -> Run | Snapshot | None:
        source = self.cleaned_data["start_from"]
        if source is None or isinstance(source, Run | Snapshot):
            return source
        raise forms.ValidationError("A run can start only from another run's design.")

    @property
    def run_settings(self) -> dict[str, Any]:
        return self.picked((*Run.SETTINGS, "library", "fix", "start_from"))


def _demand_sets_by_topology() -> list[tuple[str, list[tuple[int, str]]]]:
    ordered = DemandSet.objects.order_by("topology__name", "topology", "id")
    rows = ordered.values_list(
        "topology", label(Topology, "topology__"), "pk", "name", "request_count"
    )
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
