"""What a run is given: a topology and a demand set, with the files that they came from."""

from dataclasses import asdict
from functools import cached_property
from typing import Any, Self, cast

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from optimizer.demands import Demand
from optimizer.network import Coordinates, Link, Network, Node
from optimizer.planning.relation import Lineage, Relation, relate
from optimizer.planning.traffic import Loads
from planner.models.base import NAME_LENGTH, Item, label
from planner.models.encoding import requests_digest
from planner.models.projects import InProject


class UploadQuerySet(models.QuerySet["Upload"]):
    def unused(self) -> Self:
        return self.filter(topology=None, placed_topology=None, demandset=None).only("pk")


class Upload(models.Model):
    """A file as it was received. One that nothing was imported from is swept away after a day."""

    filename = models.CharField(max_length=NAME_LENGTH)
    content = models.BinaryField()
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    objects = UploadQuerySet.as_manager()

    def __str__(self) -> str:
        return self.filename

    @property
    def data(self) -> bytes:
        return bytes(self.content)


class Imported(Item):
    """An item that keeps how it was made, and its file if it had one."""

    upload = models.ForeignKey(Upload, on_delete=models.PROTECT, null=True, blank=True)
    file_format = models.CharField(max_length=100, blank=True)
    options = models.JSONField(default=dict, blank=True)
    reading_notes = models.JSONField(default=list, blank=True)
    warnings = models.JSONField(default=list, blank=True)

    class Meta(Item.Meta):
        abstract = True


class TopologyQuerySet(models.QuerySet["Topology"]):
    def for_list(self) -> Self:
        return self.select_related("owner", "project").defer("nodes", "links")

    def labelled(self) -> Self:
        return self.annotate(label=label(Topology))

    def choices(self) -> list[tuple[int, str]]:
        named = self.order_by(Lower("name"), "id")
        return list(named.values_list("pk", label(Topology)))


class Topology(InProject, Imported):
    PAGE = "topology"

    class Source(models.TextChoices):
        FILE = "file"
        CATALOGUE = "catalogue"
        JSON = "json", "JSON"
        COPY = "copy", "Edited copy"

    class CoordinateType(models.TextChoices):
        GEOGRAPHIC = "geographic", "Longitude and latitude"
        PLANE = "plane"
        NONE = "none"

    source = models.CharField(max_length=20, choices=Source)
    node_upload = models.ForeignKey(
        Upload,
        on_delete=models.PROTECT,
        null=True,
        blank=True,
        related_name="placed_topology",
        help_text="A second file that gave the nodes' coordinates.",
    )
    coordinates = models.CharField(max_length=20, choices=CoordinateType)
    node_count = models.PositiveIntegerField()
    link_count = models.PositiveIntegerField()
    has_lengths = models.BooleanField()
    nodes = models.JSONField(help_text="A list of {name, x, y}.")
    links = models.JSONField(help_text="A list of {id, a, b, km}.")
    parent = models.ForeignKey(
        "self", on_delete=models.SET_NULL, null=True, blank=True, related_name="copies"
    )
    root = models.PositiveBigIntegerField(
        null=True,
        blank=True,
        help_text="For a copy, the id of its first ancestor, even if deleted.",
    )
    first_names = models.JSONField(default=dict, blank=True, help_text="The fields of a `Lineage`.")

    objects = TopologyQuerySet.as_manager()

    class Meta(Imported.Meta):
        verbose_name_plural = "topologies"

    @cached_property
    def network(self) -> Network:
        return Network(
            tuple(Node(**node) for node in self.nodes),
            tuple(Link(**link) for link in self.links),
            cast(Coordinates, self.coordinates),
        )

    @staticmethod
    def columns_of(network: Network) -> dict[str, Any]:
        return {
            "coordinates": network.coordinates,
            "node_count": len(network.nodes),
            "link_count": len(network.links),
            "has_lengths": network.has_lengths,
            "nodes": [asdict(node) for node in network.nodes],
            "links": [asdict(link) for link in network.links],
        }

    @property
    def family(self) -> int:
        """The same for an original, its copies and theirs."""
        return self.root or self.pk

    def family_members(self) -> TopologyQuerySet:
        """Itself included."""
        return Topology.objects.filter(models.Q(pk=self.family) | models.Q(root=self.family))

    @property
    def lineage(self) -> Lineage:
        return Lineage(**self.first_names)

    def relation_to(self, other: "Topology") -> Relation | None:
        """Translates this one's names and designs into a relative's, or its own. At no query."""
        if self.family != other.family:
            return None
        return relate(self.network, self.lineage, other.network, other.lineage)


class DemandSetQuerySet(models.QuerySet["DemandSet"]):
    def for_list(self) -> Self:
        return self.select_related("owner", "topology").defer(
            "requests", "topology__nodes", "topology__links"
        )


class DemandSet(Imported):
    PAGE = "demand-set"

    class Kind(models.TextChoices):
        UNIFORM = "uniform"
        RANDOM = "random"
        LIST = "list"
        FILE = "file"
        HUB = "hub"
        GROWN = "grown"

    topology = models.ForeignKey(Topology, on_delete=models.PROTECT, related_name="demand_sets")
    kind = models.CharField(max_length=20, choices=Kind)
    pair_count = models.PositiveIntegerField()
    request_count = models.PositiveIntegerField()
    requests = models.JSONField(help_text="A list of {source, target, count}.")
    digest = models.CharField(
        max_length=64, editable=False, help_text="The same for the same requests."
    )

    objects = DemandSetQuerySet.as_manager()

    def save(self, **options: Any) -> None:
        if self._state.adding:
            self.digest = requests_digest(self.requests)
        super().save(**options)

    @cached_property
    def demands(self) -> tuple[Demand, ...]:
        return tuple(Demand(r["source"], r["target"], r["count"]) for r in self.requests)

    @cached_property
    def loads(self) -> Loads:
        """An entry of `requests` also has a `load`, if its traffic is known."""
        return {(r["source"], r["target"]): r["load"] for r in self.requests if "load" in r}
