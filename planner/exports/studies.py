"""A study's table or chart as a file. An empty limit is no limit, and gaps are shares of 1."""

from django.http import Http404, HttpResponse

from planner.charts import axes
from planner.charts.studies import DEMANDS, along, study_chart, swept
from planner.diagrams.poster import framed
from planner.exports.downloads import SVG, download, file_stem
from planner.exports.sheets import CSV, XLSX, Rows, write_csv, write_workbook
from planner.models import Study
from planner.studies import StudyRow, results
from planner.tables.wording import counted

STUDY_EXPORTS = {
    "results.xlsx": "Results (Excel)",
    "results.csv": "Results (CSV)",
    "chart.svg": "Chart (SVG)",
}

_TITLES = {
    "run": "Run",
    "demand_set_name": "Demand set",
    "requests": "Requests",
    "trees": "Limit on trees",
    "reach_km": "Reach (km)",
    "seed": "Seed",
    "state": "State",
    "status": "Status",
    "wavelengths": "Wavelengths (W)",
    "lp_bound": "LP bound, these trees only",
    "lp_gap": "LP gap",
    "lower_bound": "Proven bound",
    "lower_bound_method": "Proof",
    "gap": "Gap",
    "master_lp": "Master LP value",
    "master_lp_converged": "Master LP converged",
    "busiest_useful": "Busiest fibre, useful",
    "busiest_waste": "Busiest fibre, waste",
    "subnetworks": "Subnetworks",
    "fibres": "Fibres used",
    "filtered_wavelengths": "W with ROADMs",
    "fit": "Channel budget",
    "elapsed_s": "Solving time (s)",
    "reason": "Reason",
    "warning": "Warning",
    "roadms": "Limit on ROADM nodes",
    "roadm_count": "ROADM nodes placed",
    "protected": "Requests protected",
    "unprotected": "Requests unprotected",
    "unprotectable": "Requests unprotectable",
    "worst_cut_lost": "Requests lost in the worst cut",
    "cost": "Cost",
    "line_cost": "Cost of the line system",
}


def study_response(study: Study, key: str) -> HttpResponse:
    if key not in STUDY_EXPORTS:
        raise Http404(f"There is no export {key!r}; choose one of {', '.join(STUDY_EXPORTS)}.")
    name = f"{file_stem('study', study.pk, study.name)}-{key}"
    if key.endswith(".svg"):
        return download(_chart(study), SVG, name)
    rows: Rows = [list(_TITLES.values()), *map(_cells, results(study))]
    if key.endswith(".csv"):
        return download(write_csv(rows), CSV, name)
    return download(write_workbook({"Results": rows}), XLSX, name)


def _chart(study: Study) -> bytes:
    rows = results(study)
    chart = study_chart(rows, study.shared["channels"], study.topology.node_count)
    if chart is None:
        return framed(0, 0, study.name, ["No run has a design."], []).encode()
    note = f"W against {along(rows).title}"
    if DEMANDS not in swept(rows):
        note += f", for {counted(rows[0]['requests'], 'request')}"
    notes = [f"{note}."]
    if any(row["unprotected"] for row in rows):
        notes.append("Some of these designs leave requests unprotected.")
    return framed(axes.WIDTH, axes.HEIGHT, study.name, notes, [chart]).encode()


def _cells(row: StudyRow) -> list[object]:
    values = {**row, "warning": row["doubt"]["sentence"] if row["doubt"] else None}
    return [values[key] for key in _TITLES]
