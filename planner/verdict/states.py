"""What a verdict says of a run that has not simply finished with a design."""

from planner.models import Run
from planner.tables.wording import duration
from planner.verdict.clauses import Clause, clause

_KEPT = "The best verified design until then is kept."


def state(run: Run) -> Clause | None:
    """Its phrase opens the sentence."""
    kept = _KEPT if run.has_design else None
    if run.is_active:
        return _active(run)
    if run.state == Run.State.FAILED:
        phrase = "The run failed" + ("" if run.has_design else " before it found a design")
        advice = "If it fails again, ask an administrator to read the worker’s log."
        return clause("state", "bad", phrase, "The run failed", run.reason, kept, advice)
    if not run.has_design and (run.state == Run.State.FINISHED or run.status == "infeasible"):
        return _empty_handed(run)
    if run.state == Run.State.CANCELLED:
        after = f" after {duration(run.elapsed_s)}" if run.elapsed_s else ""
        phrase = f"The run was cancelled{after}" + ("" if kept else " before it found a design")
        return clause(
            "state", "neutral", phrase, f"Cancelled{after}", kept or "It had no design yet."
        )
    return None


def _active(run: Run) -> Clause:
    if run.state == Run.State.RUNNING:
        phrase, title = "The run is still searching", "Running"
    elif run.ending:
        phrase, title = "The run waits for its study’s tighter runs", "Waiting"
    else:
        phrase, title = "The run waits for a worker", "Queued"
    phrase += "" if run.has_design else ", and has no design yet"
    return clause("state", "neutral", phrase, title, "The verdict may change until it ends.")


def _empty_handed(run: Run) -> Clause:
    closing = f" that closes at {run.mode}" if run.numbers.shortfall else ""
    if "status" in run.unproven:
        phrase = "No design was found, and the proof that none exists may be wrong"
        title = "No design was found, but one may exist"
        return clause("state", "warning", phrase, title, f"The unproven reason was: “{run.reason}”")
    if run.status == "infeasible":
        limits = "with the kept trees and these limits" if run.fixed_id else "within these limits"
        phrase = f"No design{closing} can exist {limits}, so running longer cannot help"
        return clause("state", "bad", phrase, "Proven impossible", run.reason)
    phrase = (
        f"No design{closing} was found in {duration(run.elapsed_s)}, but none is ruled out, "
        "so running longer may help"
    )
    return clause("state", "warning", phrase, "One may still exist", run.reason)
