"""GraphML, as the Topology Zoo, Gephi and yEd write it.

networkx decodes the attributes. Building its graph would invent a node for each unknown end and
lose the line numbers, so the nodes and edges are walked here.
"""

from typing import Any
from xml.etree.ElementTree import Element

from optimizer.formats.graphs import items
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.fields import Item, as_text
from optimizer.formats.shared.xml_tree import child_text, place

LABEL = "GraphML"
BULK = ("Resources",)


def parse(root: Element, draft: Draft) -> None:
    draft.format = LABEL
    graphs = root.findall("graph")
    for extra in graphs[1:]:
        draft.fail(place(extra), "this is a second graph; keep one graph in a file")
    for hyperedge in root.iter("hyperedge"):
        draft.fail(place(hyperedge), "a hyperedge is no link; join its nodes with edges")
    if not graphs:
        return
    decoder = _Decoder(root, draft)
    about = decoder.item(graphs[0]).attributes
    draft.name = as_text(about.get("label") or about.get("name"))
    if graphs[0].get("edgedefault") == "directed":
        draft.link_lines = "arrows"
    # A node with a graph inside is yEd's frame around a group, not a site.
    sites = (node for node in graphs[0].iter("node") if node.find("graph") is None)
    items.add_nodes(draft, map(decoder.item, sites))
    items.add_edges(draft, map(decoder.item, graphs[0].iter("edge")))


class _Decoder:
    def __init__(self, root: Element, draft: Draft) -> None:
        # Imported here because it is slow to load, and most formats do not need it.
        from networkx import NetworkXError
        from networkx.readwrite.graphml import GraphMLReader

        self.draft, self.error = draft, NetworkXError
        self.reader: Any = GraphMLReader()
        self.reader.NS_GRAPHML = self.reader.NS_Y = ""  # Our tree has no namespaces.
        self.keys: dict[str, dict[str, object]] = {}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            name = key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")
            self.keys[key.get("id", "")] = {"name": name, "type": str}  # Numbers are read later.
            for tag, defaults in self.defaults.items():
                if key.get("for", "all") in (tag, "all") and child_text(key, "default"):
                    defaults[name] = child_text(key, "default")
                    items.check_width(defaults)

    def item(self, element: Element) -> Item:
        try:
            data = self.reader.decode_data_elements(self.keys, element)
        except self.error as error:
            self.draft.fail(place(element), f"its data cannot be read: {error}")
            data = {}
        own = {name: element.get(name) for name in ("id", "source", "target") if element.get(name)}
        return Item(place(element), self.defaults[element.tag] | data | own)
