from typing import Any, get_args, get_type_hints

from rest_framework import serializers

from optimizer.document import fibre_values
from optimizer.planning import drawing
from planner import limits
from planner.api.serializers import designs
from planner.api.serializers.entries import Entries, require_at_most
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.reading import Requests
from planner.api.serializers.runs import NodeNames, RunLimits
from planner.api.serializers.strict import Naming, Strict
from planner.models import Drawing, Topology

MOST_FIBRES = 2 * limits.LINKS
ROADMS = "The nodes that are ROADMs."


class DrawingSerializer(ItemSerializer):
    roadms = serializers.ListField(child=serializers.CharField(), help_text=ROADMS)

    class Meta:
        model = Drawing
        fields = (*ITEM_FIELDS, "topology", "subnetwork_count", "fibre_count", "roadms")


class Fibre(Strict):
    def get_fields(self) -> dict[str, serializers.Field]:
        """`from` cannot be the name of an attribute."""
        return {key: serializers.CharField(trim_whitespace=False) for key in ("link", "from", "to")}


class Subnetwork(Strict):
    id = serializers.IntegerField(min_value=0, max_value=limits.LARGEST_INTEGER)
    fibres = Entries(child=Fibre(), max_length=MOST_FIBRES)


class Subnetworks(Entries):
    def __init__(self) -> None:
        super().__init__(child=Subnetwork(), max_length=MOST_FIBRES)

    def run_child_validation(self, data: Any) -> list[Any]:
        held = (entry.get("fibres") for entry in data if isinstance(entry, dict))
        count = sum(len(fibres) for fibres in held if isinstance(fibres, list))
        require_at_most(MOST_FIBRES, count, "fibres")
        return super().run_child_validation(data)


class NewDrawing(Naming):
    topology = serializers.PrimaryKeyRelatedField(queryset=Topology.objects.all())
    subnetworks = Subnetworks()
    roadms = NodeNames(ROADMS)


class DrawingToCheck(RunLimits):
    subnetworks = Subnetworks()
    roadms = NodeNames(ROADMS)

    class Meta(RunLimits.Meta):
        fields = ("demand_set", "reach_km", "subnetworks", "roadms")


class Fault(serializers.Serializer):
    kind = serializers.ChoiceField(get_args(get_type_hints(drawing.Fault)["kind"]))
    subnetwork = serializers.IntegerField()
    message = serializers.CharField()
    fibres = serializers.SerializerMethodField()

    def get_fibres(self, fault: drawing.Fault) -> list[designs.Fibre]:
        fibres: Any = [fibre_values(fibre) for fibre in fault.fibres]
        return fibres


class DrawingCheck(serializers.Serializer):
    valid = serializers.BooleanField(help_text="It has no faults, so it can be built.")
    complete = serializers.BooleanField(help_text="It is valid, and routes every request.")
    faults = Fault(many=True)
    unrouted = Requests(many=True)
