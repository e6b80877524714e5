from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from optimizer.planning.traffic import MOST_GROWTH_PERCENT
from planner import limits
from planner.api.serializers.entries import Entries
from planner.api.serializers.items import ITEM_FIELDS, READING_FIELDS, ImportedSerializer
from planner.api.serializers.reading import FileOptions, Requests
from planner.api.serializers.strict import Naming, Strict
from planner.models import DemandSet, Topology


class DemandSetSerializer(ImportedSerializer):
    class Meta:
        model = DemandSet
        fields = (*ITEM_FIELDS, "topology", "kind", "pair_count", "request_count", *READING_FIELDS)


class RequestList(serializers.Serializer):
    requests = Requests(many=True)


class NewDemands(Naming):
    topology = serializers.PrimaryKeyRelatedField(queryset=Topology.objects.all())


class UniformDemands(NewDemands):
    """One request per ordered pair of nodes."""

    kind = serializers.ChoiceField(["uniform"])


class RandomDemands(NewDemands):
    """Between `low` and `high` requests per ordered pair, the same for the same seed."""

    kind = serializers.ChoiceField(["random"])
    seed = serializers.IntegerField(min_value=0, max_value=limits.LARGEST_INTEGER, default=0)
    low = serializers.IntegerField(min_value=0, max_value=limits.REQUESTS, default=1)
    high = serializers.IntegerField(min_value=1, max_value=limits.REQUESTS, default=3)


class ListedDemands(NewDemands):
    """Each entry runs one way only. To edit a demand set, post a changed copy of its requests."""

    kind = serializers.ChoiceField(["list"])
    requests = Entries(child=Requests(), max_length=limits.REQUESTS)
    original = serializers.PrimaryKeyRelatedField(
        queryset=DemandSet.objects.all(),
        required=False,
        help_text="The set that this edits. Unchanged pairs keep their traffic, for later growth.",
    )
    both_ways = serializers.BooleanField(
        default=False,
        help_text="Each count holds for the way back too; with `original`, each changed count.",
    )


class HubDemands(NewDemands):
    """`count` requests each way between each node and its nearest hub, or all hubs."""

    kind = serializers.ChoiceField(["hub"])
    hubs = Entries(
        child=serializers.CharField(),
        default=list,
        max_length=limits.NODES,
        help_text="At least one node.",
    )
    to = serializers.ChoiceField(["nearest", "all"], default="nearest")
    count = serializers.IntegerField(min_value=1, max_value=limits.REQUESTS, default=1)


class Growth(Naming):
    percent = serializers.FloatField(
        min_value=-100, max_value=MOST_GROWTH_PERCENT, help_text="20 is a fifth more traffic."
    )


class OwnFileDemands(NewDemands, FileOptions):
    """The topology's own file, read again with another capacity or direction."""

    kind = serializers.ChoiceField(["file"])


class FileDemands(OwnFileDemands):
    file = serializers.FileField(required=False, help_text="Without it, the topology's own file.")


KINDS: dict[str, Any] = {
    "uniform": UniformDemands,
    "random": RandomDemands,
    "list": ListedDemands,
    "hub": HubDemands,
    "file": OwnFileDemands,
}


class Kind(Strict):
    kind = serializers.ChoiceField(list(KINDS))

    def to_internal_value(self, data: Any) -> Any:
        """The other fields are for that kind to judge."""
        if isinstance(data, Mapping):
            data = {"kind": data["kind"]} if "kind" in data else {}
        return super().to_internal_value(data)
