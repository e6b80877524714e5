"""The `dfop-design/1` document: a result as JSON values, and back."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import cache
from itertools import starmap
from typing import Any

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InputError, first_few
from optimizer.formats.draft import Draft
from optimizer.formats.names import printable
from optimizer.formats.options import ReadOptions
from optimizer.formats.text import decode
from optimizer.formats.wording import quote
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
_NAMES = frozenset((str, int))
"""Other tools write the node or link "7" as 7."""
_WHOLE = re.compile(r"(-?\d{1,15})(\.0)?")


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
    """Reads a design file however it was saved, and spells its names as the network readers do."""
    text = decode(data, Draft(ReadOptions(), "network"))
    if not text.strip():
        raise InputError("the design file is empty")
    try:
        document = json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 30].partition("\n")[0]
        where = f" at {quote(rest)}" if rest.strip() else "; is the file cut off?"
        raise InputError(
            f"line {error.lineno}: the design is not JSON ({error.msg}){where}"
        ) from None
    except (ValueError, RecursionError):
        raise InputError("the design is nested too deeply, or holds an endless number") from None
    return _Reader(cache(printable)).design(document)


def design_from_document(document: object) -> Design:
    """Reads `subnetworks` and `lightpaths`, or names each part that has the wrong shape."""
    return _Reader(str).design(document)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(values := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quote(key)} occurs twice in one object of the design")
    return values


class _Reader:
    """Takes typed fields out of JSON values, and collects what is wrong with them."""

    def __init__(self, spell: Callable[[str], str]) -> None:
        self._spell = spell
        self._problems: list[str] = []

    def design(self, document: object) -> Design:
        if not isinstance(document, dict):
            raise InputError("a design is a JSON object with 'subnetworks' and 'lightpaths'")
        if document.get("format", FORMAT) != FORMAT:
            raise InputError(f"the design's format is {document['format']!r:.60}, not {FORMAT!r}")
        subnetworks = tuple(starmap(self._subnetwork, self._objects(document, "", "subnetworks")))
        lit = document.get("lightpaths") is not None
        entries = self._objects(document, "", "lightpaths") if lit else ()
        lightpaths = tuple(starmap(self._lightpath, entries))
        if self._problems:
            raise InputError(first_few(self._problems))
        return Design(subnetworks, lightpaths)

    def _subnetwork(self, entry: dict[str, Any], place: str) -> Subnetwork:
        return Subnetwork(
            self._number(entry, place, "id"),
            tuple(
                Fibre(*(self._name(fibre, at, key) for key in _FIBRE_KEYS))
                for fibre, at in self._objects(entry, place, "fibres")
            ),
        )

    def _lightpath(self, entry: dict[str, Any], place: str) -> Lightpath:
        route = self._list(entry, place, "route")
        if not _NAMES.issuperset(map(type, route)):
            self._refuse(entry, place, "route", "a list of node names")
        return Lightpath(
            self._name(entry, place, "source"),
            self._name(entry, place, "target"),
            self._number(entry, place, "subnetwork"),
            self._number(entry, place, "wavelength"),
            tuple(map(self._spell, map(str, route))),
        )

    def _name(self, entry: dict[str, Any], place: str, key: str) -> str:
        if type(value := entry.get(key)) not in _NAMES:
            self._refuse(entry, place, key, "text")
        return self._spell(str(value))

    def _number(self, entry: dict[str, Any], place: str, key: str) -> int:
        """Takes 2, 2.0 and "2" alike."""
        if type(value := entry.get(key)) is int:
            return value
        if whole := _WHOLE.fullmatch(str(value)):
            return int(whole[1])
        self._refuse(entry, place, key, "a whole number")
        return 0

    def _list(self, entry: dict[str, Any], place: str, key: str) -> list[Any]:
        if isinstance(value := entry.get(key), list):
            return value
        self._refuse(entry, place, key, "a list")
        return []

    def _objects(self, entry: dict[str, Any], place: str, key: str) -> Iterator[tuple[Any, str]]:
        for i, item in enumerate(self._list(entry, place, key)):
            if isinstance(item, dict):
                yield item, f"{place}{key}[{i}]."
            else:
                self._problems.append(f"{place}{key}[{i}] is {item!r:.60}; it must be an object")

    def _refuse(self, entry: dict[str, Any], place: str, key: str, wanted: str) -> None:
        found = f"is {entry[key]!r:.60}" if key in entry else "is missing"
        self._problems.append(f"{place}{key} {found}; it must be {wanted}")
