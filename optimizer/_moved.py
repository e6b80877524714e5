"""Modules that a release had, and that have moved since. Programs may still import them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "light": "planning.light",
    "planning.assignment": "solver.filtered.assignment",
    "planning.balancing": "solver.filtered.balancing",
    "planning.built": "fixed",
    "planning.filtered": "solver.filtered.roadms",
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
