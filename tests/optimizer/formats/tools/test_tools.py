"""GNPy and Net2Plan."""

import json

from tests.optimizer.formats.helpers import links, read, warned
from tests.optimizer.formats.samples import LINKS, NET2PLAN


def test_net2plan_reads_the_layer_that_carries_the_others():
    upper = """<layer id="20" name="IP">
      <link id="21" originNodeId="2" destinationNodeId="4" lengthInKm="800"/></layer>
      <layerCouplingDemand lowerLayerDemandId="9" upperLayerLinkId="21"/>"""
    reading = read(
        NET2PLAN.replace('name="WDM"', 'name="Base"').replace(" <layer", upper + "<layer")
    )
    assert links(reading) == LINKS
    assert warned(reading, 'only "Base"')


def test_a_gnpy_line_between_two_transceivers():
    elements = [
        {"uid": "Site_A", "type": "Transceiver"},
        {"uid": "Span", "type": "Fiber", "params": {"length": 80, "length_units": "km"}},
        {"uid": "Site_B", "type": "Transceiver"},
    ]
    hops = [{"from_node": "Site_A", "to_node": "Span"}, {"from_node": "Span", "to_node": "Site_B"}]
    reading = read(json.dumps({"elements": elements, "connections": hops}))
    assert links(reading) == [("Site_A", "Site_B", 80)]
    assert warned(reading, "Listed in one direction")
