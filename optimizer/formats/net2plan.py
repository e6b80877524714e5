"""Net2Plan's .n2p files: the first version, without layers, and the later ones."""

import re
from xml.etree.ElementTree import Element

from optimizer.formats.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.graph import as_value
from optimizer.formats.names import printable
from optimizer.formats.quantities import traffic_unit
from optimizer.formats.wording import count, quote
from optimizer.formats.xml_tree import place

LABEL = "Net2Plan"
BULK = ("sourcerouting", "hopbyhoprouting", "routinginfo")

_OPTICAL = re.compile(r"wdm|optical|physical|fib", re.I)


def recognises(root: Element) -> bool:
    parts = ("physicaltopology", "demandset", "layer", "node")
    return root.tag == "network" and any(child.tag in parts for child in root)


def parse(root: Element, draft: Draft) -> None:
    draft.format, draft.name, draft.link_lines = LABEL, root.get("name", ""), "fibres"
    for index, node in enumerate(root.iter("node")):
        key = node.get("id", str(index))  # Early versions refer to nodes by their position.
        x, y = _value(node, "xcoord"), _value(node, "ycoord")
        draft.add_node(NodeEntry(place(node), key, x, y, node.get("name", "")))
    layer = _fibre_layer(root, draft)
    for link in layer.iter("link"):
        ends = link.get("originnodeid", ""), link.get("destinationnodeid", "")
        length = _value(link, "lengthinkm", "linklengthinkm", unit="km")
        draft.add_link(
            LinkEntry(place(link), link.get("name", ""), *ends, (length,) if length else ())
        )
    stated = layer.get("demandtrafficunitsname", "")
    unit = traffic_unit(stated) or printable(stated) or None
    for demand in (*layer.iter("demand"), *layer.iter("demandentry")):
        ends = demand.get("ingressnodeid", ""), demand.get("egressnodeid", "")
        value = _value(demand, "offeredtraffic", "offeredtrafficinerlangs", unit=unit)
        value = value or Value("", place(demand))
        draft.add_demand(DemandEntry(place(demand), demand.get("name", ""), *ends, value))
    if multicast := len(layer.findall("multicastdemand")):
        draft.warnings.append(f"Ignored {count(multicast, 'multicast demand')}.")


def _value(element: Element, *names: str, unit: str | None = None) -> Value | None:
    text = next((element.get(name) for name in names if name in element.attrib), None)
    return as_value(text, place(element), unit)


def _fibre_layer(root: Element, draft: Draft) -> Element:
    """The layer whose links no other layer carries; among several, the one named optical."""
    layers = root.findall("layer")
    if len(layers) < 2:
        return layers[0] if layers else root
    carried = {coupling.get("upperlayerlinkid") for coupling in root.iter("layercouplingdemand")}
    carried.discard(None)

    def rank(layer: Element) -> tuple[bool, bool, bool]:
        ids = [link.get("id") for link in layer.iter("link")]
        return not ids, not carried.isdisjoint(ids), not _OPTICAL.search(layer.get("name", ""))

    chosen = min(layers, key=rank)
    draft.warnings.append(
        f"Of the file's {len(layers)} layers, only {quote(chosen.get('name', ''))} "
        f"({place(chosen)}) is read, with its own demands."
    )
    return chosen
