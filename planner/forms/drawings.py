"""The form behind the drawing board."""

import re
from collections import defaultdict
from typing import Any, cast

from django import forms

from optimizer.design import Design, Subnetwork
from optimizer.document import design_to_document
from optimizer.network import Fibre
from planner.forms.base import ActionForm, NamedForm
from planner.forms.settings import setting
from planner.models import DemandSet, Topology

Owners = dict[Fibre, int]
"""The subnetwork, numbered from 1, of each fibre that is in one."""

MOST_SUBNETWORKS = 999
MOST_SPARSE_ID = 50


def owners_in(design: Design) -> Owners:
    """Subnetworks keep their ids, unless the board has no such numbers."""
    numbers = [tree.id for tree in design.subnetworks]
    if not all(1 <= number <= max(len(numbers), MOST_SPARSE_ID) for number in numbers):
        numbers = list(range(1, len(numbers) + 1))
    return {f: n for n, tree in zip(numbers, design.subnetworks, strict=True) for f in tree.fibres}


def as_subnetworks(owners: Owners) -> list[dict[str, Any]]:
    """As in a design document."""
    fibres: defaultdict[int, list[Fibre]] = defaultdict(list)
    for fibre, number in owners.items():
        fibres[number].append(fibre)
    design = Design(tuple(Subnetwork(n, tuple(fibres[n])) for n in sorted(fibres)))
    return cast(list[dict[str, Any]], design_to_document(design)["subnetworks"])


class TrialForm(ActionForm):
    """What a drawing is checked against."""

    demand_set = forms.ModelChoiceField(DemandSet.objects.none(), required=False, empty_label=None)
    reach_km = setting("reach_km", placeholder="No limit", help_text="")

    def __init__(self, topology: Topology, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.topology = topology
        cast(Any, self.fields["demand_set"]).queryset = topology.demand_sets.defer("requests")


class DrawingForm(TrialForm, NamedForm):
    fibres = forms.CharField(required=False, widget=forms.HiddenInput)
    """A subnetwork's number, or 0, for each of the network's fibres in turn."""

    def clean_fibres(self) -> Owners:
        numbers, fibres = self.cleaned_data["fibres"].split(), self.topology.network.fibres
        if len(numbers) != len(fibres) or not all(re.fullmatch("[0-9]{1,3}", n) for n in numbers):
            raise forms.ValidationError(
                f"Each fibre needs a subnetwork's number from 1 to {MOST_SUBNETWORKS}, or none."
            )
        return {fibre: n for fibre, n in zip(fibres, map(int, numbers), strict=True) if n}
