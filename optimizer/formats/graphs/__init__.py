"""Formats that list nodes and edges with named attributes: GraphML, GML and JSON."""
