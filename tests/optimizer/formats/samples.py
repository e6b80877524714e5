"""One small network in every text format."""

import json
from itertools import pairwise

LINKS = [("Köln", "Zürich", 560.5), ("Zürich", "Besançon", 240.0)]
POSITIONS = {"Köln": (6.96, 50.94), "Zürich": (8.54, 47.37), "Besançon": (6.02, 47.24)}

NATIVE = """?SNDlib native format; type: network; version: 1.0
# network trio
META (
  unit = MBITPERSEC
)
NODES (
  Köln ( 6.96 50.94 )
  Zürich ( 8.54 47.37 )
  Besançon ( 6.02 47.24 )
)
LINKS (
  L1 ( Köln Zürich ) 560.5
  L2 ( Zürich Besançon ) 240
)
DEMANDS (
  D1 ( Köln Besançon ) 2 75.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P1 ( L1 L2 )
  )
)
"""

XML = """<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node>
   <node id="Zürich"><coordinates><x>8.54</x><y>47.37</y></coordinates></node>
   <node id="Besançon"><coordinates><x>6.02</x><y>47.24</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Köln</source><target>Zürich</target><length>560.5</length></link>
   <link id="L2"><source>Zürich</source><target>Besançon</target><length>240</length></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1">
   <source>Köln</source><target>Besançon</target>
   <routingUnit>2</routingUnit><demandValue>75</demandValue>
   <admissiblePaths><admissiblePath id="P1"><linkId>L1</linkId></admissiblePath></admissiblePaths>
  </demand>
 </demands>
</network>
"""

CSV = """Nodes
node,longitude,latitude
Köln,6.96,50.94
Zürich,8.54,47.37
Besançon,6.02,47.24

Links
source,target,km
Köln,Zürich,560.5
Zürich,Besançon,240

Demands
Gbit/s,Köln,Zürich,Besançon
Köln,0,0,150
Zürich,0,0,0
Besançon,0,0,0
"""

NET2PLAN = """<?xml version='1.0' encoding='UTF-8'?>
<network name="trio" version="6">
 <node id="2" name="Köln" xCoord="6.96" yCoord="50.94"/>
 <node id="3" name="Zürich" xCoord="8.54" yCoord="47.37"/>
 <node id="4" name="Besançon" xCoord="6.02" yCoord="47.24"/>
 <layer id="1" name="WDM" demandTrafficUnitsName="Gbps">
  <link id="5" originNodeId="2" destinationNodeId="3" lengthInKm="560.5"/>
  <link id="6" originNodeId="3" destinationNodeId="2" lengthInKm="560.5"/>
  <link id="7" originNodeId="3" destinationNodeId="4" lengthInKm="240"/>
  <link id="8" originNodeId="4" destinationNodeId="3" lengthInKm="240"/>
  <demand id="9" ingressNodeId="2" egressNodeId="4" offeredTraffic="150"/>
 </layer>
</network>
"""

GRAPHML = """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="n" for="node" attr.name="label" attr.type="string"/>
 <key id="x" for="node" attr.name="Longitude" attr.type="double"/>
 <key id="y" for="node" attr.name="Latitude" attr.type="double"/>
 <key id="k" for="edge" attr.name="length_km" attr.type="double"><default>240</default></key>
 <graph edgedefault="undirected">
  <node id="0"><data key="n">Köln</data><data key="x">6.96</data><data key="y">50.94</data></node>
  <node id="1"><data key="n">Zürich</data><data key="x">8.54</data><data key="y">47.37</data></node>
  <node id="2"><data key="n">Besançon</data><data key="x">6.02</data><data key="y">47.24</data>
  </node>
  <edge source="0" target="1"><data key="k">560.5</data></edge>
  <edge source="1" target="2"/>
 </graph>
</graphml>
"""

GML = """# drawn for a 19" rack
graph [
  label "trio"
  node [ id 0 label "Köln" Longitude 6.96 Latitude 50.94 ]
  node [ id 1 label "Z&#252;rich" Longitude 8.54 Latitude 47.37 ]
  node [ id 2 label "Besançon" Longitude 6.02 Latitude 47.24 ]
  edge [ source 0 target 1 km 560.5 ]
  edge [ source 1 target 2 km 24e1 ]
]
"""


def _dump(document):
    return json.dumps(document, indent=1, ensure_ascii=False)


NODE_LINK = _dump(
    {
        "directed": False,
        "graph": {"name": "trio"},
        "nodes": [{"id": name, "pos": position} for name, position in POSITIONS.items()],
        "edges": [{"source": a, "target": b, "km": km} for a, b, km in LINKS],
    }
)

PLAIN = _dump(
    {
        "nodes": list(POSITIONS),
        "links": [{"id": a[0], "a": a, "b": b, "km": km} for a, b, km in LINKS],
        "requests": [{"source": "Köln", "target": "Besançon", "count": 2}],
        "coordinates": "geographic",
        "positions": POSITIONS,
    }
)


def _gnpy():
    elements, paths = [], []
    for city, (longitude, latitude) in POSITIONS.items():
        location = {"location": {"city": city, "longitude": longitude, "latitude": latitude}}
        elements.append({"uid": f"roadm {city}", "type": "Roadm", "metadata": location})
        elements.append({"uid": f"trx {city}", "type": "Transceiver", "metadata": location})
        paths.append([f"trx {city}", f"roadm {city}", f"trx {city}"])
    for a, b, km in [*LINKS, *((b, a, km) for a, b, km in LINKS)]:
        line = [
            {"type": "Fiber", "params": {"length": km - 80, "length_units": "km"}},
            {"type": "Edfa"},
            {"type": "Fiber", "params": {"length": 80_000, "length_units": "m"}},
        ]
        elements += [{"uid": f"{a}-{b} {i}", **element} for i, element in enumerate(line)]
        paths.append([f"roadm {a}", *(f"{a}-{b} {i}" for i in range(3)), f"roadm {b}"])
    hops = [hop for path in paths for hop in pairwise(path)]
    connections = [{"from_node": a, "to_node": b} for a, b in hops]
    return _dump({"elements": elements, "connections": connections})


GNPY = _gnpy()

SAMPLES = {
    "SNDlib native": NATIVE,
    "SNDlib XML": XML,
    "CSV": CSV,
    "Net2Plan": NET2PLAN,
    "GraphML": GRAPHML,
    "GML": GML,
    "node-link JSON": NODE_LINK,
    "plain JSON": PLAIN,
    "GNPy JSON": GNPY,
}
