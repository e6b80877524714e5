"""The design document: a result as JSON values, and back."""

import re
import reprlib
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import cache
from io import BytesIO
from itertools import islice, starmap
from operator import itemgetter
from string import ascii_letters
from typing import Any

from optimizer.bulk_json import collector_paused, parse
from optimizer.demands import MAX_REQUESTS
from optimizer.design import BACKUP, WORKING, Design, Lightpath, Subnetwork
from optimizer.errors import InputError, first_few
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.names import printable
from optimizer.formats.shared.options import ReadOptions
from optimizer.formats.shared.text import decode
from optimizer.formats.shared.wording import quote
from optimizer.grid import Grid
from optimizer.network import Fibre
from optimizer.result import (
    Budget,
    FewestRoadms,
    Filtered,
    LowerBound,
    MasterLp,
    Overflow,
    Protection,
    Restrictions,
    Result,
    Shortfall,
    StageReport,
    WithoutBackup,
)

FORMAT = "dfop-design/1"
FORMAT_2 = "dfop-design/2"
"""For designs with ROADM nodes or backups, which a reader of version 1 must not misread."""
_FIBRE_KEYS = "link", "from", "to"
_PROTECTION_KEYS = "protected", "unprotected", "unprotectable"
_WITHOUT_BACKUP_KEYS = "source", "target", "count", "kind"
_LIGHTPATH_FIELDS = itemgetter("source", "target", "subnetwork", "wavelength", "route")
_MOST_FIBRES = 2 * limits.MAX_LINKS
_MOST_NAMES = 2 * (limits.MAX_NODES + limits.MAX_LINKS)
"""With room for a second way to write each."""
_PARSERS_REPORT = re.compile(r"(.*) at line (\d+) column (\d+)", re.S)
_WHOLE = re.compile(r"(-?\d{1,15})(\.0)?")


def result_to_document(result: Result, grid: Grid | None = None) -> dict[str, Any]:
    """With a grid, each lightpath also has its frequency."""
    bound, kept = result.lower_bound, result.restrictions
    document = {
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
    }
    if fewest := result.fewest_roadms:
        values = asdict(fewest) | {"proven": fewest.proven, "sentence": fewest.sentence}
        if fewest.goal == "budget":
            del values["goal"]
        if fewest.mode is None:
            del values["mode"]
        document["fewest_roadms"] = values
    if result.shortfall:
        document["shortfall"] = [asdict(each) for each in result.shortfall]
    if result.protection:
        document |= protection_values(result.protection)
    return document | design_to_document(result.design or Design(()), grid)


@collector_paused()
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
    head: dict[str, Any] = {"format": FORMAT}
    if design.roadms or design.has_backups:
        head = {"format": FORMAT_2, "roadms": list(design.roadms)}
        for entry, path in zip(lightpaths, design.lightpaths, strict=True):
            entry["links"] = list(path.links)
            if design.has_backups:
                entry.update(request=path.request, role=path.role)
    if grid:
        frequency = cache(grid.frequency_thz)
        for entry, path in zip(lightpaths, design.lightpaths, strict=True):
            entry["frequency_thz"] = frequency(path.wavelength)
    subnetworks = [
        {"id": subnetwork.id, "fibres": [fibre_values(fibre) for fibre in subnetwork.fibres]}
        for subnetwork in design.subnetworks
    ]
    return head | {"subnetworks": subnetworks, "lightpaths": lightpaths}


def fibre_values(fibre: Fibre) -> dict[str, Any]:
    return fibre.as_json()


def protection_values(counted: Protection) -> dict[str, Any]:
    """The document's keys `protection` and `without_backup`."""
    return {
        "protection": {key: getattr(counted, key) for key in _PROTECTION_KEYS},
        "without_backup": [
            {key: getattr(each, key) for key in (*_WITHOUT_BACKUP_KEYS, "reason")}
            for each in counted.others
        ],
    }


def result_from_document(document: dict[str, Any]) -> Result:
    """Restores what `result_to_document` wrote. Designs from elsewhere carry no trusted numbers:
    read those with `design_from_document`."""
    bound, master = document.get("lower_bound"), document.get("master_lp")
    budget, kept = document.get("budget"), document.get("restrictions")
    filtered, fewest = document.get("filtered"), document.get("fewest_roadms")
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
        fewest_roadms=_fewest(fewest) if fewest else None,
        protection=_protection(document) if document.get("protection") else None,
        shortfall=tuple(Shortfall(**each) for each in document.get("shortfall", ())),
    )


def _fewest(values: dict[str, Any]) -> FewestRoadms:
    goal = values.get("goal", "budget")
    return FewestRoadms(values["found"], values["at_least"], goal, values.get("mode"))


