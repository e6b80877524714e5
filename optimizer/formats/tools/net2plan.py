"""Net2Plan's .n2p files: the first version, without layers, and the later ones."""

import re
from xml.etree.ElementTree import Element

from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.fields import as_value
from optimizer.formats.shared.names import placeholder, printable
from optimizer.formats.shared.quantities import traffic_unit
from optimizer.formats.shared.wording import count, quote
from optimizer.formats.shared.xml_tree import place

LABEL = "Net2Plan"
BULK = ("sourcerouting", "hopbyhoprouting", "routinginfo")

_VIRTUAL_NAME = re.compile(r"ANYCAST(?:ORIGIN|DESTINATION)\W?")
_VIRTUAL_TAG = re.compile(r"INDICATIONVIRTUAL(?:ORIGIN|DESTINATION)NODE")
_OPTICAL = re.compile(r"wdm|optical|physical|fib", re.I)


def recognises(root: Element) -> bool:
    parts = ("physicaltopology", "demandset", "layer", "node")
    return root.tag == "network" and any(child.tag in parts for child in root)


def parse(root: Element, draft: Draft) -> None:
    draft.format, draft.name, draft.link_lines = LABEL, root.get("name", ""), "fibres"
    virtual = _add_nodes(root, draft)
    layer = _fibre_layer(root, virtual, draft)
    for link in _fibres(layer, virtual):
        length = _value(link, "lengthinkm", "linklengthinkm", unit="km")
        spans = (length,) if length else ()
        draft.add_link(LinkEntry(place(link), link.get("name", ""), *_ends(link), spans))
    stated = layer.get("demandtrafficunitsname", "")
    unit = traffic_unit(stated) or printable(stated) or None
    anycast, known = 0, set(draft.known_nodes)
    for demand in (*layer.iter("demand"), *layer.iter("demandentry")):
        ends = demand.get("ingressnodeid", ""), demand.get("egressnodeid", "")
        if virtual.intersection(ends):
            anycast += 1
            continue
        if not draft.nodes and not set(ends) <= known:  # An early matrix lists no nodes.
            ends = placeholder(ends[0]), placeholder(ends[1])
        value = _value(demand, "offeredtraffic", "offeredtrafficinerlangs", unit=unit)
        value = value or Value("", place(demand))
        draft.add_demand(DemandEntry(place(demand), demand.get("name", ""), *ends, value))
    if anycast:
        draft.warnings.append(f"Ignored {count(anycast, 'anycast demand')}: an end is no site.")
    if multicast := len(layer.findall("multicastdemand")):
        draft.warnings.append(f"Ignored {count(multicast, 'multicast demand')}.")


def _add_nodes(root: Element, draft: Draft) -> set[str]:
    """Returns the ids of the virtual nodes, which stand for "anywhere" and are no sites."""
    virtual = set()
    for index, node in enumerate(root.iter("node")):
        key = node.get("id", str(index))  # Early versions refer to nodes by their position.
        name = node.get("name", "")
        tags = (tag.get("value", "") for tag in node.iter("tag"))
        if _VIRTUAL_NAME.fullmatch(name) or any(map(_VIRTUAL_TAG.search, tags)):
            virtual.add(key)
        else:
            x, y = _value(node, "xcoord"), _value(node, "ycoord")
            draft.add_node(NodeEntry(place(node), key, x, y, name))
    if virtual:
        draft.notes.append(f"Left out {count(len(virtual), 'virtual anycast node')}, with links.")
    unnamed = not any(node.label for node in draft.nodes)
    if unnamed and draft.known_nodes and {node.key for node in draft.nodes} - {*draft.known_nodes}:
        draft.nodes = [node._replace(label=placeholder(i)) for i, node in enumerate(draft.nodes)]
    return virtual


def _ends(link: Element) -> tuple[str, str]:
    return link.get("originnodeid", ""), link.get("destinationnodeid", "")


def _fibres(layer: Element, virtual: set[str]) -> list[Element]:
    return [link for link in layer.iter("link") if virtual.isdisjoint(_ends(link))]


def _value(element: Element, *names: str, unit: str | None = None) -> Value | None:
    text = next((element.get(name) for name in names if name in element.attrib), None)
    return as_value(text, place(element), unit)


def _fibre_layer(root: Element, virtual: set[str], draft: Draft) -> Element:
    """The layer whose links no other layer carries; among several, the one named optical."""
    layers = root.findall("layer")
    if len(layers) < 2:
        return layers[0] if layers else root
    carried = {coupling.get("upperlayerlinkid") for coupling in root.iter("layercouplingdemand")}
    carried.discard(None)

    def rank(layer: Element) -> tuple[bool, bool, bool]:
        ids = [link.get("id") for link in _fibres(layer, virtual)]
        return not ids, not carried.isdisjoint(ids), not _OPTICAL.search(layer.get("name", ""))

    chosen = min(layers, key=rank)
    draft.warnings.append(
        f"Of the file's {len(layers)} layers, only {quote(chosen.get('name', ''))} "
        f"({place(chosen)}) is read, with its own demands."
    )
    return chosen
