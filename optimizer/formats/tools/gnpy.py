"""GNPy's JSON. Its ROADMs are our nodes; fibres and amplifiers between two fold into a link."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from optimizer.formats.shared import amplifiers
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.fields import Item, as_text, as_value
from optimizer.formats.shared.quantities import length_unit
from optimizer.formats.shared.wording import count, quote, suggestion

LABEL = "GNPy JSON"
LISTS = ("elements", "connections", "path-request")

_WRAPPERS = ("api", "request", "topology", "service", "services")
_MOST_WRAPPERS = 4
_NO_SITES: Mapping[str, str] = {}
_LOCATION = ("metadata", "location")
_FIBRES = ("fiber", "ramanfiber")
_TYPES = (*_FIBRES, "roadm", "transceiver", "edfa", "multiband_amplifier", "fused")


def find_parts(document: Mapping[str, Any], depth: int = 0) -> dict[str, Any]:
    """The topology's and the services' keys, from within any wrappers of GNPy's API."""
    own = {_unprefixed(key): value for key, value in document.items()}
    parts = {"path-request": own["path-request"]} if "path-request" in own else {}
    if "elements" in own and "connections" in own:
        parts |= {key: own.get(key) for key in ("elements", "connections", "network_name")}
    for key, value in document.items() if depth < _MOST_WRAPPERS else ():
        if isinstance(value, dict) and (key.startswith("gnpy-") or key in _WRAPPERS):
            parts = find_parts(value, depth + 1) | parts
    return parts


def parse_topology(
    elements: Sequence[Item], connections: Sequence[Item], draft: Draft
) -> dict[str, str]:
    """Returns the uid of the node at which each ROADM or transceiver stands."""
    draft.format, draft.axes, draft.link_lines = LABEL, "degrees", "fibres"
    by_uid = _by_uid(draft, elements)
    types = {uid: _type(draft, element) for uid, element in by_uid.items()}
    spans = {uid: _span(draft, uid, by_uid[uid]) for uid in types if types[uid] in _FIBRES}
    hops, clients = [], {}
    for hop in _hops(draft, connections, types):
        if {types[hop.a], types[hop.b]} == {"roadm", "transceiver"}:
            client, roadm = (hop.a, hop.b) if types[hop.b] == "roadm" else (hop.b, hop.a)
            clients[client] = roadm
        else:
            hops.append(hop._replace(spans=spans.get(hop.a, ())))
    # A transceiver with no ROADM is the terminal of a point-to-point line.
    sites = [uid for uid in types if types[uid] in ("roadm", "transceiver")]
    _add_nodes(draft, {uid: by_uid[uid] for uid in sites if uid not in clients})
    for chain in amplifiers.chains(draft, hops, types.keys() - sites):
        if not clients.keys() & {chain[0].a, chain[-1].b}:
            draft.add_link(amplifiers.joined(chain))
        elif any(hop.spans for hop in chain):
            draft.fail(chain[0].place, "a transceiver has both a ROADM and a fibre of its own")
    draft.notes.append(f"Folded {count(len(spans), 'fibre span')} and their amplifiers into links.")
    draft.amplifier_sites = {uid.casefold() for uid in types.keys() - sites - spans.keys()}
    return {uid: clients.get(uid, uid) for uid in sites}


def parse_services(
    requests: Iterable[Item], draft: Draft, sites: Mapping[str, str] = _NO_SITES
) -> None:
    """GNPy reserves a service's spectrum both ways; "bidirectional" only adds a check of noise."""
    draft.format, draft.two_way_demands = draft.format or f"{LABEL} services", True
    known = set(draft.known_nodes)
    for place, request in requests:
        uids = (as_text(request.get(end)) for end in ("source", "destination"))
        source, target = (sites.get(uid) or _served_site(uid, known) for uid in uids)
        bandwidth = _nested(request, "path-constraints", "te-bandwidth", "path_bandwidth")
        value = as_value(bandwidth, place, "bit/s") or Value("", place)
        name = as_text(request.get("request-id"))
        draft.add_demand(DemandEntry(place, name, source, target, value))


def _served_site(uid: str, known: Collection[str]) -> str:
    """Without the topology, only its name ties a transceiver such as "trx_Brest" to a site."""
    rest = re.sub(r"^(?:trx|transceiver)(?=[ _-])", "", uid, flags=re.I)
    names = (_site(uid), rest[1:], f"roadm{rest}", f"ROADM{rest}") if rest != uid else ()
    return next((name for name in names if name in known), _site(uid))


def _unprefixed(value: object) -> str:
    """YANG writes its module's name before a key or a type: "gnpy-network-topology:Roadm"."""
    return re.sub(r"^gnpy-[\w-]+:", "", as_text(value).strip())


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
    kind = _unprefixed(element.attributes.get("type"))
    if kind.lower() not in _TYPES:
        draft.fail(element.place, f"the type {quote(kind)} is unknown{suggestion(kind, _TYPES)}")
    return kind.lower()


def _span(draft: Draft, uid: str, fibre: Item) -> tuple[Value, ...]:
    stated = _unprefixed(_nested(fibre.attributes, "params", "length_units"))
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
    cities = {uid: as_text(_nested(s.attributes, *_LOCATION, "city")) for uid, s in sites.items()}
    sharing = Counter(cities.values())
    for uid, (place, site) in sites.items():
        x = as_value(_nested(site, *_LOCATION, "longitude"), place)
        y = as_value(_nested(site, *_LOCATION, "latitude"), place)
        own = cities[uid] and sharing[cities[uid]] == 1 and _site(uid) == uid
        draft.add_node(NodeEntry(place, uid, x, y, cities[uid] if own else _site(uid)))