def _protection(document: dict[str, Any]) -> Protection:
    listed = map(itemgetter(*_WITHOUT_BACKUP_KEYS), document.get("without_backup", ()))
    protected, unprotected, unprotectable = itemgetter(*_PROTECTION_KEYS)(document["protection"])
    return Protection(protected, unprotected, unprotectable, tuple(starmap(WithoutBackup, listed)))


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
    data = decode(data, Draft(ReadOptions(), "network")).encode()
    if not data or data.isspace():
        raise InputError("the design file is empty")
    with collector_paused():
        try:
            document = parse(data, allow_nan=True, unique_keys=True)
        except ValueError as error:
            raise InputError(_not_json(data, str(error))) from None
        return _Reader(printable).design(document)


@collector_paused()
def design_from_document(document: object) -> Design:
    """Reads `roadms`, `subnetworks` and `lightpaths`, or names each part of the wrong shape."""
    return _Reader(str).design(document)


def _not_json(data: bytes, report: str) -> str:
    if not (found := _PARSERS_REPORT.fullmatch(report)):
        return f"the design is not JSON ({report:.100})"
    cause, line, column = found[1], int(found[2]), int(found[3])
    if key := re.fullmatch('Detected duplicate key "(.*)"', cause, re.S):
        return f"line {line}: the key {quote(key[1])} occurs twice in one object of the design"
    if cause.startswith(("recursion limit", "number out of range")):
        return f"line {line}: the design is nested too deeply, or holds an endless number"
    if cause.startswith("EOF"):
        return f"line {line}: the design is not JSON ({cause}); is the file cut off?"
    text = next(islice(BytesIO(data), line - 1, None), b"")
    # The parser may stop inside a word, which is then shown from its start.
    before = text[max(0, column - 11) : max(0, column - 1)]
    start = max(0, column - 1) - (len(before) - len(before.rstrip(ascii_letters.encode())))
    rest = text[start : start + 30].decode(errors="ignore").rstrip()
    return f"line {line}: the design is not JSON ({cause}) at {quote(rest)}"


def _shown(value: object) -> str:
    """Its start, without writing out all of a value that may be most of the document."""
    return f"{value[:60]!r:.60}" if isinstance(value, str) else f"{reprlib.repr(value):.60}"


class _Names(dict[object, str]):
    """The spelling of each name, worked out once. Raises TypeError for what is no name."""

    def __init__(self, spell: Callable[[str], str]) -> None:
        self._spell = spell

    def __missing__(self, value: object) -> str:
        if type(value) is int:  # Other tools write "7" as 7. No key, or True would pass as 1.
            return self[str(value)]
        if type(value) is not str:
            raise TypeError
        if len(self) >= _MOST_NAMES:
            raise InputError(
                f"the design has more than {_MOST_NAMES:,} names of nodes and links, "
                "which is more than any network has"
            )
        name = self[value] = self._spell(value)
        return name


