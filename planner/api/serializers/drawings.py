from typing import Any, get_args, get_type_hints

from rest_framework import serializers

from optimizer.document import fibre_values
from optimizer.planning import drawing
from planner import limits
from planner.api.serializers import designs
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer
from planner.api.serializers.reading import Requests
from planner.api.serializers.runs import RunLimits
from planner.api.serializers.strict import Naming, Strict
from planner.models import Drawing, Topology


class DrawingSerializer(ItemSerializer):
    class Meta:
        model = Drawing
        fields = (*ITEM_FIELDS, "topology", "subnetwork_count", "fibre_count")


class Fibre(Strict):
    def get_fields(self) -> dict[str, serializers.Field]:
        """`from` cannot be the name of an attribute."""
        return {key: serializers.CharField(trim_whitespace=False) for key in ("link", "from", "to")}


class Subnetwork(Strict):
    id = serializers.IntegerField(min_value=0, max_value=limits.LARGEST_INTEGER)
    fibres = serializers.ListField(child=Fibre())


class NewDrawing(Naming):
    topology = serializers.PrimaryKeyRelatedField(queryset=Topology.objects.all())
    subnetworks = serializers.ListField(child=Subnetwork())


class DrawingToCheck(RunLimits):
    subnetworks = serializers.ListField(child=Subnetwork())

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
