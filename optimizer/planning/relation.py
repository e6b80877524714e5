"""How two networks of one family correspond: an original, its edited copies, and theirs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from optimizer.demands import Demand
from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import Fibre, Link, Network
from optimizer.wiring import Tracer


@dataclass(frozen=True)
class Lineage:
    """The name under which each renamed node and link came into the family.

    It relates any two members with no need of those between them, which may be gone.
    """

    nodes: Mapping[str, str] = field(default_factory=dict)
    links: Mapping[str, str] = field(default_factory=dict)

    def of_node(self, name: str) -> str:
        return self.nodes.get(name, name)

    def of_link(self, link: Link) -> tuple[str, frozenset[str]]:
        """With its ends, since two copies may each add a link under one id."""
        return self.links.get(link.id, link.id), frozenset(map(self.of_node, (link.a, link.b)))


@dataclass(frozen=True)
class Relation:
    """From `source` to `target`. What is added has the target's names; the rest, the source's."""

    source: Network
    target: Network
    nodes: Mapping[str, str]
    """Each node that both have: its name in the source, and in the target."""
    links: Mapping[str, str]
    """Likewise for the links' ids."""

    @cached_property
    def added_nodes(self) -> tuple[str, ...]:
        shared = set(self.nodes.values())
        return tuple(name for name in self.target.names if name not in shared)

    @cached_property
    def removed_nodes(self) -> tuple[str, ...]:
        return tuple(name for name in self.source.names if name not in self.nodes)

    @cached_property
    def renamed_nodes(self) -> dict[str, str]:
        return {old: new for old, new in self.nodes.items() if old != new}

    @cached_property
    def added_links(self) -> tuple[Link, ...]:
        shared = set(self.links.values())
        return tuple(link for link in self.target.links if link.id not in shared)

    @cached_property
    def removed_links(self) -> tuple[Link, ...]:
        return tuple(link for link in self.source.links if link.id not in self.links)

    @cached_property
    def renamed_links(self) -> dict[str, str]:
        return {old: new for old, new in self.links.items() if old != new}

    @cached_property
    def changed_links(self) -> tuple[tuple[Link, Link], ...]:
        """Those whose length differs, each as the source and as the target has it."""
        now = {link.id: link for link in self.target.links}
        pairs = (
            (old, now[self.links[old.id]]) for old in self.source.links if old.id in self.links
        )
        return tuple((old, new) for old, new in pairs if old.km != new.km)

    @property
    def differs(self) -> bool:
        nodes = self.added_nodes or self.removed_nodes or self.renamed_nodes
        links = self.added_links or self.removed_links or self.renamed_links
        return bool(nodes or links or self.changed_links)

    def node(self, name: str) -> str | None:
        """Its name in the target, or None if it is not there. So too `link` and `fibre`."""
        return self.nodes.get(name)

    def link(self, link_id: str) -> str | None:
        return self.links.get(link_id)

    def fibre(self, fibre: Fibre) -> Fibre | None:
        if fibre.link not in self.links:
            return None
        return Fibre(self.links[fibre.link], self.nodes[fibre.tail], self.nodes[fibre.head])

    def demands(self, demands: Iterable[Demand]) -> tuple[list[Demand], list[Demand]]:
        """Those that the target can have, in its names, and those at a node that it lacks."""
        names, kept, dropped = self.nodes, [], []
        for demand in demands:
            if demand.source in names and demand.target in names:
                kept.append(Demand(names[demand.source], names[demand.target], demand.count))
            else:
                dropped.append(demand)
        return kept, dropped

    def design(self, design: Design, *, with_lightpaths: bool = True) -> Design:
        """A design on the source in the target's names, without what the target lacks.

        Subnetworks keep their ids, though one may now be in pieces: it need not be valid.
        """
        trees = (
            Subnetwork(tree.id, tuple(filter(None, map(self.fibre, tree.fibres))))
            for tree in design.subnetworks
        )
        paths: list[Lightpath] = []
        if with_lightpaths:
            light = Tracer(design)
            paths += (
                self._lightpath(path)
                for path in design.lightpaths
                if all(fibre.link in self.links for fibre in light.route(path))
            )
        roadms = sorted(self.nodes[name] for name in design.roadms if name in self.nodes)
        return Design(tuple(tree for tree in trees if tree.fibres), tuple(paths), tuple(roadms))

    def _lightpath(self, path: Lightpath) -> Lightpath:
        route = tuple(self.nodes[name] for name in path.route)
        links = tuple(self.links[link] for link in path.links)
        return replace(path, source=route[0], target=route[-1], route=route, links=links)


def relate(source: Network, its: Lineage, target: Network, theirs: Lineage) -> Relation:
    names = {theirs.of_node(name): name for name in target.names}
    ids = {theirs.of_link(link): link.id for link in target.links}
    return Relation(
        source,
        target,
        {name: names[key] for name in source.names if (key := its.of_node(name)) in names},
        {link.id: ids[same] for link in source.links if (same := its.of_link(link)) in ids},
    )
