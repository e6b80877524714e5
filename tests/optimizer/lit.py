"""The worked example of docs/optics.md: the fibres A→B and D→B join at B, and go on to C."""

from dataclasses import replace

from optimizer.design import Design
from tests.optimizer.cases import lightpath, network, tree
from tests.optimizer.switched import through

_PLAIN, _KM = network("AB BD BC"), {"AB": 100.0, "BD": 150.0, "BC": 60.0}
FORK = replace(_PLAIN, links=tuple(replace(link, km=_KM[link.id]) for link in _PLAIN.links))
ROUTES = "AB", "ABC", "DBC", "BC"


def fork(roadms=""):
    """With B passive, or with `fork("B")` a ROADM."""
    if not roadms:
        paths = (lightpath(route, wavelength) for wavelength, route in enumerate(ROUTES, 1))
        return Design((tree(1, "AB DB BC"),), tuple(paths))
    paths = (through(r, w, "ADB".index(r[0]) + 1) for w, r in enumerate(ROUTES, 1))
    return Design((tree(1, "AB"), tree(2, "DB"), tree(3, "BC")), tuple(paths), tuple(roadms))
