"""A study's results table, as plain data that the page shows and the API returns."""

from typing import Any, TypedDict, cast

from django.db.models import F

from optimizer.design import Design
from optimizer.network import Network
from optimizer.result import Fit
from planner.models import Run, Study
from planner.models.doubts import Doubt
from planner.survey import Survey


class StudyRow(TypedDict):
    """A run, with the numbers of its best design so far.

    A cost is None if lengths are unknown, or any of its parts is unpriced.
    """

    run: int
    demand_set: int
    demand_set_name: str
    requests: int
    trees: int | None
    reach_km: float | None
    roadms: int | None
    seed: int
    state: str
    status: str
    reason: str | None
    wavelengths: int | None
    roadm_count: int
    fewest_proven: bool | None
    protected: int | None
    unprotected: int | None
    unprotectable: int | None
    worst_cut_lost: int | None
    lp_bound: float | None
    lp_gap: float | None
    lower_bound: int | None
    lower_bound_method: str | None
    bound_needs_protection: bool
    gap: float | None
    master_lp: float | None
    master_lp_converged: bool
    fit: Fit | None
    filtered_wavelengths: int | None
    subnetworks: int | None
    fibres: int | None
    busiest_useful: int | None
    busiest_waste: int | None
    cost: float | None
    line_cost: float | None
    elapsed_s: float
    doubt: Doubt | None


def results(study: Study) -> list[StudyRow]:
    """Tight limits before loose ones."""
    runs = Run.objects.for_list().filter(study=study).annotate(outline=F("stored_design__outline"))
    return [_row(run, run.outline or {}) for run in runs.order_by("id")]


def outline(network: Network, design: Design, run: Run | None = None) -> dict[str, Any]:
    """What the table says of a design itself. The busiest are the paper's Max Load R and N."""
    survey = Survey.of_design(run, design) if run else Survey(network, design)
    bills = {"cost": parts.total, "line_cost": parts.total.line} if (parts := survey.parts) else {}
    return {
        "subnetworks": len(design.subnetworks),
        "fibres": survey.fibres_used,
        "busiest_useful": len(survey.busiest.useful) if survey.busiest else 0,
        "busiest_waste": len(survey.busiest.waste) if survey.busiest else 0,
        **{key: bill.cost for key, bill in bills.items() if not bill.unpriced},
    }


def _row(run: Run, outlined: dict[str, Any]) -> StudyRow:
    """What is not given here is the run's attribute of that name."""
    numbers = run.numbers
    own: dict[str, Any] = {
        "run": run.pk,
        "demand_set": run.demand_set_id,
        "demand_set_name": run.demand_set.name,
        "requests": run.demand_set.request_count,
        "reason": numbers.reason,
        "lower_bound_method": run.lower_bound_method or None,
        "fit": numbers.budget.fit if numbers.budget else None,
        "fewest_proven": numbers.fewest_roadms.proven if numbers.fewest_roadms else None,
        **dict.fromkeys(("protected", "unprotected", "unprotectable")),
        **run.findings.get("protection", {}),
        "worst_cut_lost": run.worst_cut["lost"] if run.worst_cut else None,
        "filtered_wavelengths": numbers.filtered.wavelengths if numbers.filtered else None,
        **dict.fromkeys(("subnetworks", "fibres", "busiest_useful", "busiest_waste")),
        **dict.fromkeys(("cost", "line_cost")) | outlined,
    }
    row = {n: own[n] if n in own else getattr(run, n) for n in StudyRow.__annotations__}
    return cast(StudyRow, row)
