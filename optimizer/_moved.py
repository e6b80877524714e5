"""Modules that a release had, and that have moved since. Programs may still import them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "formats.archive": "formats.shared.archive",
    "formats.columns": "formats.shared.column_names",
    "formats.delimited": "formats.tables.delimited",
    "formats.draft": "formats.shared.draft",
    "formats.ends": "formats.shared.column_names",
    "formats.folding": "formats.shared.amplifiers",
    "formats.gml": "formats.graphs.gml",
    "formats.gnpy": "formats.tools.gnpy",
    "formats.graph": "formats.graphs.items formats.shared.fields",
    "formats.graphml": "formats.graphs.graphml",
    "formats.guessing": "formats.tables.guessing",
    "formats.headers": "formats.tables.finding",
    "formats.json_files": "formats.graphs.json_files",
    "formats.limits": "formats.shared.limits",
    "formats.lists": "formats.tables.pair_lists",
    "formats.matrix": "formats.tables.matrix",
    "formats.names": "formats.shared.names formats.node_names",
    "formats.net2plan": "formats.tools.net2plan",
    "formats.node_list": "formats.tables.node_list",
    "formats.options": "formats.shared.options",
    "formats.plain_json": "formats.graphs.json_files",
    "formats.quantities": "formats.shared.quantities formats.values",
    "formats.rows": "formats.tables.row_filter",
    "formats.sheet": "formats.tables.grid",
    "formats.sites": "formats.shared.amplifiers",
    "formats.sndlib_export": "formats.sndlib.export",
    "formats.sndlib_native": "formats.sndlib.native",
    "formats.sndlib_xml": "formats.sndlib.xml",
    "formats.spreadsheet": "formats.tables.sorting",
    "formats.table": "formats.tables.grid",
    "formats.templates": "formats.tables.templates",
    "formats.text": "formats.shared.text",
    "formats.traffic": "formats.shared.traffic",
    "formats.wording": "formats.shared.wording",
    "formats.workbook": "formats.tables.workbook",
    "formats.workbook_process": "formats.tables.workbook_process",
    "formats.xml_tree": "formats.shared.xml_tree",
    "light": "planning.light",
    "planning.assignment": "solver.roadms.colourer",
    "planning.balancing": "solver.roadms.wirer",
    "planning.built": "fixed",
    "planning.filtered": "filtered",
    "planning.grid": "grid",
}
"""Within `optimizer`: each old name, and the modules that now hold what it had."""


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and old in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        for home in reversed(MOVED[module.__name__.partition(".")[2]].split()):
            held = vars(import_module(f"{__package__}.{home}"))
            vars(module).update({name: held[name] for name in held if not name.startswith("__")})


def forward() -> None:
    sys.meta_path.append(_Forwarder())
