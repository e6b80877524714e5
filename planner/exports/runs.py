"""The files that a run with a design can be downloaded as."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpResponse

from planner.diagrams.figure import Figure
from planner.diagrams.fsn import fsn_diagram, fsn_panels
from planner.diagrams.poster import poster
from planner.exports.downloads import SVG, download, file_stem
from planner.exports.optics import parts_sheets
from planner.exports.sheets import CSV, XLSX, Rows, rows_of, write_csv, write_workbook
from planner.models import Run
from planner.survey import Survey
from planner.tables import wording
from planner.tables.cuts import cut_table, node_failure_table, without_backup_table
from planner.tables.design import Column, Table, fibre_table, lightpath_table
from planner.tables.equipment import device_table, parts_table
from planner.tables.facts import design_facts, equipment_facts, results_of, settings_of
from planner.tables.lightpaths import Numbered
from planner.tables.optics import quality_table
from planner.verdict import verdict_of


@dataclass(frozen=True)
class Export:
    label: str
    content_type: str
    write: Callable[[Run, Survey], bytes]


def document_of(run: Run, survey: Survey | None) -> dict[str, Any]:
    """The design document, which also tells the new lightpaths, and why frequencies are missing."""
    document = run.document
    if survey and survey.kept:
        document["new_lightpaths"] = (survey.is_new.nonzero()[0] + 1).tolist()
    return (
        {"grid_warning": survey.grid_warning} | document if survey and survey.off_grid else document
    )


def _design(run: Run, survey: Survey) -> bytes:
    return json.dumps(document_of(run, survey), ensure_ascii=False).encode()


def _lightpaths(survey: Survey, services: bool = False) -> Table[Numbered]:
    """A file's frequencies stay numbers or blanks, so the reason for a blank gets a column."""
    table, last = lightpath_table(survey, services=services), survey.grid.channels
    why = f"No frequency: the grid ends at channel {last}"
    note = Column[Numbered]("note", "Note", lambda row: why if row[1].wavelength > last else None)
    return Table([*table.columns, note], table.rows) if survey.off_grid else table


def _workbook(run: Run, survey: Survey) -> bytes:
    facts = [*settings_of(run), *results_of(run), *design_facts(survey), *equipment_facts(survey)]
    summary: Rows = [
        ["Item", "As shown", "Value"],
        ["Run", run.name, run.pk],
        ["Notes", run.notes, None],
        ["Verdict", verdict_of(run, survey)["sentence"], None],
        *([["Warning", survey.grid_warning, None]] if survey.off_grid else []),
        *([["Warning", doubt["sentence"], None]] if (doubt := run.doubt) else []),
        *([["Restrictions", kept.sentence, None]] if (kept := run.numbers.restrictions) else []),
        *([["ROADM nodes", few.sentence, None]] if (few := run.numbers.fewest_roadms) else []),
        *([["Reason", run.reason, None]] if run.reason else []),
        *([f.label, f.text, None if isinstance(f.value, str) else f.value] for f in facts),
    ]
    tables: dict[str, Table] = {
        "Fibres": fibre_table(survey),
        "Lightpaths": _lightpaths(survey),
        "Equipment": device_table(survey),
        "Parts list": parts_table(survey),
        "Cuts": cut_table(survey),
        "Node failures": node_failure_table(survey),
    }
    if run.duplex:
        tables["Services"] = _lightpaths(survey, services=True)
    if (counted := run.result.protection) and counted.others:
        tables["Without a backup"] = without_backup_table(counted.others)
    if survey.optics:
        tables["Signal quality"] = quality_table(survey, survey.optics)
    sheets = {"Summary": summary} | {name: rows_of(table) for name, table in tables.items()}
    return write_workbook(sheets | (parts_sheets(survey.parts) if survey.parts else {}))


def _poster(run: Run, survey: Survey, figures: Sequence[Figure]) -> bytes:
    roadms = f", with {wording.counted(run.roadm_count, 'ROADM node')}" if run.roadm_count else ""
    notes = [
        f"{run.topology.name}: {wording.counted(run.demand_set.request_count, 'request')} "
        f"on {wording.counted(run.wavelengths or 0, 'wavelength')}{roadms}.",
        "Beside each fibre: its useful / waste wavelengths.",
        *([f"The grid has only {survey.grid.channels} channels."] if survey.off_grid else []),
        *([counted.sentence] if (counted := run.numbers.protection) else []),
    ]
    return poster(survey.network, run.name, notes, figures).encode()


def _csv(label: str, table: Callable[[Survey], Table]) -> Export:
    return Export(f"{label} (CSV)", CSV, lambda _, survey: write_csv(rows_of(table(survey))))


EXPORTS = {
    "design.json": Export("Design (JSON)", "application/json", _design),
    "tables.xlsx": Export("All tables (Excel)", XLSX, _workbook),
    "fibres.csv": _csv("Fibres", fibre_table),
    "lightpaths.csv": _csv("Lightpaths", _lightpaths),
    "equipment.csv": _csv("Equipment", device_table),
    "cuts.csv": _csv("Cuts", cut_table),
    "diagram.svg": Export("Diagram (SVG)", SVG, lambda r, s: _poster(r, s, [fsn_diagram(s)])),
    "panels.svg": Export(
        "Diagram, a panel per subnetwork (SVG)", SVG, lambda r, s: _poster(r, s, fsn_panels(s))
    ),
}


def export_response(run: Run, key: str) -> HttpResponse:
    if key not in EXPORTS:
        raise Http404(f"There is no export {key!r}; choose one of {', '.join(EXPORTS)}.")
    survey = Survey.of(run)
    if survey is None:
        raise Http404(f"Run {run.pk} has no design to export.")
    export = EXPORTS[key]
    name = f"{file_stem('run', run.pk, run.name)}-{key}"
    return download(export.write(run, survey), export.content_type, name)
