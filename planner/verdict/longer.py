"""Would running longer help? Only a proof says no. Else the history and the bounds speak."""

import math
from collections.abc import Iterator
from operator import attrgetter

from planner.models import Run
from planner.models.run_columns import Standing
from planner.tables.wording import counted, duration
from planner.verdict.clauses import Clause, channel_limit, clause, sound_bound

LATE = 0.5
"""A search that improved after this share of its time had not settled."""


def longer(run: Run) -> Clause:
    """For a run that has ended with a design."""
    bound, fewest = sound_bound(run), run.numbers.fewest_roadms
    nodes_open = bool(fewest and fewest.found is not None and not fewest.proven)
    scope = "that keeps what is built" if run.fixed_id else "within this run’s limits"
    if bound == run.wavelengths and not (nodes_open or run.unprotected_count):
        phrase = "running longer cannot help, as it is proven the best within its limits"
        detail = f"It is proven that no design {scope} does better."
        return clause("longer", "good", phrase, "Running longer cannot help", detail)
    moment = _last_improvement(run)
    when = "" if moment is None else f"after {duration(moment)} of {duration(run.elapsed_s)}"
    detail = " ".join([*([f"It last improved {when}."] if when else []), *_room(run, nodes_open)])
    if bound and bound > channel_limit(run):
        phrase = f"running longer cannot make it fit, as at least {bound:,} wavelengths are needed"
        return clause("longer", "neutral", phrase, "Running longer cannot make it fit", detail)
    if moment is not None and moment < LATE * run.elapsed_s:
        phrase = f"running longer might gain nothing, as it last improved {when}"
        return clause("longer", "neutral", phrase, "The search had stopped improving", detail)
    why = f"it still improved {when}" if when else "a better design is not ruled out"
    phrase = f"running longer may help, as {why}"
    return clause("longer", "neutral", phrase, "Running longer may help", detail)


def _last_improvement(run: Run) -> float | None:
    """When it first held a design as good as its last."""
    standing = attrgetter(*Standing._fields)
    alike = (point.elapsed_s for point in run.history.all() if standing(point) == standing(run))
    return next(alike, None)


def _room(run: Run, nodes_open: bool) -> Iterator[str]:
    wavelengths, bound = run.wavelengths or 0, sound_bound(run)
    if run.unprotected_count:
        yield "More backups are not ruled out."
    if nodes_open:
        yield "A design with fewer ROADM nodes is not ruled out."
    if bound is None:
        yield "No proof limits how much lower W could be."
    elif room := wavelengths - bound:
        said = f"The bounds leave room to save at most {counted(room, 'wavelength')}"
        if run.lp_bound is not None:
            here = wavelengths - math.ceil(run.lp_bound - 1e-6)
            if here < room:
                said += f", {f'at most {here:,}' if here else 'none'} of them on these trees"
        yield f"{said}."
