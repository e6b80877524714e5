"""A run's settings and results as labelled values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from optimizer.settings import BUILT, GRID, LIMITS, SEARCH, Setting
from planner.models import Run, Study
from planner.survey import Survey
from planner.tables import wording
from planner.tables.parts import cost_of

Value = str | float | bool | None

COSTS = "cost", "line_cost", "roadm_line_cost"
"""The keys of the facts that are in the library's unit of prices."""

_OPEN = ("trees", "reach_km")
"""Left out, these are worth a mention."""
_FITS = {"fits": "Yes", "impossible": "No, proven", "undecided": "Undecided"}
_RESTING_ON = {"status": ("status",), "lower_bound": ("lower_bound", "lower_bound_method", "gap")}
_WORDS: dict[str, Callable[[Any], str]] = {  # By a setting's name, or else its unit or its kind.
    "channels": lambda n: wording.counted(n, "channel"),
    "roadms": lambda n: f"At most {n:,}",
    "keep_lightpaths": {True: "Kept", False: "Planned anew"}.__getitem__,
    "new_trees": {True: "Allowed", False: "Not allowed"}.__getitem__,
    "seed": str,
    "km": lambda km: f"{wording.number(km)} km",
    "seconds": wording.duration,
    "rounds": lambda n: wording.counted(n, "round"),
    "bool": {True: "Yes", False: "No"}.__getitem__,
}


@dataclass(frozen=True)
class Fact:
    """`value` is for programs and spreadsheets, `text` for people."""

    key: str
    label: str
    value: Value
    text: str


def settings_of(run: Run) -> list[Fact]:
    fact = _reader(run)
    return [
        fact("topology", "Topology", column="topology.name"),
        fact("demand_set", "Demand set", column="demand_set.name"),
        fact("requests", "Requests", wording.number, column="demand_set.request_count"),
        *(_setting(run, each) for each in LIMITS),
        fact("library", "Equipment library", column="own_library.name"),
        fact("grid", GRID.label, lambda _: _grid(run), column="frequency_grid.key"),
        fact("fixed", "Trees kept from", column="fixed.name"),
        *(_setting(run, each) for each in BUILT),
        fact("start", "Started from", column="start.name"),
        *(_setting(run, each) for each in SEARCH),
        fact("version", "DFOP version"),
    ]


def more_limits_of(run: Run) -> list[Fact]:
    """Those that it sets, and that the list of runs has no column for."""
    more = (each for each in LIMITS if each.name not in ("trees", "reach_km", "channels"))
    return [_setting(run, each) for each in more if getattr(run, each.name)]


def shared_settings_of(run: Run) -> list[Fact]:
    """What a study's run has in common with the others."""
    shared = *Study.SETTINGS, "library", "fixed", "version"
    return [fact for fact in settings_of(run) if fact.key in shared]


def results_of(run: Run) -> list[Fact]:
    fact = _reader(run)
    unproven = run.unproven
    caution = "converged" if run.master_lp_converged else "not converged, so not a bound"
    caution = "convergence unproven" if "master_lp" in unproven else caution
    fits = _FITS | {"impossible": "No (unproven)"} if "budget" in unproven else _FITS
    scope = ", with all protected that can be" if run.bound_needs_protection else ""
    facts = [
        fact("state", "State", str.capitalize),
        fact("status", "Status", str.capitalize),
        fact("wavelengths", "Wavelengths (W)", wording.number),
        *_roadm_facts(run),
        *(
            fact(kind, f"Requests {kind}", wording.number, column=f"numbers.protection.{kind}")
            for kind in ("protected", "unprotected", "unprotectable")
        ),
        *_cut_facts(run),
        new_lightpaths(run),
        fact("lp_bound", "LP bound, these trees only", wording.bound),
        fact("lp_gap", "LP gap, these trees only", wording.gap),
        fact("lower_bound", "Proven bound", lambda bound: f"{bound:,}{scope}"),
        fact("lower_bound_method", "Proof of that bound"),
        fact("gap", "Gap to that bound", wording.gap),
        fact("master_lp", "Master LP value", lambda z: f"{wording.tenths(z)} ({caution})"),
        fact("fit", "Within the budget", fits.__getitem__, column="numbers.budget.fit"),
        fact(
            "filtered",
            "W with every node a ROADM",
            wording.number,
            column="numbers.filtered.wavelengths",
        ),
        fact(
            "filtered_bound", "Its flow bound", wording.number, column="numbers.filtered.flow_bound"
        ),
    ]
    doubted = {key for claim in unproven for key in _RESTING_ON.get(claim, ())}
    return [_unproven(each) if each.key in doubted else each for each in facts] + ending_of(run)


def ending_of(run: Run) -> list[Fact]:
    fact = _reader(run)
    ending = fact("ending", "Ended by", _ending)
    if run.ending == "proof" and {"status", "lower_bound"}.intersection(run.unproven):
        ending = replace(ending, text="A proof that may be wrong")
    return [fact("elapsed_s", "Solving time", wording.duration), ending]


def new_lightpaths(run: Run) -> Fact:
    """Of a run that kept the others."""
    key, label, kept = "new_lightpaths", "New lightpaths", run.numbers.restrictions
    if not (run.has_design and kept and kept.lightpaths):
        return Fact(key, label, None, wording.MISSING)
    total = run.demand_set.request_count + run.protected_count
    return Fact(key, label, total - kept.lightpaths, f"{total - kept.lightpaths:,} of {total:,}")


