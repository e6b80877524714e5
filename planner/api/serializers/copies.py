"""The edits that make a copy of a topology, and what then differs."""

from dataclasses import asdict, fields
from typing import Any, TypedDict

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from optimizer import network
from optimizer.edits import LONGEST_KM, ROUTE_FACTORS, Edits
from optimizer.planning.relation import Relation
from planner import limits
from planner.api.serializers import reading
from planner.api.serializers.entries import Entries, NamedEntries
from planner.api.serializers.strict import InProject, Naming, Strict
from planner.models import Topology


class PlacedNode(Strict):
    name = serializers.CharField()
    x = serializers.FloatField(required=False, allow_null=True)
    y = serializers.FloatField(required=False, allow_null=True)
    longitude = serializers.FloatField(required=False, allow_null=True)
    latitude = serializers.FloatField(required=False, allow_null=True)


@extend_schema_field(reading.NODE_SCHEMA)
class NewNode(serializers.Field):
    def to_internal_value(self, data: Any) -> network.Node:
        shape = PlacedNode(data={"name": data} if isinstance(data, str) else data)
        shape.is_valid(raise_exception=True)
        node = shape.validated_data
        x, y = node.get("longitude", node.get("x")), node.get("latitude", node.get("y"))
        return network.Node(node["name"], x, y)


class Renames(NamedEntries):
    child = serializers.CharField()
    max_length = limits.LINKS

    def run_child_validation(self, data: Any) -> dict[str, Any]:
        if not all(isinstance(name, str) for name in data.values()):
            raise serializers.ValidationError("Each new name must be a string.")
        return super().run_child_validation(data)


class NewLengths(NamedEntries):
    child = serializers.FloatField(min_value=0, max_value=LONGEST_KM)
    max_length = limits.LINKS

    def run_child_validation(self, data: Any) -> dict[str, Any]:
        if not all(type(km) in (int, float) for km in data.values()):
            raise serializers.ValidationError("Each length must be a number.")
        return super().run_child_validation(data)


def _some(child: serializers.Field, most: int, help_text: str) -> Entries:
    return Entries(child=child, required=False, max_length=most, help_text=help_text)


class NewCopy(Naming, InProject):
    """What is removed or renamed goes by its old name. The rest takes the new one, or the old."""

    add_nodes = _some(NewNode(), limits.NODES, "Names, or objects with a name and coordinates.")
    remove_nodes = _some(serializers.CharField(), limits.NODES, "Their links and demands go too.")
    rename_nodes = Renames(required=False, help_text="The new name by the old.")
    add_links = _some(reading.Link(), limits.LINKS, "Without `km`, the direct distance serves.")
    remove_links = _some(serializers.CharField(), limits.LINKS, "Their ids.")
    rename_links = Renames(required=False, help_text="The new id by the old.")
    lengths = NewLengths(required=False, help_text="Kilometres by link id.")
    route_factor = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=ROUTE_FACTORS[0],
        max_value=ROUTE_FACTORS[1],
        help_text="Scales the lengths that came from coordinates; if none did, all that stay.",
    )


def take_edits(values: dict[str, Any]) -> Edits:
    """Moves the edits out of a validated request."""
    given = {f.name: values.pop(f.name) for f in fields(Edits) if f.name in values}
    given["add_links"] = [network.Link(**{"id": ""} | link) for link in given.get("add_links", ())]
    return Edits(**given)


class DifferencesQuery(serializers.Serializer):
    since = serializers.PrimaryKeyRelatedField(
        queryset=Topology.objects.all(), required=False, help_text="A relative. Else its parent."
    )


class WholeLink(TypedDict):
    id: str
    a: str
    b: str
    km: float | None


class ChangedLink(WholeLink):
    km_before: float | None


class Differences(TypedDict):
    since: int
    added_nodes: list[str]
    removed_nodes: list[str]
    renamed_nodes: dict[str, str]
    added_links: list[WholeLink]
    removed_links: list[WholeLink]
    renamed_links: dict[str, str]
    changed_links: list[ChangedLink]


def differences_of(since: Topology, relation: Relation) -> dict[str, Any]:
    changed = relation.changed_links
    return {
        "since": since.pk,
        "added_nodes": relation.added_nodes,
        "removed_nodes": relation.removed_nodes,
        "renamed_nodes": relation.renamed_nodes,
        "added_links": [asdict(link) for link in relation.added_links],
        "removed_links": [asdict(link) for link in relation.removed_links],
        "renamed_links": relation.renamed_links,
        "changed_links": [asdict(new) | {"km_before": old.km} for old, new in changed],
    }
