"""The charts of one run's progress, and of several runs together."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from planner.charts.bars import Bar, bar_chart
from planner.charts.steps import Series, step_chart
from planner.diagrams.figure import Figure, Key
from planner.diagrams.svg import INK, MUTED, colour
from planner.models import Run
from planner.tables import wording

WAVELENGTHS = Key("W, best design", colour(0), 2.4)
MASTER_LP = Key("Restricted master", colour(7), 1.8, "9 2.5 2 2.5")
LP_BOUND = Key("LP bound, these trees", colour(4), 2, "6 3")
LOWER_BOUND = Key("Proven bound", colour(2), 2, "2 2.5")
PROTECTED_BOUND = replace(LOWER_BOUND, text="Proven bound, all protected")

_NUMBERS = {
    "wavelengths": WAVELENGTHS,
    "restricted_master": MASTER_LP,
    "lp_bound": LP_BOUND,
    "lower_bound": LOWER_BOUND,
}
_DASHES = (None, "7 3", "2 2.5", "9 2.5 2 2.5", "14 3", "7 2 2 2 2 2", "2 6", "4 7")

Lines = dict[Key, list[tuple[float, float | None]]]


def bounds_chart(run: Run, *others: Run) -> Figure | None:
    """Convergence: the restricted master falling, the bounds rising, and W."""
    return _numbers_chart([run, *others], _NUMBERS, "W and its bounds over time")


def overlaid_chart(runs: Sequence[Run], field: str, label: str) -> Figure | None:
    """One field of the progress history alone."""
    return _numbers_chart(runs, [field], label)


def master_chart(run: Run) -> Figure | None:
    """The two lines that meet when generation converges, without W."""
    return _numbers_chart([run], ["restricted_master", "lp_bound"], "The restricted master")


def columns_chart(run: Run, *others: Run) -> Figure | None:
    def pricers(run: Run) -> dict[str, None]:
        return {name: None for p in run.history.all() for name, n in p.columns.items() if n}

    runs = [run, *others]
    names = dict.fromkeys(name for each in runs for name in pricers(each))
    keys = {name: nth_key(name, index) for index, name in enumerate(names)}

    def lines(run: Run) -> Lines:
        history = run.history.all()
        return {
            keys[name]: [(point.elapsed_s, point.columns.get(name, 0)) for point in history]
            for name in pricers(run)
        }

    return _overlaid("Columns per pricer over time", "columns", runs, lines)


def goal_charts(run: Run) -> list[Figure]:
    """What the run puts before a low W. They explain why W can rise."""
    goals = [("protected_count", "Protected requests", "requests")] * run.protect
    goals += [("roadm_count", "ROADM nodes", "ROADM nodes")] * run.fewest_roadms
    history, charts = run.history.all(), []
    for field, title, unit in goals:
        points = [(p.elapsed_s, getattr(p, field) if p.wavelengths else None) for p in history]
        series = Series(Key(f"{title}, best design", INK, 2.4), points, run.elapsed_s)
        charts.append(step_chart(f"{title} over time", unit, [series]))
    return list(filter(None, charts))


def run_keys(runs: Sequence[Run]) -> list[Key]:
    return [Key(f"Run {run.pk}, {run.method}", colour(index), 8) for index, run in enumerate(runs)]


def _numbers_chart(runs: Sequence[Run], fields: Iterable[str], label: str) -> Figure | None:
    def lines(run: Run) -> Lines:
        keys = {field: _NUMBERS.get(field, MASTER_LP) for field in fields}
        if "lower_bound" in keys and run.bound_needs_protection:
            keys["lower_bound"] = PROTECTED_BOUND
        if "lower_bound" in keys and "lower_bound" in run.unproven:
            keys["lower_bound"] = replace(LOWER_BOUND, text="Bound, unproven")
            if len(runs) > 1:  # It would stand without the notice that explains it.
                del keys["lower_bound"]
        history = run.history.all()
        return {key: [(p.elapsed_s, getattr(p, n)) for p in history] for n, key in keys.items()}

    return _overlaid(label, "wavelengths", runs, lines)


def _overlaid(
    label: str, unit: str, runs: Sequence[Run], lines: Callable[[Run], Lines]
) -> Figure | None:
    """With several runs, the colour tells the run and the dashes tell the line."""
    drawn = [
        (whose, series)
        for run, whose in zip(runs, run_keys(runs), strict=True)
        for key, points in lines(run).items()
        if (series := Series(key, points, run.elapsed_s)).values
    ]
    if len(runs) == 1:
        return step_chart(label, unit, [series for _, series in drawn])
    tinted = [
        replace(s, key=replace(s.key, text=f"{whose.text}: {s.key.text}", colour=whose.colour))
        for whose, s in drawn
    ]
    figure = step_chart(label, unit, tinted)
    legend = [*(whose for whose, _ in drawn), *(replace(s.key, colour=MUTED) for _, s in drawn)]
    return replace(figure, legend=tuple(dict.fromkeys(legend))) if figure else None


def results_chart(runs: Sequence[Run]) -> Figure | None:
    keys = [Key(key.text, key.colour, 12) for key in (WAVELENGTHS, LP_BOUND, LOWER_BOUND)]
    groups = {
        f"Run {run.pk}": [
            _bar(run.wavelengths, wording.number(run.wavelengths)),
            _bar(run.lp_bound, wording.bound(run.lp_bound)),
            None
            if "lower_bound" in run.unproven or (run.bound_needs_protection and run.gap is None)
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
