"""The `dfop-design/1` document: a result as JSON values, and back."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InputError, first_few
from optimizer.network import Fibre
from optimizer.planning.grid import Grid
from optimizer.result import (
    Budget,
    Filtered,
    LowerBound,
    MasterLp,
    Overflow,
    Restrictions,
    Result,
    StageReport,
)

FORMAT = "dfop-design/1"
_FIBRE_KEYS = "link", "from", "to"


def result_to_document(result: Result, grid: Grid | None = None) -> dict[str, Any]:
    """With a grid, each lightpath also has its frequency."""
    bound, kept = result.lower_bound, result.restrictions
    return {
        "format": FORMAT,
        "status": result.status,
        "reason": result.reason,
        "ending": result.ending,
        "wavelengths": result.wavelengths,
        "lp_bound": result.lp_bound,
        "lp_gap": result.lp_gap,
        "lp_converged": result.lp_converged,
        "lower_bound": asdict(bound) | {"proof": bound.proof} if bound else None,
        "gap": result.gap,
        "master_lp": asdict(result.master_lp) if result.master_lp else None,
        "restrictions": asdict(kept) | {"sentence": kept.sentence} if kept else None,
        "budget": _budget_values(result.budget) if result.budget else None,
        "filtered": asdict(result.filtered) if result.filtered else None,
        "grid": asdict(grid) if grid else None,
        "stages": [asdict(stage) for stage in result.stages],
    } | design_to_document(result.design or Design(()), grid)


def design_to_document(design: Design, grid: Grid | None = None) -> dict[str, Any]:
    lightpaths = [
        {
            "source": path.source,
            "target": path.target,
            "subnetwork": path.subnetwork,
            "wavelength": path.wavelength,
            "route": list(path.route),
        }
        for path in design.lightpaths
    ]
    if grid:
        for entry, path in zip(lightpaths, design.lightpaths, strict=True):
            entry["frequency_thz"] = grid.frequency_thz(path.wavelength)
    subnetworks = [
        {"id": subnetwork.id, "fibres": [fibre_values(fibre) for fibre in subnetwork.fibres]}
        for subnetwork in design.subnetworks
    ]
    return {"format": FORMAT, "subnetworks": subnetworks, "lightpaths": lightpaths}


def fibre_values(fibre: Fibre) -> dict[str, Any]:
    return dict(zip(_FIBRE_KEYS, fibre, strict=True))


def result_from_document(document: dict[str, Any]) -> Result:
    """Restores what `result_to_document` wrote. Designs from elsewhere carry no trusted numbers:
    read those with `design_from_document`."""
    bound, master = document.get("lower_bound"), document.get("master_lp")
    budget, kept = document.get("budget"), document.get("restrictions")
    filtered = document.get("filtered")
    has_design = document.get("wavelengths") is not None
    return Result(
        status=document.get("status", "feasible"),
        design=design_from_document(document) if has_design else None,
        wavelengths=document.get("wavelengths"),
        lp_bound=document.get("lp_bound"),
        lp_converged=document.get("lp_converged", False),
        lower_bound=LowerBound(bound["value"], bound["method"]) if bound else None,
        master_lp=MasterLp(**master) if master else None,
        reason=document.get("reason"),
        ending=document.get("ending"),
        stages=tuple(StageReport(**stage) for stage in document.get("stages", ())),
        budget=_budget(budget) if budget else None,
        restrictions=kept and Restrictions(kept["trees"], kept["lightpaths"], kept["new_trees"]),
        filtered=Filtered(**filtered) if filtered else None,
    )


def _budget_values(budget: Budget) -> dict[str, Any]:
    overflow = [
        fibre_values(o.fibre) | {"useful": o.useful, "waste": o.waste, "beyond": o.beyond}
        for o in budget.overflow
    ]
    return {"channels": budget.channels, "fit": budget.fit, "overflow": overflow}


def _budget(values: dict[str, Any]) -> Budget:
    overflow = tuple(
        Overflow(Fibre(*(o[key] for key in _FIBRE_KEYS)), o["useful"], o["waste"], o["beyond"])
        for o in values["overflow"]
    )
    return Budget(values["channels"], values["fit"], overflow)


def read_design(data: bytes) -> Design:
    """Reads a design file, in any of the Unicode encodings that JSON is saved in."""
    try:
        return design_from_document(json.loads(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the design is not JSON: {error}") from error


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
                Fibre(*(reader.field(fibre, at, key, str) for key in _FIBRE_KEYS))
                for at, fibre in reader.objects(entry, place, "fibres")
            ),
        )
        for place, entry in reader.objects(document, "", "subnetworks")
    )
    entries = reader.objects(document, "", "lightpaths") if "lightpaths" in document else ()
    lightpaths = tuple(reader.lightpath(entry, place) for place, entry in entries)
    if reader.problems:
        raise InputError(first_few(reader.problems))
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
