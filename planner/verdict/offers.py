"""What to do about a verdict: a run to look at, or one to start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from django.urls import reverse
from django.utils.http import urlencode

from optimizer.feasibility import noise_obstacle, obstacle
from planner.models import Run
from planner.survey import Survey
from planner.tables.wording import counted
from planner.verdict.clauses import Clause, channel_limit

_FEWEST = {"fewest_roadms": True, "roadms": None, "trees": None, "method": "auto"}
_FREE = {"fix": None, "keep_lightpaths": False, "new_trees": False}


class Offer(TypedDict):
    """Either an existing `run`, or the `changes` to this run's settings for a new one."""

    text: str
    run: int | None
    changes: dict[str, Any] | None


def offers_for(run: Run, survey: Survey | None, clauses: Sequence[Clause]) -> list[Offer]:
    if run.is_active:
        return []
    tones = {each["key"]: each["tone"] for each in clauses}
    offers: list[Offer] = []
    if tones.get("fit") == "warning":
        offers += _with_roadms(run, "make it fit")
    elif _roadms_might_serve(run):
        offers += _with_roadms(run, "serve every request" + f" at {run.mode}" * bool(run.mode))
    elif tones.get("optics") == "warning" and survey and survey.optics:
        mode = survey.optics.mode.name
        changes = _FEWEST | {"mode": mode} | (_FREE if run.fixed_id else {})
        offers.append(_new(f"Find the fewest ROADM nodes that close at {mode}", changes))
    elif run.unprotected_count and not (run.fewest_roadms or run.fixed_id):
        offers.append(_new("Find the fewest ROADM nodes that protect the unprotected", _FEWEST))
    if run.state != Run.State.FINISHED:
        offers.append(_new("Run it again", {}))
    elif run.status == "infeasible" and not run.unproven:
        offers.append(_new("Run again with looser limits", {}))
    elif run.status == "unknown":
        offers.append(_new("Run again with more time or looser limits", {}))
    return offers


def address_of(offer: Offer, run: Run) -> str:
    """The page of the run on offer, or the run form filled in."""
    if offer["run"]:
        return reverse("run", args=[offer["run"]])
    fields = {
        name: "on" if value is True else value or ""
        for name, value in (offer["changes"] or {}).items()
    }
    return f"{reverse('run-new')}?{urlencode({'like': run.pk} | fields)}"


def _new(text: str, changes: dict[str, Any]) -> Offer:
    return {"text": text, "run": None, "changes": changes}


def _roadms_might_serve(run: Run) -> bool:
    """Whether it found no way within its reach or mode, though more ROADM nodes might give one."""
    if run.has_design or not (run.reach_km or run.mode) or run.state != Run.State.FINISHED:
        return False
    freed = replace(run.problem, trees=None, fixed=None)
    return not (obstacle(freed) or noise_obstacle(freed))


def _with_roadms(run: Run, goal: str) -> Iterator[Offer]:
    limit = channel_limit(run)
    if found := _fitting(run, limit):
        nodes = counted(found.roadm_count, "ROADM node") if found.roadm_count else "no ROADM node"
        text = f"See run {found.pk}, which fits with {nodes} and W {found.wavelengths:,}"
        yield {"text": text, "run": found.pk, "changes": None}
        if not found.roadm_count or (found.fewest_roadms and channel_limit(found) == limit):
            return
    sought = run.fewest_roadms and run.roadms is None and not run.fixed_id
    if not (sought and (run.channels == limit or not run.has_design)):
        anew = ", on new trees" if run.fixed_id else ""
        changes = _FEWEST | {"channels": limit} | (_FREE if run.fixed_id else {})
        yield _new(f"Find the fewest ROADM nodes that {goal}{anew}", changes)


def _fitting(run: Run, limit: int) -> Run | None:
    """Of the ended runs that give these demands all that this one asks, the one with the fewest."""
    runs = Run.objects.filter(demand_set=run.demand_set_id, wavelengths__lte=limit)
    runs = runs.exclude(state__in=Run.ACTIVE).exclude(pk=run.pk)
    runs = runs.filter(keep_lightpaths=False)  # Their W may hide holes.
    if run.reach_km:
        runs = runs.filter(reach_km__lte=run.reach_km)
    if run.mode:
        runs = runs.filter(mode=run.mode, library_digest=run.library_digest)
    if run.duplex:
        runs = runs.filter(duplex=True)
    if run.protect:
        runs = runs.filter(protect=True, unprotected_count=0)
    return runs.order_by("roadm_count", "-fewest_roadms", "wavelengths", "id").first()
