"""An edited copy of a network: what if this fibre were leased, or that site closed?"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from optimizer.errors import InputError, first_few
from optimizer.formats.geography import great_circle_km
from optimizer.formats.shared.names import printable, tidy
from optimizer.formats.shared.wording import count as counted
from optimizer.formats.shared.wording import quote, some, suggestion
from optimizer.network import Link, Network, Node
from optimizer.planning.relation import Lineage, Relation, relate

ROUTE_FACTORS = (0.1, 10.0)
LONGEST_KM = 1e6
_SAME_LENGTH = 1e-3
"""A length that was computed and then rounded in a file still counts as computed."""
_HINTED = 5


@dataclass(frozen=True)
class Edits:
    """What is removed or renamed goes by its old name. The rest takes the new one, or the old."""

    remove_nodes: Sequence[str] = ()
    remove_links: Sequence[str] = ()
    rename_nodes: Mapping[str, str] = field(default_factory=dict)
    rename_links: Mapping[str, str] = field(default_factory=dict)
    add_nodes: Sequence[Node] = ()
    add_links: Sequence[Link] = ()
    """One with no id gets the next free one, and one with no length the direct distance."""
    lengths: Mapping[str, float] = field(default_factory=dict)
    route_factor: float | None = None
    """Fibre length over direct distance. It never applies to a length that these edits give."""


@dataclass(frozen=True)
class Scale:
    """How a network's lengths follow from its coordinates."""

    route_factor: float = 1.0
    km_per_unit: float | None = None


@dataclass(frozen=True)
class Edited:
    network: Network
    lineage: Lineage
    scale: Scale
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    relation: Relation
    """From the original to this copy."""


class EditError(InputError):
    """`by_field` has the problems under the field of `Edits` that causes them."""

    def __init__(self, by_field: Mapping[str, Sequence[str]]) -> None:
        self.by_field = {name: first_few(problems) for name, problems in by_field.items()}
        super().__init__(problem for problems in self.by_field.values() for problem in problems)


def edit(
    network: Network, edits: Edits, lineage: Lineage | None = None, scale: Scale | None = None
) -> Edited:
    """`lineage` and `scale` are those of `network`. Raises EditError with every problem found."""
    return _Editor(network, edits, lineage or Lineage(), scale or Scale()).finish()


