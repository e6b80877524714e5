"""Reads the files that planners have, and writes SNDlib, JSON and templates.

`detect` picks a parser, the parser fills a `Draft`, and `reader` checks that into a `Reading`.
"""

from optimizer.formats.detect import FORMATS
from optimizer.formats.graphs.json_files import to_json
from optimizer.formats.reader import Reading, read_demands, read_network
from optimizer.formats.shared.options import ReadOptions
from optimizer.formats.shared.traffic import Conversion, Flow, Traffic, to_demands
from optimizer.formats.sndlib.export import write_sndlib
from optimizer.formats.tables.templates import TEMPLATES, Template

__all__ = [
    "FORMATS",
    "TEMPLATES",
    "Conversion",
    "Flow",
    "ReadOptions",
    "Reading",
    "Template",
    "Traffic",
    "read_demands",
    "read_network",
    "to_demands",
    "to_json",
    "write_sndlib",
]