def design_facts(survey: Survey | None) -> list[Fact]:
    """The same rows with a design and without, so that runs line up."""
    labels = {
        "subnetworks": "Subnetworks",
        "roadm_nodes": "ROADM nodes at",
        "fibres_used": "Fibres used",
        "waste_share": "Waste, share of all light",
        "busiest_fibre": "Busiest fibre",
        "busiest_load": "Its useful / waste",
        "splitters": "Splitters",
        "combiners": "Combiners",
        "switches": "Wavelength switches",
        "worst_loss_db": "Worst splitting loss",
    }
    found: dict[str, tuple[Value, str]] = {}
    if survey:
        trees, used = len(survey.design.subnetworks), survey.fibres_used
        found["subnetworks"] = trees, str(trees)
        found["fibres_used"] = used, f"{used:,} of {len(survey.fibres):,}"
        found["waste_share"] = survey.waste_share, f"{survey.waste_share:.0%}"
        for kind in ("splitters", "combiners"):
            devices = sum(getattr(survey.equipment, kind).values())
            found[kind] = devices, f"{devices:,}"
        if roadms := ", ".join(survey.design.roadms):
            found["roadm_nodes"] = roadms, roadms
            found["switches"] = survey.equipment.switches, f"{survey.equipment.switches:,}"
        loss = survey.equipment.worst_loss_db
        found["worst_loss_db"] = round(loss, 2), f"{wording.tenths(loss)} dB before amplifiers"
    if survey and (use := survey.busiest):
        ties = len(survey.busiest_fibres) - 1
        found["busiest_fibre"] = use.name, use.name + f" and {ties:,} more" * bool(ties)
        found["busiest_load"] = use.lit, f"{len(use.useful):,} / {len(use.waste):,}"
    return _lined_up(labels, found)


def equipment_facts(survey: Survey | None) -> list[Fact]:
    """Signal quality and cost. A cost that leaves parts out has no value to compare."""
    labels = {
        "failing": "Lightpaths that do not close",
        "worst_margin_db": "Worst margin",
        "cost": "Cost",
        "line_cost": "Of that, the line system",
        "roadm_line_cost": "That with every node a ROADM",
        "price_unit": "Prices in",
        "priced_by": "Figures from the library",
    }
    found: dict[str, tuple[Value, str]] = {}
    if survey and survey.optics:
        margins, mode = survey.optics.margin_db, survey.optics.mode.name
        failing, worst = int((margins < 0).sum()), float(margins.min())
        found["failing"] = failing, f"{failing:,} at {mode}"
        found["worst_margin_db"] = round(worst, 2), f"{wording.hundredths(worst)} dB"
    if survey and (parts := survey.parts):
        bills = parts.total, parts.total.line, parts.all_roadms.line
        for key, bill in zip(COSTS, bills, strict=True):
            found[key] = None if bill.unpriced else bill.cost, cost_of(bill)
        found["price_unit"] = parts.library.price_unit, parts.library.price_unit
        found["priced_by"] = parts.library.name, parts.library.name
    return _lined_up(labels, found)


def _lined_up(labels: dict[str, str], found: dict[str, tuple[Value, str]]) -> list[Fact]:
    nothing = None, wording.MISSING
    return [Fact(key, label, *found.get(key, nothing)) for key, label in labels.items()]


def _roadm_facts(run: Run) -> list[Fact]:
    fact = _reader(run)
    proof = {True: "Yes, proven", False: "Not proven"}.__getitem__
    facts = [
        fact("roadm_count", "ROADM nodes placed", wording.number),
        fact("fewest_proven", "The fewest that fit", proof, column="numbers.fewest_roadms.proven"),
    ]
    if run.has_design and run.allows_roadms:
        return facts
    return [replace(each, value=None, text=wording.MISSING) for each in facts]


def _cut_facts(run: Run) -> Iterator[Fact]:
    labels = {"link": "Worst cut, of link", "lost": "It loses", "switched": "It switches"}
    for key, label in labels.items():
        value = run.worst_cut[key] if run.worst_cut else None
        text = wording.counted(value, "request") if isinstance(value, int) else value
        yield Fact(f"worst_cut_{key}", label, value, text or wording.MISSING)


def _setting(run: Run, setting: Setting) -> Fact:
    key, value = setting.name, getattr(run, setting.name)
    value = ", ".join(value) if setting.kind is list else value
    applies = bool(run.fixed_id) if setting in BUILT else value is not False
    if value in (None, "") or not applies:
        return Fact(key, setting.label, None, "No limit" if key in _OPEN else wording.MISSING)
    if setting.choices:
        return Fact(key, setting.label, value, getattr(run, f"get_{key}_display")())
    word = _WORDS.get(key) or _WORDS.get(setting.unit or setting.kind.__name__, wording.number)
    return Fact(key, setting.label, value, value if isinstance(value, str) else word(value))


def _unproven(fact: Fact) -> Fact:
    return fact if fact.value is None else replace(fact, text=f"{fact.text} (unproven)")


def _ending(ending: str) -> str:
    return {"cancelled": "Cancellation", "completed": "Completion"}.get(ending, ending.capitalize())


def _grid(run: Run) -> str:
    grid = run.frequency_grid
    return f"{grid.channels} × {grid.spacing_ghz} GHz, from {grid.first_thz:g} THz"


def _part(whole: Any, name: str) -> Any:
    return None if whole is None else getattr(whole, name)


def _reader(run: Run) -> Callable[..., Fact]:
    def fact(key: str, label: str, word: Callable[[Any], str] = str, column: str = "") -> Fact:
        value: Any = reduce(_part, (column or key).split("."), run)
        if value is None or value == "":
            return Fact(key, label, None, wording.MISSING)
        return Fact(key, label, value, word(value))

    return fact
