from typing import Any, get_args, get_type_hints

from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from optimizer.document import fibre_values
from optimizer.planning import drawing
from planner.api.serializers import designs
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.reading import Requests
from planner.api.serializers.runs import RunLimits
from planner.api.serializers.strict import Naming
from planner.models import Drawing, Topology


class DrawingSerializer(ItemSerializer):
    class Meta:
        model = Drawing
        fields = (*ITEM_FIELDS, "topology", "subnetwork_count", "fibre_count")


@extend_schema_field(resolve_type_hint(list[designs.Subnetwork]))
class Subnetworks(serializers.ListField):
    """As in a design document, whose reader names what is wrong with them."""


class NewDrawing(Naming):
    topology = serializers.PrimaryKeyRelatedField(queryset=Topology.objects.all())
    subnetworks = Subnetworks()


class DrawingToCheck(RunLimits):
    subnetworks = Subnetworks()

    class Meta(RunLimits.Meta):
        fields = ("demand_set", "reach_km", "subnetworks")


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
