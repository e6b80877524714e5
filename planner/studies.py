"""A study's results table, as plain data that the page shows and the API returns."""

from typing import TypedDict

from django.db.models import F

from optimizer.design import Design
from optimizer.network import Network
from optimizer.result import Fit
from planner.models import Run, Study
from planner.models.doubts import Doubt
from planner.survey import Survey


class StudyRow(TypedDict):
    """A run, with the numbers of its best design so far."""

    run: int
    demand_set: int
    demand_set_name: str
    requests: int
    trees: int | None
    reach_km: float | None
    seed: int
    state: str
    status: str
    reason: str | None
    wavelengths: int | None
    lp_bound: float | None
    lp_gap: float | None
    lower_bound: int | None
    lower_bound_method: str | None
    gap: float | None
    master_lp: float | None
    master_lp_converged: bool
    fit: Fit | None
    filtered_wavelengths: int | None
    subnetworks: int | None
    fibres: int | None
    busiest_useful: int | None
    busiest_waste: int | None
    elapsed_s: float
    doubt: Doubt | None


def results(study: Study) -> list[StudyRow]:
    """Tight limits before loose ones."""
    runs = Run.objects.for_list().filter(study=study).annotate(outline=F("stored_design__outline"))
    return [_row(run, run.outline or {}) for run in runs.order_by("id")]


def outline(network: Network, design: Design) -> dict[str, int]:
    """What the table says of a design itself. The last two are the paper's Max Load R and N."""
    survey = Survey(network, design)
    return {
        "subnetworks": len(design.subnetworks),
        "fibres": survey.fibres_used,
        "busiest_useful": len(survey.busiest.useful) if survey.busiest else 0,
        "busiest_waste": len(survey.busiest.waste) if survey.busiest else 0,
    }


def _row(run: Run, outlined: dict[str, int]) -> StudyRow:
    numbers = run.numbers
    return {
        "run": run.pk,
        "demand_set": run.demand_set_id,
        "demand_set_name": run.demand_set.name,
        "requests": run.demand_set.request_count,
        "trees": run.trees,
        "reach_km": run.reach_km,
        "seed": run.seed,
        "state": run.state,
        "status": run.status,
        "reason": numbers.reason,
        "wavelengths": run.wavelengths,
        "lp_bound": run.lp_bound,
        "lp_gap": run.lp_gap,
        "lower_bound": run.lower_bound,
        "lower_bound_method": run.lower_bound_method or None,
        "gap": run.gap,
        "master_lp": run.master_lp,
        "master_lp_converged": run.master_lp_converged,
        "fit": numbers.budget.fit if numbers.budget else None,
        "filtered_wavelengths": numbers.filtered.wavelengths if numbers.filtered else None,
        "subnetworks": outlined.get("subnetworks"),
        "fibres": outlined.get("fibres"),
        "busiest_useful": outlined.get("busiest_useful"),
        "busiest_waste": outlined.get("busiest_waste"),
        "elapsed_s": run.elapsed_s,
        "doubt": run.doubt,
    }