class _Editor:
    def __init__(self, old: Network, edits: Edits, lineage: Lineage, scale: Scale) -> None:
        self.old, self.edits, self.lineage, self.scale = old, edits, lineage, scale
        self.problems: dict[str, list[str]] = {}
        self.notes: list[str] = []
        self.names = self._kept("node", old.names, edits.remove_nodes, edits.rename_nodes)
        gone = {name for name in old.names if name not in self.names}
        ids = self._kept("link", [x.id for x in old.links], edits.remove_links, edits.rename_links)
        self.ids = {x.id: ids[x.id] for x in old.links if x.id in ids and not gone & {x.a, x.b}}
        self.nodes = {
            self.names[node.name]: replace(node, name=self.names[node.name])
            for node in old.nodes
            if node.name in self.names
        }
        self.links = {
            self.ids[x.id]: Link(self.ids[x.id], self.names[x.a], self.names[x.b], x.km)
            for x in old.links
            if x.id in self.ids
        }

    def finish(self) -> Edited:
        self._add_nodes()
        given = self._add_links()
        given |= self._set_lengths()
        low, high = ROUTE_FACTORS
        if (factor := self.edits.route_factor) is not None and not low <= factor <= high:
            self._fail("route_factor", f"the route factor is {factor:g}; give {low:g} to {high:g}")
        if not (self.links or self.problems):
            blamed = "remove_links" if self.edits.remove_links else "remove_nodes"
            self._fail(blamed, "no link would be left; a network needs at least one")
        if self.problems:
            raise EditError(self.problems)
        self._measure(given)
        network = replace(self.old, nodes=(*self.nodes.values(),), links=(*self.links.values(),))
        lineage = Lineage(
            _first_names(self.lineage.nodes, self.names, self.nodes),
            _first_names(self.lineage.links, self.ids, self.links),
        )
        scale = replace(self.scale, route_factor=factor or self.scale.route_factor)
        relation = relate(self.old, self.lineage, network, lineage)
        return Edited(network, lineage, scale, (*self.notes,), (*_warnings(network),), relation)

    def _fail(self, blamed: str, problem: str) -> None:
        self.problems.setdefault(blamed, []).append(problem)

    def _unknown(self, blamed: str, noun: str, name: str, known: Collection[str]) -> None:
        hint = suggestion(name, known) if len(self.problems.get(blamed, ())) < _HINTED else ""
        self._fail(blamed, f"there is no {noun} {quote(name)}{hint}")

    def _name(self, blamed: str, what: str, text: str) -> str:
        """Under the file reader's rules, so that an export of the copy can be read again."""
        if not (name := tidy(text)):
            self._fail(blamed, f"{what} is empty")
        elif name != printable(name):
            self._fail(blamed, f"{what}, {quote(name)}, is too long or holds a control character")
        return name

    def _kept(
        self, noun: str, names: Sequence[str], removed: Sequence[str], renamed: Mapping[str, str]
    ) -> dict[str, str]:
        """The old and new name of each node or link that stays."""
        kept, known = {name: name for name in names}, set(names)
        for name in removed:
            if name not in known:
                self._unknown(f"remove_{noun}s", noun, name, known)
            kept.pop(name, None)
        blamed = f"rename_{noun}s"
        for name, new in renamed.items():
            if name not in known:
                self._unknown(blamed, noun, name, known)
            elif name in kept:
                kept[name] = self._name(blamed, f"the new name of {noun} {quote(name)}", new)
        for name, times in Counter(kept.values()).items():
            if name and times > 1:
                self._fail(blamed, f"{times} {noun}s would be called {quote(name)}")
        return kept

    def _add_nodes(self) -> None:
        for number, node in enumerate(self.edits.add_nodes, 1):
            name = self._name("add_nodes", f"the name of new node {number}", node.name)
            if name and name in self.nodes:
                self._fail("add_nodes", f"there is a node {quote(name)} already")
            if fault := _position_fault(node, self.old):
                self._fail("add_nodes", f"node {quote(name)} {fault}")
            self.nodes.setdefault(name, replace(node, name=name))

    def _add_links(self) -> set[str]:
        """Returns the ids of those that come with a length."""
        taken = {link.id for link in (*self.old.links, *self.edits.add_links)} | {*self.links}
        free = (name for n in count(len(self.old.links) + 1) if (name := f"L{n}") not in taken)
        given = set()
        for number, link in enumerate(self.edits.add_links, 1):
            name = self._name("add_links", f"the id of new link {number}", link.id or next(free))
            a, b = (self._end(end) for end in (link.a, link.b))
            if name in self.links:
                self._fail("add_links", f"there is a link {quote(name)} already")
            if a == b:
                self._fail("add_links", f"link {quote(name)} joins {quote(a)} to itself")
            if link.km is not None:
                self._check_length("add_links", name, link.km)
                given.add(name)
            self.links.setdefault(name, Link(name, a, b, link.km))
        return given

    def _end(self, text: str) -> str:
        name = tidy(text)
        if (name := name if name in self.nodes else self.names.get(name, name)) in self.nodes:
            return name
        if name in self.edits.remove_nodes:
            self._fail("add_links", f"a new link ends at {quote(name)}, which is removed")
        else:
            self._unknown("add_links", "node", name, self.nodes)
        return name

    def _set_lengths(self) -> set[str]:
        given = set()
        for name, km in self.edits.lengths.items():
            if (name := name if name in self.links else self.ids.get(name, name)) in self.links:
                self._check_length("lengths", name, km)
                self.links[name] = replace(self.links[name], km=km)
                given.add(name)
            else:
                self._unknown("lengths", "link", name, self.links)
        return given

    def _check_length(self, blamed: str, name: str, km: float) -> None:
        if not 0 <= km <= LONGEST_KM:
            self._fail(blamed, f"link {quote(name)} is {km:g} km long; give 0 to {LONGEST_KM:,.0f}")

    def _direct_km(self, link: Link) -> float | None:
        a, b = self.nodes[link.a], self.nodes[link.b]
        if a.x is None or a.y is None or b.x is None or b.y is None:
            return None
        if self.old.coordinates == "geographic":
            return great_circle_km((a.x, a.y), (b.x, b.y))
        unit = self.scale.km_per_unit
        return unit * math.dist((a.x, a.y), (b.x, b.y)) if unit else None

    def _measure(self, given: set[str]) -> None:
        """Gives the new links their lengths, and applies the route factor to the old ones."""
        factor, before = self.edits.route_factor, self.scale.route_factor
        old_ids = set(self.ids.values())
        direct = {name: self._direct_km(link) for name, link in self.links.items()}
        lengths = {name: km for name in old_ids if (km := self.links[name].km) is not None}
        computed = {
            name: straight
            for name, km in lengths.items()
            if (straight := direct[name])
            and name not in given
            and math.isclose(km, straight * before, rel_tol=_SAME_LENGTH)
        }
        scaled = {n: km for n, km in (computed or lengths).items() if factor and n not in given}
        new = {n: km for n, km in direct.items() if km and n not in old_ids and n not in given}
        for name, km in (scaled | new).items():
            self.links[name] = replace(self.links[name], km=km * (factor or before))
        if scaled and computed:
            others = len(lengths.keys() - scaled.keys())
            self.notes.append(
                f"The route factor {factor:g} applies to {counted(len(scaled), 'link')} whose "
                f"length came from the coordinates."
                + f" It leaves {counted(others, 'given length')} alone."
                * bool(others)
            )
        elif scaled:
            self.notes.append(
                f"No length came from coordinates, so the route factor {factor:g} multiplies "
                f"the {counted(len(scaled), 'length')} that the original gives."
            )
        if new:
            times = "" if (factor or before) == 1 else f" times {factor or before:g}"
            self.notes.append(f"The length of {some(list(new))} is the direct distance{times}.")


def _position_fault(node: Node, network: Network) -> str | None:
    if node.x is None or node.y is None:
        return None if node.x is node.y else "needs both coordinates, or neither"
    if network.coordinates == "none":
        return "has coordinates, but the network has none"
    if network.coordinates == "geographic" and not (abs(node.x) <= 360 and abs(node.y) <= 90):
        return f"at ({node.x:g}, {node.y:g}) is no longitude and latitude"
    return None if abs(node.x) + abs(node.y) < 1e12 else "has coordinates that are too large"


def _first_names(
    before: Mapping[str, str], kept: Mapping[str, str], names: Collection[str]
) -> dict[str, str]:
    first = {new: before.get(old, old) for old, new in kept.items()}
    taken = set(first.values())
    for name in [name for name in names if name not in first]:
        first[name] = name
        while first[name] in taken:  # A newcomer has taken a renamed one's old name.
            first[name] += "\n"
        taken.add(first[name])
    return {name: key for name, key in first.items() if name != key}


def _warnings(network: Network) -> Iterator[str]:
    linked = {end for link in network.links for end in (link.a, link.b)}
    if alone := [name for name in network.names if name not in linked]:
        yield f"No link reaches {counted(len(alone), 'node')}: {some(alone)}."
    if unknown := [link.id for link in network.links if link.km is None]:
        yield f"No length is known for {some(unknown)}. A reach needs every length."
