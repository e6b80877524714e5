"""One network that holds the nodes and links of several relatives, so that they share a layout."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from optimizer.network import Fibre, Link, Network, Node
from optimizer.planning.relation import Relation
from planner.diagrams.figure import Figure, Key
from planner.diagrams.maps import Mark, fibre_map
from planner.models import Topology

ABSENT = Key("Not in this topology", "#b9c4ce", 1, "1 4")
ADDED = Key("Link added", "#bfe8d0", 19)
REMOVED = Key("Link removed", "#f9d3cf", 19)
RESIZED = Key("Length changed", "#e4def6", 19)


@dataclass(frozen=True)
class Place:
    """Where a topology stands in its family's atlas."""

    family: int
    onto: Relation
    """From its own network to the atlas."""
    edits: Relation
    """From the first topology of its family to this one."""
    bands: dict[str, Key]
    """Those edits, by the atlas's links."""

    def figure(
        self, label: str, marks: Mapping[Fibre, Mark], roadms: Iterable[str], legend: Iterable[Key]
    ) -> Figure:
        """A map of the atlas. `marks` and `roadms` are in the topology's own names."""
        onto, absent = self.onto, Mark(ABSENT, "not in this topology")
        own = {onto.fibre(fibre): mark for fibre, mark in marks.items()}
        every = {fibre: own.get(fibre, absent) for fibre in onto.target.fibres}
        sites = [onto.nodes[name] for name in roadms]
        svg = fibre_map(onto.target, label, every, roadms=sites, links=self.bands)
        more = [*dict.fromkeys(self.bands.values()), *[ABSENT] * (len(own) < len(every))]
        return Figure(svg, (*legend, *more))


def places_of(topologies: Sequence[Topology]) -> list[Place]:
    """Strangers get atlases of their own, unless their networks are equal.

    A node or link has the name that the first topology which holds it gives it.
    """
    first_with: dict[Network, Topology] = {}
    members = [first_with.setdefault(each.network, each) for each in topologies]
    places: dict[Topology, Place] = {}
    for family in {each.family for each in members}:
        relatives = [each for each in first_with.values() if each.family == family]
        relations = _onto_atlas(relatives)
        for each, onto in zip(relatives, relations, strict=True):
            edits = relatives[0].relation_to(each)
            assert edits is not None
            bands = {onto.links[link.id]: ADDED for link in edits.added_links}
            bands |= {link.id: REMOVED for link in edits.removed_links}
            bands |= {old.id: RESIZED for old, _ in edits.changed_links}
            places[each] = Place(family, onto, edits, bands)
    return [places[each] for each in members]


def _onto_atlas(relatives: Sequence[Topology]) -> list[Relation]:
    nodes: dict[str, Node] = {}
    links: dict[Any, Link] = {}
    translations = []
    for topology in relatives:
        lineage, names, ids = topology.lineage, {}, {}
        taken_names, taken_ids = {n.name for n in nodes.values()}, {k.id for k in links.values()}
        for node in topology.network.nodes:
            if (first := lineage.of_node(node.name)) not in nodes:
                nodes[first] = replace(node, name=_unused(node.name, taken_names))
                taken_names.add(nodes[first].name)
            names[node.name] = nodes[first].name
        for link in topology.network.links:
            if (same := lineage.of_link(link)) not in links:
                links[same] = Link(_unused(link.id, taken_ids), names[link.a], names[link.b])
                taken_ids.add(links[same].id)
            ids[link.id] = links[same].id
        translations.append((topology.network, names, ids))
    atlas = relatives[0].network
    if (len(nodes), len(links)) != (len(atlas.nodes), len(atlas.links)):
        atlas = Network(tuple(nodes.values()), tuple(links.values()), atlas.coordinates)
    return [Relation(own, atlas, names, ids) for own, names, ids in translations]


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "′"
    return name
