"""Checking, starting and cancelling runs, and verifying designs made elsewhere."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Case, QuerySet, TextField, Value, When
from django.db.models.functions import Now

from optimizer.document import design_from_document
from optimizer.feasibility import obstacle
from optimizer.grid import choose
from optimizer.planning.budget import excess
from optimizer.planning.carry import carry, carry_start
from optimizer.planning.protection import protection
from optimizer.problem import Problem
from optimizer.result import Protection
from optimizer.settings import BUILT, LIMITS, arguments
from optimizer.verify import Verdict, verify
from planner.actions import common, snapshots
from planner.actions.common import blaming, name_or, refusal
from planner.actions.demand_sets import require_symmetric
from planner.actions.snapshots import Origin
from planner.jobs import broker
from planner.models import DemandSet, Project, Run, Snapshot, Topology
from planner.tables import wording

MOST_BROKEN_RULES = 5
_KEEP_INSTEAD = "Keep its trees instead and let new trees use the free fibres, or start afresh."


@dataclass(frozen=True)
class Judgement(Verdict):
    over_budget: str | None
    protection: Protection | None = None

    @property
    def valid(self) -> bool:
        return not (self.violations or self.over_budget)


@dataclass(frozen=True)
class Review:
    obstacle: str | None
    left_out: list[str]


def check_run(
    demand_set: DemandSet,
    *,
    fix: Origin | None = None,
    start_from: Run | Snapshot | None = None,
    **run_settings: Any,
) -> str | None:
    """The check before queueing: why no design can exist, or None if nothing is known against one.

    `run_settings` are `library` and any of `Run.SETTINGS`. Unusable ones raise ValidationError.
    """
    return review_run(demand_set, fix=fix, start_from=start_from, **run_settings).obstacle


def review_run(
    demand_set: DemandSet,
    *,
    fix: Origin | None = None,
    start_from: Run | Snapshot | None = None,
    **run_settings: Any,
) -> Review:
    """`check_run`, and what would be left out of a relative's design."""
    fixed = fixed_design(fix, run_settings, demand_set.topology)
    run = draft_run(demand_set, run_settings, fixed, start_from)
    return Review(obstacle(run.problem), run.left_out)


def start_run(
    user: User,
    demand_set: DemandSet,
    *,
    name: str = "",
    notes: str = "",
    project: Project | None = None,
    idempotency_key: str = "",
    fix: Origin | None = None,
    start_from: Run | Snapshot | None = None,
    **run_settings: Any,
) -> Run:
    """Queues a run. With a key that this user has used before, returns that run instead.

    The run keeps the subnetworks of `fix`, and is never worse than the design of `start_from`.
    """
    common.require_usable_key(idempotency_key)
    fixed = fixed_design(fix, run_settings, demand_set.topology)
    run = draft_run(demand_set, run_settings, fixed, start_from)
    run.project_id = project.pk if project else run.topology.project_id
    run.name, run.notes, run.owner = name_or(name, default_name(run)), notes, user
    run.idempotency_key = idempotency_key
    try:
        with transaction.atomic():
            run.fixed, run.start = snapshots.keep(run.fixed), snapshots.keep(run.start)
            common.store(run)
    except IntegrityError:
        if not idempotency_key:
            raise
        return _first_with_key(run)
    transaction.on_commit(partial(broker.publish_in_background, run.pk))
    return run


def cancel_run(user: User, run: Run) -> None:
    """Ends a run at once, with the best design that it has saved. An ended run stays as it is."""
    common.require_control(user, run)
    cancel_all(Run.objects.filter(pk=run.pk))
    run.refresh_from_db()


def verify_design(demand_set: DemandSet, design: object, **run_settings: Any) -> Judgement:
    """Judges a design document against a demand set and the settings that are rules."""
    problem = draft_run(demand_set, run_settings).problem
    with blaming("design"):
        given = design_from_document(design)
    with blaming("trees"):
        problem = problem.admitting(given)
    verdict = verify(problem, given, any_order=True)
    with blaming("design"):
        counted = protection(problem, given) if problem.protect and verdict.valid else None
    over_budget = excess(given, problem.channels)
    return Judgement(verdict.wavelengths, verdict.violations, over_budget, counted)


def cancel_all(runs: QuerySet[Run]) -> int:
    """No worker need be alive for this. One that is solving finds its token gone, and stops."""
    too_soon = When(wavelengths=None, then=Value("The run was cancelled before it found a design."))
    return runs.filter(state__in=Run.ACTIVE).update(
        state=Run.State.CANCELLED,
        ending="cancelled",
        reason=Case(too_soon, default="reason", output_field=TextField()),
        stage="",
        attempt=None,
        finished_at=Now(),
    )


