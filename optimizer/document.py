"""The `dfop-design/1` document: a result as JSON values, and back."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InputError
from optimizer.network import Fibre
from optimizer.result import LowerBound, MasterLp, Result, StageReport

FORMAT = "dfop-design/1"
_MOST_PROBLEMS = 50


def result_to_document(result: Result) -> dict[str, Any]:
    design = result.design or Design(())
    return {
        "format": FORMAT,
        "status": result.status,
        "reason": result.reason,
        "ending": result.ending,
        "wavelengths": result.wavelengths,
        "lp_bound": result.lp_bound,
        "lp_gap": result.lp_gap,
        "lp_converged": result.lp_converged,
        "lower_bound": asdict(result.lower_bound) if result.lower_bound else None,
        "gap": result.gap,
        "master_lp": asdict(result.master_lp) if result.master_lp else None,
        "stages": [asdict(stage) for stage in result.stages],
        "subnetworks": [
            {
                "id": subnetwork.id,
                "fibres": [
                    {"link": fibre.link, "from": fibre.tail, "to": fibre.head}
                    for fibre in subnetwork.fibres
                ],
            }
            for subnetwork in design.subnetworks
        ],
        "lightpaths": [
            {
                "source": path.source,
                "target": path.target,
                "subnetwork": path.subnetwork,
                "wavelength": path.wavelength,
                "route": list(path.route),
            }
            for path in design.lightpaths
        ],
    }


def result_from_document(document: dict[str, Any]) -> Result:
    """Restores what `result_to_document` wrote. Designs from elsewhere carry no trusted numbers:
    read those with `design_from_document`."""
    bound, master = document.get("lower_bound"), document.get("master_lp")
    has_design = document.get("wavelengths") is not None
    return Result(
        status=document.get("status", "feasible"),
        design=design_from_document(document) if has_design else None,
        wavelengths=document.get("wavelengths"),
        lp_bound=document.get("lp_bound"),
        lp_converged=document.get("lp_converged", False),
        lower_bound=LowerBound(**bound) if bound else None,
        master_lp=MasterLp(**master) if master else None,
        reason=document.get("reason"),
        ending=document.get("ending"),
        stages=tuple(StageReport(**stage) for stage in document.get("stages", ())),
    )


def design_from_document(document: object) -> Design:
    """Reads `subnetworks` and `lightpaths`, or names each part that has the wrong shape."""
    if not isinstance(document, dict):
        raise InputError("a design is a JSON object with 'subnetworks' and 'lightpaths'")
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"the design's format is {document['format']!r:.60}, not {FORMAT!r}")
    reader = _Reader()
    subnetworks = tuple(
        Subnetwork(
            reader.field(entry, place, "id", int),
            tuple(
                Fibre(*(reader.field(fibre, at, key, str) for key in ("link", "from", "to")))
                for at, fibre in reader.objects(entry, place, "fibres")
            ),
        )
        for place, entry in reader.objects(document, "", "subnetworks")
    )
    entries = reader.objects(document, "", "lightpaths") if "lightpaths" in document else ()
    lightpaths = tuple(reader.lightpath(entry, place) for place, entry in entries)
    if problems := reader.problems:
        if len(problems) > _MOST_PROBLEMS:
            problems[_MOST_PROBLEMS:] = [f"and {len(problems) - _MOST_PROBLEMS} more problems"]
        raise InputError(problems)
    return Design(subnetworks, lightpaths)


class _Reader:
    """Takes typed fields out of JSON values, and collects what is wrong with them."""

    _KINDS = {int: "a whole number", str: "text", list: "a list"}

    def __init__(self) -> None:
        self.problems: list[str] = []

    def field(self, entry: dict[str, Any], place: str, key: str, kind: type) -> Any:
        value = entry.get(key)
        if type(value) is kind:
            return value
        found = f"is {value!r:.60}" if key in entry else "is missing"
        self.problems.append(f"{place}{key} {found}; it must be {self._KINDS[kind]}")
        return kind()

    def objects(self, entry: dict[str, Any], place: str, key: str) -> Iterator[tuple[str, Any]]:
        for i, item in enumerate(self.field(entry, place, key, list)):
            if isinstance(item, dict):
                yield f"{place}{key}[{i}].", item
            else:
                self.problems.append(f"{place}{key}[{i}] is {item!r:.60}; it must be an object")

    def lightpath(self, entry: dict[str, Any], place: str) -> Lightpath:
        route = tuple(self.field(entry, place, "route", list))
        if not all(isinstance(node, str) for node in route):
            self.problems.append(f"{place}route is {list(route)!r:.60}; it must list node names")
        return Lightpath(
            self.field(entry, place, "source", str),
            self.field(entry, place, "target", str),
            self.field(entry, place, "subnetwork", int),
            self.field(entry, place, "wavelength", int),
            route,
        )
