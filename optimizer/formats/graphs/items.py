"""Nodes and edges with named attributes, as GraphML, GML and JSON all have them."""

from collections.abc import Iterable, Mapping, Sized
from itertools import islice

from optimizer.formats.shared import limits
from optimizer.formats.shared.column_names import Measure, Role, classify, word_set
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.fields import Field, Item, as_text, as_value, unit_for
from optimizer.formats.shared.quantities import REQUESTS, is_rate
from optimizer.formats.shared.wording import either, quote

_WRAPPERS = word_set(
    "data attributes attrs properties params metadata location coordinates pos position geo"
)


def check_width(attributes: Sized) -> None:
    limits.check_count(len(attributes), limits.MAX_COLUMNS, "attributes on one node or edge")


def _flattened(attributes: Mapping[str, object]) -> Mapping[str, object]:
    """With the content of wrappers such as "properties" or "location" among the rest."""
    flat: dict[str, object] = {}
    own = {}
    for name, value in attributes.items():
        if name.lower() in _WRAPPERS and isinstance(value, dict):
            check_width(value)
            flat |= value
        else:
            own[name] = value
    return flat | own


class _Fields:
    """An item's attributes, found by what their names mean."""

    def __init__(self, draft: Draft, item: Item) -> None:
        check_width(item.attributes)
        self.draft = draft
        self.place, self.attributes = item.place, _flattened(item.attributes)
        self.names: dict[Role, list[str]] = {}
        for name, value in self.attributes.items():
            if value is not None and value != "":
                role = classify(name, draft.options.length_column).role
                self.names.setdefault(role, []).append(name)

    def _name(self, role: Role) -> str | None:
        """The format's own word for the role, such as `source`, wins over a synonym."""
        names = self.names.get(role, [])
        return role if role in names else next(iter(names), None)

    def text(self, *roles: Role) -> str:
        name = next(filter(None, map(self._name, roles)), None)
        value = self.attributes[name] if name else None
        if isinstance(value, list | dict):
            self.draft.fail(self.place, f"{quote(name)} must be a name, not {quote(value)}")
        return as_text(value)

    def measured(self, role: Role, kind: Measure, unit: str | None = None) -> Value | None:
        """The value, with the unit that an attribute of its own states."""
        value = self.value(role, unit)
        if not value or "unit" not in self.names:
            return value
        roles = {name: role for role, names in self.names.items() for name in names}
        names = [name for name in self.attributes if name in roles]
        fields = [Field(n, roles[n], as_text(self.attributes[n]), self.place) for n in names]
        index = names.index(self._name(role) or "")
        own = unit_for(self.draft, fields, index, kind, stated=bool(value.unit))
        return value._replace(unit=own or value.unit)

    def rate(self) -> Value | None:
        """The one attribute of any name that holds the like of OTU4 or 100GE."""
        names = (*self.names.get("", ()), *self.names.get("type", ()))
        texts = (text for name in names if isinstance(text := self.attributes[name], str))
        rates = set(filter(is_rate, texts))
        return Value(rates.pop(), self.place) if len(rates) == 1 else None

    def value(self, role: Role, unit: str | None = None) -> Value | None:
        if not (name := self._name(role)):
            return None
        stated = classify(name, self.draft.options.length_column).unit
        return as_value(self.attributes[name], self.place, stated or unit)


def add_nodes(draft: Draft, items: Iterable[Item]) -> None:
    nodes = [_Fields(draft, item) for item in islice(items, limits.MAX_NODES + 1)]
    # Some files hold both; a drawing's pixels must not fill the gaps among the degrees.
    degrees = any("longitude" in node.names or "latitude" in node.names for node in nodes)
    if degrees:
        draft.axes = "degrees"
    for node in nodes:
        x, y = (node.value("longitude"), node.value("latitude")) if degrees else _position(node)
        key, label = node.text("id", "name", "town"), node.text("name")
        draft.add_node(NodeEntry(node.place, key, x, y, label))


def _position(node: _Fields) -> tuple[Value | None, Value | None]:
    for name in ("pos", "position", "coordinates", "coords", "graphics"):
        match node.attributes.get(name):
            case [x, y] | [x, y, _] | {"x": x, "y": y}:
                return as_value(x, node.place), as_value(y, node.place)
            case other if other is not None and name != "graphics":
                node.draft.fail(node.place, f"{name} is {quote(other)}; it must be [x, y]")
    return node.value("x"), node.value("y")


def add_edges(draft: Draft, items: Iterable[Item], unit: str | None = None) -> None:
    """`unit` is that of lengths whose names state none, where the format fixes one."""
    numeric: dict[str, None] = {}
    for item in items:
        edge = _Fields(draft, item)
        if len(lengths := edge.names.get("length", [])) > 1:
            which = either(map(quote, lengths))
            draft.fail("", f"the length of a link could be {which}; set length column to one")
        span = edge.measured("length", "length", unit)
        a, b = edge.text("source"), edge.text("target")
        draft.add_link(LinkEntry(item.place, edge.text("id"), a, b, (span,) if span else ()))
        numeric |= {name: None for name in ("weight", "cost", "value") if name in edge.attributes}
    unused = [] if any(link.spans for link in draft.links) else [*map(quote, numeric)]
    draft.warn_of(unused, "Ignored the links' {some}. If that is their length, set length column.")


def add_demands(draft: Draft, items: Iterable[Item]) -> None:
    for item in items:
        demand = _Fields(draft, item)
        amount = demand.measured("traffic", "traffic") or demand.measured("capacity", "traffic")
        value = demand.value("requests", REQUESTS) or amount or demand.rate()
        times = demand.value("count", None if value else REQUESTS)
        if not value:
            value, times = times or Value("", item.place), None
        ends = demand.text("source"), demand.text("target")
        draft.add_demand(DemandEntry(item.place, demand.text("id"), *ends, value, times))