def fixed_design(
    fix: Origin | None, run_settings: dict[str, Any], topology: Topology | None = None
) -> Snapshot | None:
    """What a run must keep of `fix`, carried over to `topology` if that is a relative's."""
    if fix is None:
        for name in (setting.name for setting in BUILT):
            if run_settings.get(name):
                raise refusal(name, "This needs subnetworks to keep: a run, a drawing or a design.")
        return None
    with_lightpaths = bool(run_settings.get("keep_lightpaths"))
    within_reach = partial(carry, reach_km=run_settings.get("reach_km"))
    fixed = snapshots.snapshot_of(
        fix, "fix", onto=topology, carry=within_reach, with_lightpaths=with_lightpaths
    )
    if with_lightpaths and not fixed.design.lightpaths:
        raise refusal(
            "keep_lightpaths", f"“{fixed}” comes with no lightpaths to keep.", *fixed.left_out
        )
    return fixed


def draft_run(
    demand_set: DemandSet,
    run_settings: dict[str, Any],
    fixed: Snapshot | None = None,
    start_from: Run | Snapshot | None = None,
) -> Run:
    """An unsaved run whose settings agree with each other."""
    run_settings = dict(run_settings)
    library = run_settings.pop("library", None)
    if unknown := run_settings.keys() - Run.SETTINGS:
        raise TypeError(f"not settings of a run: {', '.join(sorted(unknown))}")
    run = Run(demand_set=demand_set, fixed=fixed, version=settings.VERSION, **run_settings)
    run.take_library(library)
    common.validate(run, *Run.SETTINGS)
    # Each value is in range by now, so only these can still clash with something else.
    with blaming("work_limit"):
        _ = run.options
    if fixed and run.method == Run.SolveMethod.PAPER:
        raise refusal("method", "The paper's algorithm designs its own trees, and can keep none.")
    with blaming("channels"):
        choose(run.channels, run.grid)
    # A clash is blamed on the limit that is declared later. Protection causes none, and gives
    # the fewest ROADM nodes a goal.
    so_far: dict[str, Any] = {"protect": run.protect, "grid": run.grid, "library": run.own_library}
    for name, value in arguments(LIMITS, run.serializable_value).items():
        so_far[name] = value
        setattr(run, name, list(value) if isinstance(value, tuple) else value)
        with blaming(name):
            Problem(run.topology.network, (), **so_far)
    if run.duplex:
        require_symmetric(demand_set)
    with blaming("fix", *(fixed.left_out if fixed else ())):
        problem = run.problem
    run.mode = problem.mode
    with blaming("method"):
        problem.check_method(run.method)
    if start_from is not None:
        run.start = snapshots.snapshot_of(
            start_from, "start_from", onto=run.topology, carry=partial(carry_start, problem=problem)
        )
        if broken := verify(run.problem, run.start.design).violations[:MOST_BROKEN_RULES]:
            lead = f"The design of “{run.start}” does not meet this run's demands and limits:"
            advice = [*run.start.left_out, _KEEP_INSTEAD] if run.start.left_out else []
            raise refusal("start_from", lead, *map(str, broken), *advice)
    return run


def default_name(run: Run) -> str:
    parts = [run.topology.name, run.demand_set.name]
    if run.trees:
        parts.append("1 tree" if run.trees == 1 else f"up to {run.trees} trees")
    if run.fewest_roadms:
        parts.append("fewest ROADM nodes")
    elif most := run.roadms or len(run.roadm_sites):
        parts.append(wording.counted(most, "ROADM node"))
    elif run.roadms == 0:
        parts.append("passive")
    parts += ["duplex"] * run.duplex + ["1+1"] * run.protect + [run.mode or ""] * bool(run.mode)
    if run.fixed:
        parts.append("kept lightpaths" if run.keep_lightpaths else "kept trees")
    if run.method == Run.SolveMethod.PAPER:
        parts.append("paper’s method")
    return " · ".join(parts)


def _first_with_key(repeat: Run) -> Run:
    first = Run.objects.get(owner=repeat.owner, idempotency_key=repeat.idempotency_key)
    if not (
        all(getattr(first, f) == getattr(repeat, f) for f in ("demand_set_id", *Run.SETTINGS))
        and first.has_library_of(repeat)
        and snapshots.same_origin(first.fixed, repeat.fixed)
        and snapshots.same_origin(first.start, repeat.start)
    ):
        raise common.key_reused(first)
    return first
