"""The charts of one run's progress, and of several runs together."""

from collections.abc import Sequence
from dataclasses import replace

from planner.charts.bars import Bar, bar_chart
from planner.charts.steps import Series, step_chart
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import colour
from planner.models import Run
from planner.tables import wording

WAVELENGTHS = Key("W, best design", colour(0), 2.4)
LP_BOUND = Key("LP bound, these trees", colour(4), 2, "6 3")
LOWER_BOUND = Key("Proven bound", colour(2), 2, "2 2.5")
MASTER_LP = Key("Restricted master LP", colour(7), 2)

_DASHES = (None, "7 3", "2 2.5")


def bounds_chart(run: Run) -> Figure | None:
    lines = {"wavelengths": WAVELENGTHS, "lp_bound": LP_BOUND, "lower_bound": LOWER_BOUND}
    if "lower_bound" in run.unproven:
        lines["lower_bound"] = replace(LOWER_BOUND, text="Bound, unproven")
    series = [_series(run, field, key) for field, key in lines.items()]
    return step_chart("W and its bounds over time", "wavelengths", series)


def master_chart(run: Run) -> Figure | None:
    master = _series(run, "master_lp", MASTER_LP)
    series = [master, _series(run, "lp_bound", LP_BOUND)] if master.values else []
    return step_chart("The restricted master LP over time", "wavelengths", series)


def columns_chart(run: Run) -> Figure | None:
    history = run.history.all()
    pricers = dict.fromkeys(name for point in history for name, n in point.columns.items() if n)
    series = [
        Series(
            nth_key(pricer, index),
            [(point.elapsed_s, point.columns.get(pricer, 0)) for point in history],
            run.elapsed_s,
        )
        for index, pricer in enumerate(pricers)
    ]
    return step_chart("Columns per pricer over time", "columns", series)


def run_keys(runs: Sequence[Run]) -> list[Key]:
    return [nth_key(f"Run {run.pk}", index) for index, run in enumerate(runs)]


def overlaid_chart(runs: Sequence[Run], field: str, label: str) -> Figure | None:
    """One field of the progress history, with a line per run."""
    series = [_series(run, field, key) for run, key in zip(runs, run_keys(runs), strict=True)]
    return step_chart(label, "wavelengths", series)


def results_chart(runs: Sequence[Run]) -> Figure | None:
    keys = [Key(key.text, key.colour, 12) for key in (WAVELENGTHS, LP_BOUND, LOWER_BOUND)]
    groups = {
        f"Run {run.pk}": [
            _bar(run.wavelengths, wording.number(run.wavelengths)),
            _bar(run.lp_bound, wording.bound(run.lp_bound)),
            None
            if "lower_bound" in run.unproven
            else _bar(run.lower_bound, wording.number(run.lower_bound)),
        ]
        for run in runs
    }
    return bar_chart("Each run's integer result against its bounds", "wavelengths", keys, groups)


def _bar(value: float | None, text: str) -> Bar | None:
    return None if value is None else (value, text)


def nth_key(text: str, index: int) -> Key:
    """Dashes as well as colours, so that lines that coincide all show."""
    return Key(text, colour(index), 2.2, _DASHES[index % len(_DASHES)])


def _series(run: Run, field: str, key: Key) -> Series:
    points = [(point.elapsed_s, getattr(point, field)) for point in run.history.all()]
    return Series(key, points, run.elapsed_s)
