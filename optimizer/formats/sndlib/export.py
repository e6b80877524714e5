"""Writes a network as an SNDlib file that reads back the same."""

import re
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from optimizer.formats.shared.names import distinct, unaccented
from optimizer.formats.shared.traffic import Traffic
from optimizer.formats.sndlib import extra_comment
from optimizer.network import Network

_NO_TRAFFIC = Traffic()


def write_sndlib(
    network: Network, traffic: Traffic = _NO_TRAFFIC, name: str = "", xml: bool = False
) -> bytes:
    """The file, in the native format or as XML. Either is plain ASCII."""
    export = _Export(network, traffic, name)
    return export.xml() if xml else "\n".join(export.native()).encode("ascii")


def _word(name: str) -> str:
    return re.sub(r"[^-.\w]+", "_", unaccented(name), flags=re.ASCII)[:100]


def _id(name: str) -> str:
    """SNDlib allows letters, digits, "-" and "_", and only a letter or digit at the start."""
    return re.sub(r"[._]*\.[._]*", "_", _word(name)).lstrip("-_")


def _ids(names: Sequence[str], fallback: str) -> dict[str, str]:
    """A distinct id for each name. Names that already are one keep it."""
    ordered = sorted(names, key=lambda name: _id(name) != name)
    words = distinct([_id(name) or fallback for name in ordered], "{}_{}")
    return dict(zip(ordered, words, strict=True))


class _Export:
    def __init__(self, network: Network, traffic: Traffic, name: str) -> None:
        self.network, self.traffic, self.name = network, traffic, name
        self.nodes = _ids(network.names, "N")
        self.links = _ids([link.id for link in network.links], "L")
        self.unit = _word((traffic.unit or "").replace("bit/s", "bitpersec")).upper()

    def _extras(self) -> Iterator[dict[str, Any]]:
        traffic, kind = self.traffic, self.network.coordinates
        direction = "listed" if traffic.directed else "both" if traffic.two_way else "auto"
        yield {"network": self.name, "coordinates": kind, "direction": direction}
        for name in self.network.names:
            if self.nodes[name] != name:
                yield {"node": self.nodes[name], "name": name}
        for link in self.network.links:
            renamed = {} if self.links[link.id] == link.id else {"name": link.id}
            length = {} if link.km is None else {"km": link.km}
            if renamed or length:
                yield {"link": self.links[link.id], **renamed, **length}

    def native(self) -> Iterator[str]:
        yield "?SNDlib native format; type: network; version: 1.0"
        yield f"# network {_word(self.name)}".rstrip()
        if self.unit:
            yield f"\nMETA (\n  unit = {self.unit}\n)"
        yield "\nNODES ("
        for node in self.network.nodes:
            position = "" if node.x is None else f" ( {node.x} {node.y} )"
            yield f"  {self.nodes[node.name]}{position}"
        yield ")\n\nLINKS ("
        for link in self.network.links:
            a, b = self.nodes[link.a], self.nodes[link.b]
            yield f"  {self.links[link.id]} ( {a} {b} ) 0 0 0 0 ( )"
        yield ")\n\nDEMANDS ("
        for number, (source, target, value) in enumerate(self.traffic.flows, 1):
            yield f"  D{number} ( {self.nodes[source]} {self.nodes[target]} ) 1 {value} UNLIMITED"
        yield ")\n\nADMISSIBLE_PATHS (\n)\n"
        yield from (f"# {extra_comment(extra)}" for extra in self._extras())
        yield ""

    def xml(self) -> bytes:
        root = Element("network", xmlns="http://sndlib.zib.de/network", version="1.0")
        if self.unit:
            _element(root, "meta", {}, unit=self.unit)
        structure = _element(root, "networkStructure", {})
        kind = "pixel" if self.network.coordinates == "plane" else "geographical"
        nodes = _element(structure, "nodes", {"coordinatesType": kind})
        for node in self.network.nodes:
            element = _element(nodes, "node", {"id": self.nodes[node.name]})
            if node.x is not None:
                _element(element, "coordinates", {}, x=node.x, y=node.y)
        links = _element(structure, "links", {})
        for link in self.network.links:
            ends = {"source": self.nodes[link.a], "target": self.nodes[link.b]}
            _element(links, "link", {"id": self.links[link.id]}, **ends)
        demands = _element(root, "demands", {})
        for number, (source, target, value) in enumerate(self.traffic.flows, 1):
            ends = {"source": self.nodes[source], "target": self.nodes[target]}
            _element(demands, "demand", {"id": f"D{number}"}, **ends, demandValue=value)
        root.extend(ElementTree.Comment(f" {extra_comment(extra)} ") for extra in self._extras())
        ElementTree.indent(root, " ")
        return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _element(parent: Element, tag: str, attributes: dict[str, str], **children: object) -> Element:
    element = ElementTree.SubElement(parent, tag, attributes)
    for child, value in children.items():
        ElementTree.SubElement(element, child).text = str(value)
    return element
