"""How each run's results differ from a baseline's, and which is better where that has a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from planner.models import Run
from planner.tables import wording
from planner.tables.facts import Fact


def _points(share: float) -> str:
    return f"{100 * share:,.1f} points"


def _decibels(db: float) -> str:
    return f"{wording.tenths(db)} dB"


@dataclass(frozen=True)
class Measure:
    """A result that has a difference."""

    best: Callable[[list[float]], float] | None = min
    """None where neither more nor less is better."""
    word: Callable[[float], str] = wording.number
    across_demands: bool = False
    """Whether it still tells the better run if their networks or demands are unlike."""
    per_mode: bool = False
    """Whether it tells the better run only among those of one transceiver mode."""
    none_is_zero: bool = False
    """Whether a design without a value has none of the thing."""
    phrase: str = ""
    """Its part of the summary, about a `noun` or an amount, such as "needs {}"."""
    noun: str = ""


MEASURES = {  # By the fact's key. Those with a phrase are in the order of the summary.
    "wavelengths": Measure(phrase="needs {}", noun="wavelength"),
    "roadm_count": Measure(none_is_zero=True, phrase="has {}", noun="ROADM node"),
    "protected": Measure(max, none_is_zero=True, phrase="protects {}", noun="request"),
    "worst_cut_lost": Measure(phrase="loses {} in its worst cut", noun="request"),
    "cost": Measure(word=wording.money, phrase="costs {}"),
    "line_cost": Measure(word=wording.money, phrase="spends {} on its line system"),
    "roadm_line_cost": Measure(None, wording.money),
    "failing": Measure(per_mode=True),
    "worst_margin_db": Measure(max, lambda db: f"{wording.hundredths(db)} dB", per_mode=True),
    "switches": Measure(none_is_zero=True),
    "worst_loss_db": Measure(word=_decibels),
    "waste_share": Measure(word=_points),
    **dict.fromkeys(("unprotected", "unprotectable"), Measure()),
    **dict.fromkeys(("fibres_used", "busiest_load", "splitters", "combiners"), Measure()),
    **dict.fromkeys(("lp_gap", "gap"), Measure(word=_points, across_demands=True)),
    **dict.fromkeys(("lp_bound", "master_lp"), Measure(None, wording.tenths)),
    **dict.fromkeys(("lower_bound", "filtered", "filtered_bound"), Measure(None)),
    **dict.fromkeys(("subnetworks", "worst_cut_switched", "new_lightpaths"), Measure(None)),
}


@dataclass(frozen=True)
class Contrast:
    """One result across the runs. Each list has an entry for each run."""

    differences: list[float | None]
    texts: list[str]
    best: list[bool]


def contrast(facts: Sequence[Fact], runs: Sequence[Run], baseline: int, alike: bool) -> Contrast:
    """`baseline` is a place among the runs. They are `alike` if they answer the same demands."""
    if (measure := MEASURES.get(facts[0].key)) is None:
        return Contrast([None] * len(runs), [""] * len(runs), [False] * len(runs))
    values = [_number(fact, run, measure) for fact, run in zip(facts, runs, strict=True)]
    base = values[baseline]
    differences = [
        None if value is None or base is None or place == baseline else round(value - base, 9)
        for place, value in enumerate(values)
    ]
    texts = [
        f"{'+' if by > 0 else '−'}{measure.word(abs(by))}"
        if by and fact.text != facts[baseline].text
        else ""
        for by, fact in zip(differences, facts, strict=True)
    ]
    known = [value for value in values if value is not None]
    winning: set[str] = set()
    shown = [fact.text if v else str(v) for fact, v in zip(facts, values, strict=True)]
    alike &= not measure.per_mode or len({run.mode or None for run in runs}) == 1
    if measure.best and (alike or measure.across_demands) and known:
        best = measure.best(known)
        winning = {text for text, value in zip(shown, values, strict=True) if value == best}
    marks = [text in winning for text in shown]  # What reads the same is a tie.
    return Contrast(differences, texts, marks if sum(marks) < len(known) else [False] * len(runs))


def summary(run: Run, baseline: Run, differences: dict[str, float | None]) -> str:
    """One sentence, from the run's differences by key."""
    for one, other in ((run, baseline), (baseline, run)):
        if not one.has_design:
            return f"Run {one.pk} has no design to set against run {other.pk}."
    phrases = [] if differences["wavelengths"] else ["needs as many wavelengths"]
    if differences["cost"] is not None:  # The line system stands in for a cost that is unknown.
        differences = differences | {"line_cost": None}
    for key, measure in MEASURES.items():
        if measure.phrase and (by := differences[key]):
            way = "more" if by > 0 else "fewer" if measure.noun else "less"
            noun = f" {measure.noun}{'s' * (abs(by) != 1)}" if measure.noun else ""
            phrases.append(measure.phrase.format(f"{measure.word(abs(by))} {way}{noun}"))
    return f"Against run {baseline.pk}, run {run.pk} {wording.listed(phrases)}."


def _number(fact: Fact, run: Run, measure: Measure) -> float | None:
    if fact.key in ("lower_bound", "gap") and "lower_bound" in run.unproven:
        return None
    if isinstance(fact.value, int | float):
        return fact.value
    return 0 if measure.none_is_zero and run.has_design else None
