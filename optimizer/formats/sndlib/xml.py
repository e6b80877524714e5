"""SNDlib's XML format, with or without its namespace."""

from xml.etree.ElementTree import Element

from optimizer.formats import sndlib
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.fields import as_value
from optimizer.formats.shared.wording import quote, suggestion
from optimizer.formats.shared.xml_tree import Tree, child_text, place

LABEL = "SNDlib XML"
BULK = ("admissiblepaths", "additionalmodules", "preinstalledmodule")

_CHILDREN = {
    "network": ("meta", "networkstructure", "demands", "nodes", "links"),
    "networkstructure": ("nodes", "links", "demands"),
    "nodes": ("node",),
    "links": ("link",),
    "demands": ("demand",),
    "node": ("coordinates",),
    "link": ("source", "target", "routingcost", "setupcost", "length", *BULK),
    "demand": ("source", "target", "routingunit", "demandvalue", "maxpathlength", *BULK),
}


def recognises(root: Element) -> bool:
    return root.tag == "network" and any(child.tag in _CHILDREN["network"] for child in root)


def parse(tree: Tree, draft: Draft) -> None:
    root = tree.root
    kinds = [nodes.get("coordinatestype", "").lower() for nodes in root.iter("nodes")]
    draft.format, draft.axes = LABEL, "plane" if "pixel" in kinds else "degrees"
    _check_elements(root, draft)
    for node in root.iter("node"):
        x, y = _value(node, "coordinates/x"), _value(node, "coordinates/y")
        draft.add_node(NodeEntry(place(node), node.get("id", ""), x, y))
    for link in root.iter("link"):
        length = _value(link, "length")
        draft.add_link(LinkEntry(*_identity(link), (length,) if length else ()))
    for demand in root.iter("demand"):
        value = _value(demand, "demandvalue") or Value("", place(demand))
        draft.add_demand(DemandEntry(*_identity(demand), value, _value(demand, "routingunit")))
    hop_limits = [(limit.text or "").strip().upper() for limit in root.iter("maxpathlength")]
    limited = sum(limit != "UNLIMITED" for limit in hop_limits)
    sndlib.report_ignored(draft, limited, "admissiblepaths" in tree.skipped)
    sndlib.set_unit(draft, child_text(root, "meta/unit"))
    sndlib.apply_extras(draft, tree.comments)


def _identity(element: Element) -> tuple[str, str, str, str]:
    """A link's or demand's place, id, source and target."""
    source, target = child_text(element, "source"), child_text(element, "target")
    return place(element), element.get("id", ""), source, target


def _value(parent: Element, path: str) -> Value | None:
    element = parent.find(path)
    return None if element is None else as_value((element.text or "").strip(), place(element))


def _check_elements(root: Element, draft: Draft) -> None:
    """A misspelt or doubled element would silently lose a link or a value."""
    unknown: dict[str, str] = {}
    for parent in root.iter():
        known, seen = _CHILDREN.get(parent.tag, ()), set()
        for child in parent if known else ():
            if child.tag in seen and parent.tag in ("node", "link", "demand"):
                draft.fail(place(child), f"a {parent.tag} has a second <{child.tag}>")
            elif child.tag in known:
                seen.add(child.tag)
            elif child.tag not in unknown:
                unknown[child.tag] = f"{quote(child.tag)} ({place(child)})"
                if hint := suggestion(child.tag, known, cutoff=0.75):
                    draft.fail(place(child), f"the element {quote(child.tag)} is unknown{hint}")
    draft.warn_of(list(unknown.values()), "Ignored unknown elements: {some}.")
