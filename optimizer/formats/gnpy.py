"""GNPy's JSON. Its ROADMs are our nodes; fibres and amplifiers between two fold into a link."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from optimizer.formats import folding
from optimizer.formats.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.graph import Item, as_text, as_value
from optimizer.formats.quantities import length_unit
from optimizer.formats.wording import count, quote, suggestion

LABEL = "GNPy JSON"

_FIBRES = ("fiber", "ramanfiber")
_TYPES = (*_FIBRES, "roadm", "transceiver", "edfa", "multiband_amplifier", "fused")


def parse_topology(elements: Sequence[Item], connections: Sequence[Item], draft: Draft) -> None:
    draft.format, draft.axes, draft.link_lines = LABEL, "degrees", "fibres"
    by_uid = _by_uid(draft, elements)
    types = {uid: _type(draft, element) for uid, element in by_uid.items()}
    spans = {uid: _span(draft, uid, by_uid[uid]) for uid in types if types[uid] in _FIBRES}
    hops, clients = [], set()
    for hop in _hops(draft, connections, types):
        if {types[hop.a], types[hop.b]} == {"roadm", "transceiver"}:
            clients.add(hop.a if types[hop.a] == "transceiver" else hop.b)
        else:
            hops.append(hop._replace(spans=spans.get(hop.a, ())))
    # A transceiver with no ROADM is the terminal of a point-to-point line.
    sites = [uid for uid in types if types[uid] in ("roadm", "transceiver")]
    _add_nodes(draft, {uid: by_uid[uid] for uid in sites if uid not in clients})
    for chain in folding.chains(draft, hops, types.keys() - sites):
        if not clients & {chain[0].a, chain[-1].b}:
            draft.add_link(folding.joined(chain))
        elif any(hop.spans for hop in chain):
            draft.fail(chain[0].place, "a transceiver has both a ROADM and a fibre of its own")
    draft.notes.append(f"Folded {count(len(spans), 'fibre span')} and their amplifiers into links.")


def parse_services(requests: Iterable[Item], draft: Draft) -> None:
    draft.format = f"{LABEL} services"
    for place, request in requests:
        ends = [_site(as_text(request.get(end))) for end in ("source", "destination")]
        bandwidth = _nested(request, "path-constraints", "te-bandwidth", "path_bandwidth")
        value = as_value(bandwidth, place, "bit/s") or Value("", place)
        name = as_text(request.get("request-id"))
        draft.add_demand(DemandEntry(place, name, ends[0], ends[1], value))


def _nested(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, Mapping) else None
    return value


def _site(uid: str) -> str:
    """GNPy names a site's equipment "roadm Brest" and "trx Brest"."""
    return uid.removeprefix("roadm ").removeprefix("trx ")


def _by_uid(draft: Draft, elements: Sequence[Item]) -> dict[str, Item]:
    by_uid: dict[str, Item] = {}
    for element in elements:
        if not (uid := as_text(element.attributes.get("uid"))):
            draft.fail(element.place, 'the element has no "uid"')
        elif (first := by_uid.setdefault(uid, element)) is not element:
            draft.fail(element.place, f"the uid {quote(uid)} is already used, at {first.place}")
    return by_uid


def _type(draft: Draft, element: Item) -> str:
    kind = as_text(element.attributes.get("type")).strip()
    if kind.lower() not in _TYPES:
        draft.fail(element.place, f"the type {quote(kind)} is unknown{suggestion(kind, _TYPES)}")
    return kind.lower()


def _span(draft: Draft, uid: str, fibre: Item) -> tuple[Value, ...]:
    stated = as_text(_nested(fibre.attributes, "params", "length_units"))
    if stated and not length_unit(stated):
        draft.fail(fibre.place, f"the unit of length {quote(stated)} is unknown")
    length = _nested(fibre.attributes, "params", "length")
    if span := as_value(length, fibre.place, length_unit(stated)):
        return (span,)
    draft.fail(fibre.place, f"the fibre {quote(uid)} has no length")
    return ()


def _hops(draft: Draft, connections: Sequence[Item], uids: Mapping[str, str]) -> list[LinkEntry]:
    hops: dict[tuple[str, str], LinkEntry] = {}
    for place, connection in connections:
        a, b = (as_text(connection.get(end)) for end in ("from_node", "to_node"))
        for uid in (a, b):
            if uid not in uids:
                hint = suggestion(uid, uids) if len(draft.problems) < 5 else ""
                draft.fail(place, f"the connection names the unknown element {quote(uid)}{hint}")
        if a in uids and b in uids:
            hops.setdefault((a, b), LinkEntry(place, "", a, b))
    return list(hops.values())


def _add_nodes(draft: Draft, sites: Mapping[str, Item]) -> None:
    """A site is called as in "roadm Brest"; with another uid, by its city if that is its own."""
    locations = {
        uid: _nested(site.attributes, "metadata", "location") for uid, site in sites.items()
    }
    cities = {uid: as_text(_nested(location, "city")) for uid, location in locations.items()}
    sharing = Counter(cities.values())
    for uid, (place, _) in sites.items():
        x, y = (
            as_value(_nested(locations[uid], axis), place) for axis in ("longitude", "latitude")
        )
        own = cities[uid] and sharing[cities[uid]] == 1 and _site(uid) == uid
        draft.add_node(NodeEntry(place, uid, x, y, cities[uid] if own else _site(uid)))