class _Reader:
    """Takes typed fields out of JSON values, and collects what is wrong with them."""

    def __init__(self, spell: Callable[[str], str]) -> None:
        self._spelt = _Names(spell).__getitem__
        self._problems: list[str] = []
        self._has_links = self._has_backups = False

    def design(self, document: object) -> Design:
        if not isinstance(document, dict):
            raise InputError("a design is a JSON object with 'subnetworks' and 'lightpaths'")
        roadms = self._roadms(document)
        trees = self._list(document, "", "subnetworks")
        lit = document.get("lightpaths") is not None
        paths = self._list(document, "", "lightpaths") if lit else []
        held = (tree.get("fibres") for tree in trees if isinstance(tree, dict))
        _check_count("subnetworks", len(trees), _MOST_FIBRES)
        _check_count("fibres", sum(len(h) for h in held if isinstance(h, list)), _MOST_FIBRES)
        backups = sum(isinstance(path, dict) and path.get("role") == BACKUP for path in paths)
        _check_count("lightpaths", len(paths), MAX_REQUESTS + min(backups, MAX_REQUESTS))
        if backups and document.get("format") == FORMAT:
            raise InputError(f"the design has backups, so its format must be {FORMAT_2!r}")
        self._has_backups, self._has_links = backups > 0, bool(roadms or backups)
        subnetworks = tuple(starmap(self._subnetwork, self._objects(trees, "subnetworks")))
        lightpaths = tuple(self._lightpaths(paths))
        if self._problems:
            raise InputError(first_few(self._problems))
        return Design(subnetworks, lightpaths, roadms)

    def _roadms(self, document: dict[str, Any]) -> tuple[str, ...]:
        version = document.get("format", FORMAT_2)
        if version not in (FORMAT, FORMAT_2):
            raise InputError(
                f"the design's format is {_shown(version)}, not {FORMAT!r} or {FORMAT_2!r}"
            )
        if document.get("roadms") is None:
            return ()
        roadms = tuple(sorted(set(self._names(document, "", "roadms", "node names"))))
        if roadms and version == FORMAT:
            raise InputError(f"the design has ROADM nodes, so its format must be {FORMAT_2!r}")
        return roadms

    def _subnetwork(self, entry: dict[str, Any], place: str) -> Subnetwork:
        return Subnetwork(
            self._number(entry, place, "id"),
            tuple(
                Fibre(*(self._name(fibre, at, key) for key in _FIBRE_KEYS))
                for fibre, at in self._objects(self._list(entry, place, "fibres"), f"{place}fibres")
            ),
        )

    def _lightpaths(self, entries: list[Any]) -> Iterator[Lightpath]:
        """Those written as DFOP writes them take the short way."""
        spelt, has_links, backed = self._spelt, self._has_links, self._has_backups
        for i, entry in enumerate(entries):
            try:
                source, target, tree, wavelength, route = _LIGHTPATH_FIELDS(entry)
                links = entry["links"] if has_links else route
                if type(tree) is type(wavelength) is int and type(route) is type(links) is list:
                    nodes = tuple(map(spelt, route))
                    ids = tuple(map(spelt, links)) if has_links else ()
                    ends = spelt(source), spelt(target)
                    request, role = self._duty(entry, f"lightpaths[{i}].") if backed else (None, "")
                    yield Lightpath(*ends, tree, wavelength, nodes, ids, request, role)
                    continue
            except (KeyError, TypeError):
                pass
            yield from starmap(self._lightpath, self._objects([entry], "lightpaths", i))

    def _lightpath(self, entry: dict[str, Any], place: str) -> Lightpath:
        route = self._names(entry, place, "route", "node names")
        return Lightpath(
            self._name(entry, place, "source"),
            self._name(entry, place, "target"),
            self._number(entry, place, "subnetwork"),
            self._number(entry, place, "wavelength"),
            route,
            self._names(entry, place, "links", "link ids") if self._has_links else (),
            *(self._duty(entry, place) if self._has_backups else (None, "")),
        )

    def _duty(self, entry: dict[str, Any], place: str) -> tuple[int, str]:
        """Its request and role, which are read only where some lightpath is a backup."""
        if (role := entry.get("role")) not in (WORKING, BACKUP):
            self._refuse(entry, place, "role", f"{WORKING!r} or {BACKUP!r}")
        return self._number(entry, place, "request"), BACKUP if role == BACKUP else WORKING

    def _names(self, entry: dict[str, Any], place: str, key: str, kind: str) -> tuple[str, ...]:
        try:
            return tuple(map(self._spelt, self._list(entry, place, key)))
        except TypeError:
            self._refuse(entry, place, key, f"a list of {kind}")
            return ()

    def _name(self, entry: dict[str, Any], place: str, key: str) -> str:
        try:
            return self._spelt(entry.get(key))
        except TypeError:
            self._refuse(entry, place, key, "text")
            return ""

    def _number(self, entry: dict[str, Any], place: str, key: str) -> int:
        """Takes 2, 2.0 and "2" alike."""
        if type(value := entry.get(key)) is int:
            return value
        if not isinstance(value, list | dict) and (whole := _WHOLE.fullmatch(str(value))):
            return int(whole[1])
        self._refuse(entry, place, key, "a whole number")
        return 0

    def _list(self, entry: dict[str, Any], place: str, key: str) -> list[Any]:
        if isinstance(value := entry.get(key), list):
            return value
        self._refuse(entry, place, key, "a list")
        return []

    def _objects(self, items: list[Any], place: str, first: int = 0) -> Iterator[tuple[Any, str]]:
        for i, item in enumerate(items, first):
            if isinstance(item, dict):
                yield item, f"{place}[{i}]."
            else:
                self._note(f"{place}[{i}] is {_shown(item)}; it must be an object")

    def _refuse(self, entry: dict[str, Any], place: str, key: str, wanted: str) -> None:
        found = f"is {_shown(entry[key])}" if key in entry else "is missing"
        self._note(f"{place}{key} {found}; it must be {wanted}")

    def _note(self, problem: str) -> None:
        self._problems.append(problem)
        if len(self._problems) >= limits.MAX_PROBLEMS:
            raise InputError([*first_few(self._problems), "the rest of the design was not read"])


def _check_count(things: str, count: int, most: int) -> None:
    if count > most:
        raise InputError(f"the design has {count:,} {things}, and the limit is {most:,}")
