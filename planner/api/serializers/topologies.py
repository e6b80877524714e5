from rest_framework import serializers

from planner import limits
from planner.api.serializers import reading
from planner.api.serializers.entries import Entries
from planner.api.serializers.items import (
    ITEM_FIELDS,
    READING_FIELDS,
    ImportedSerializer,
)
from planner.api.serializers.strict import InProject, Naming
from planner.models import Topology

MOST_SENTENCES = 10_000


class TopologySerializer(ImportedSerializer):
    demand_sets = serializers.SerializerMethodField(help_text="Their ids, the oldest first.")

    class Meta:
        model = Topology
        fields = (
            *ITEM_FIELDS,
            *("source", "coordinates", "node_count", "link_count", "has_lengths", "demand_sets"),
            *("project", "parent", *READING_FIELDS),
        )

    def get_demand_sets(self, topology: Topology) -> list[int]:
        return sorted(demand_set.pk for demand_set in topology.demand_sets.all())


class TopologyFile(Naming, InProject, reading.NetworkFileOptions):
    file = serializers.FileField(help_text="In any format that DFOP reads.")
    node_file = serializers.FileField(required=False, help_text="Nodes with their coordinates.")


def _ignored_sentences() -> Entries:
    child = serializers.CharField()
    return Entries(child=child, required=False, max_length=MOST_SENTENCES, help_text="Ignored.")


class TopologyJson(Naming, InProject, reading.NetworkOptions):
    """What `dfop inspect --json` prints is a valid body."""

    nodes = Entries(child=reading.Node(), required=False, max_length=limits.NODES)
    links = Entries(child=reading.Link(), max_length=limits.LINKS)
    requests = Entries(child=reading.Requests(), required=False, max_length=limits.REQUESTS)
    positions = reading.Positions(required=False)
    format = serializers.CharField(required=False, help_text="Ignored.")
    reading_notes = _ignored_sentences()
    warnings = _ignored_sentences()


class CatalogueEntry(serializers.Serializer):
    key = serializers.CharField()
    description = serializers.CharField()
    credit = serializers.CharField()
    node_count = serializers.IntegerField(source="nodes")
    link_count = serializers.IntegerField(source="links")
    has_lengths = serializers.BooleanField()


class CatalogueQuery(serializers.Serializer):
    q = serializers.CharField(default="", allow_blank=True, help_text="Words to search for.")


class CatalogueImport(Naming, InProject, reading.NetworkOptions):
    pass
