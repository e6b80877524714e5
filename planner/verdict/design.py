"""What a verdict says of a design. Each phrase follows the words "This design".

A question gets no survey while the run goes on, and answers None if it has nothing to say.
"""

from collections.abc import Callable

from planner.models import Run
from planner.survey import Survey
from planner.tables.parts import cost_of, saving_of
from planner.tables.wording import counted, hundredths, listed
from planner.verdict.clauses import Clause, Tone, clause


def fit(run: Run, survey: Survey | None) -> Clause:
    used, grid, numbers = run.wavelengths or 0, run.frequency_grid.channels, run.numbers
    last = survey.last_wavelength if survey else used  # Kept lightpaths may leave holes.
    need = counted(used, "wavelength") if last == used else f"wavelengths up to number {last:,}"
    blank = survey.grid_warning if survey else None
    budget = numbers.budget
    if budget and budget.fit != "fits":
        proof = "proven too small" if budget.fit == "impossible" else "undecided"
        reason = "" if run.state == Run.State.FAILED else run.reason
        if "budget" in run.unproven:
            proof, reason = "not met, but it may be enough", f"The unproven verdict was: “{reason}”"
        phrase = f"does not fit ({need} on a budget of {budget.channels:,})"
        title = f"Channel budget of {budget.channels:,}: {proof}"
        return clause("fit", "warning", phrase, title, reason, blank)
    fewest = numbers.fewest_roadms.sentence if budget and numbers.fewest_roadms else None
    if last > grid:
        phrase = f"does not fit ({need} on a grid of {grid} channels)"
        if budget:
            phrase = f"meets its budget but not the grid of {grid} channels ({need})"
        title = f"Beyond the grid of {grid} channels"
        return clause("fit", "warning", phrase, title, f"It needs {need}.", blank, fewest)
    channels = counted(run.channels or grid, "channel")
    phrase = f"fits in {used:,} of {channels}"
    phrase += f" with {counted(run.roadm_count, 'ROADM node')}" if run.roadm_count else ""
    source = None if budget else "No budget was set, so these are the grid’s."
    title = f"The design fits in {channels}"
    return clause("fit", "good", phrase, title, f"It uses {used:,} of them.", source, fewest)


def cut(run: Run, _: Survey | None) -> Clause | None:
    if not (worst := run.worst_cut):
        return None
    numbers, link, lost, switched = run.numbers, worst["link"], worst["lost"], worst["switched"]
    backups = numbers.protection.sentence if numbers.protection else None
    more: list[str | None] = []
    if run.is_active and run.protect:
        more.append("A design that protects more replaces this one, even if its W is higher.")
    elif numbers.fewest_roadms and not run.is_active:
        more.append(None if run.channels else numbers.fewest_roadms.sentence)
        overflows = numbers.budget and numbers.budget.overflow
        if run.unprotected_count and run.state != Run.State.FAILED and not overflows:
            more.append(run.reason)
    if not lost:
        said = f"No cut loses a request. The worst, of link {link}, switches {switched:,}."
        title = "It survives any one cut"
        return clause("cut", "good", "survives any one cut", title, backups, said, *more)
    said = f"The worst cut, of link {link}, loses {counted(lost, 'request')}"
    said += f" and switches {switched:,}." if switched else "."
    phrase = f"loses up to {lost:,} of {counted(run.demand_set.request_count, 'request')} in a cut"
    tone: Tone = "warning" if run.protect else "neutral"
    asked = backups or "Protection was not asked for."
    return clause("cut", tone, phrase, "It does not survive a cut", asked, said, *more)


def optics(run: Run, survey: Survey | None) -> Clause | None:
    if survey is None:
        return None
    if not survey.network.has_lengths:
        phrase = "has no lengths by which to check its light or price it"
        detail = "Both need the length of every link. Give them in a copy of the topology."
        return clause("optics", "neutral", phrase, "Signal and cost are unknown", detail)
    if (found := survey.optics) is None:
        why = f"In the library “{survey.library.name}”, {survey.why_no_optics}."
        phrase = "has no transceiver that suits its grid"
        return clause("optics", "warning", phrase, "No mode suits the grid", why)
    mode, margins = found.mode.name, found.margin_db
    worst = f"The worst margin is {hundredths(margins.min())} dB."
    if failing := int((margins < 0).sum()):
        phrase = f"fails optically at {mode} on {failing:,} of {counted(len(margins), 'lightpath')}"
        detail = f"Too much noise reaches {counted(failing, 'lightpath')}."
        return clause("optics", "warning", phrase, f"It does not close at {mode}", detail, worst)
    phrase, detail = f"closes optically at {mode}", "Every lightpath does, with all channels lit."
    return clause("optics", "good", phrase, f"It closes at {mode}", detail, worst)


def cost(_: Run, survey: Survey | None) -> Clause | None:
    if survey is None or survey.parts is None:
        return None
    bill = survey.parts.total
    if bill.cost is None:
        return clause("cost", "neutral", "has no price", "The library prices none of its parts")
    phrase = f"costs {cost_of(bill)} {survey.library.price_unit}"
    line = f"The line system takes {cost_of(bill.line)} of that." if bill.line.cost else None
    lacking = f"Unpriced: {listed(bill.unpriced)}." if bill.unpriced else None
    return clause("cost", "neutral", phrase, f"It {phrase}", line, saving_of(survey.parts), lacking)


QUESTIONS: tuple[Callable[[Run, Survey | None], Clause | None], ...] = (fit, cut, optics, cost)
"""In the order of the sentence."""
