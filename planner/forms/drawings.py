"""The form behind the drawing board."""

import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any, cast

import networkx as nx
from django import forms

from optimizer.design import Design, Subnetwork
from optimizer.document import design_to_document
from optimizer.network import Fibre
from optimizer.wiring import stops_of
from planner.forms.base import ActionForm, NamedForm
from planner.forms.settings import NamesField, setting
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


def as_design(owners: Owners, roadms: Collection[str] = ()) -> Design:
    """The pieces that ROADMs cut off a subnetwork get the next free numbers."""
    fibres: defaultdict[int, list[Fibre]] = defaultdict(list)
    for fibre, number in owners.items():
        fibres[number].append(fibre)
    for number in sorted(fibres) if roadms else ():
        fibres[number], *cut_off = _pieces(fibres[number], set(roadms))
        fibres.update(enumerate(cut_off, max(fibres) + 1))
    trees = tuple(Subnetwork(n, tuple(fibres[n])) for n in sorted(fibres))
    return Design(trees, roadms=tuple(sorted(set(roadms))))


def as_subnetworks(owners: Owners, roadms: Collection[str] = ()) -> list[dict[str, Any]]:
    """As in a design document."""
    return cast(list[dict[str, Any]], design_to_document(as_design(owners, roadms))["subnetworks"])


def _pieces(fibres: list[Fibre], roadms: set[str]) -> list[list[Fibre]]:
    """The largest first. One that meets no ROADM is a slip, and stays with it to be reported."""
    parts = nx.utils.UnionFind()
    for fibre in fibres:
        parts.union(*stops_of(fibre, roadms))
    found = defaultdict(list)
    for fibre in fibres:
        found[parts[stops_of(fibre, roadms)[0]]].append(fibre)
    pieces = sorted(found.values(), key=len, reverse=True)
    kept = pieces[:1]
    for piece in pieces[1:]:
        if any(roadms.intersection((fibre.tail, fibre.head)) for fibre in piece):
            kept.append(piece)
        else:
            kept[0] += piece
    return kept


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
    roadms = NamesField(label="ROADM nodes", required=False)

    def __init__(self, topology: Topology, *args: Any, **options: Any) -> None:
        super().__init__(topology, *args, **options)
        cast(NamesField, self.fields["roadms"]).offer(topology)

    @property
    def design(self) -> Design:
        """As far as it could be read."""
        return as_design(self.cleaned_data.get("fibres", {}), self.cleaned_data.get("roadms", ()))

    def clean_fibres(self) -> Owners:
        numbers, fibres = self.cleaned_data["fibres"].split(), self.topology.network.fibres
        if len(numbers) != len(fibres) or not all(re.fullmatch("[0-9]{1,3}", n) for n in numbers):
            raise forms.ValidationError(
                f"Each fibre needs a subnetwork's number from 1 to {MOST_SUBNETWORKS}, or none."
            )
        return {fibre: n for fibre, n in zip(fibres, map(int, numbers), strict=True) if n}
