"""Maps of a network as SVG: the topology, the FSN diagram and what changed between designs."""
