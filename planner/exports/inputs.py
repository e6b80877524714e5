"""Topologies and demand sets as files again: as uploaded, as SNDlib and as JSON."""

import json

from django.http import Http404, HttpResponse

from optimizer.formats import Traffic, to_json, write_sndlib
from planner.exports.downloads import download, file_stem
from planner.models import DemandSet, Topology

INPUT_EXPORTS = {
    "network.txt": "SNDlib native",
    "network.xml": "SNDlib XML",
    "network.json": "JSON",
}


def input_response(item: Topology | DemandSet, key: str) -> HttpResponse:
    """A demand set is written together with its topology, so that the file stands alone."""
    if key == "original" and item.upload:
        return download(item.upload.data, "application/octet-stream", item.upload.filename)
    if key not in INPUT_EXPORTS:
        raise Http404(f"There is no export {key!r} of this {item._meta.verbose_name}.")
    topology, demands = (item.topology, item.demands) if isinstance(item, DemandSet) else (item, ())
    names = [topology.name, item.name] if demands else [topology.name]
    filename = file_stem(*names) + key.removeprefix("network")
    if key == "network.json":
        document = json.dumps(to_json(topology.network, demands), ensure_ascii=False)
        return download(document.encode(), "application/json", filename)
    xml = key == "network.xml"
    content = write_sndlib(topology.network, Traffic.of(demands), topology.name, xml)
    return download(content, "application/xml" if xml else "text/plain; charset=utf-8", filename)
