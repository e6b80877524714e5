"""Checking, starting and cancelling runs, and verifying designs made elsewhere."""

from functools import partial
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Case, TextField, Value, When
from django.db.models.functions import Now

from optimizer.document import design_from_document
from optimizer.feasibility import obstacle
from optimizer.verify import Verdict, verify
from planner.actions.common import blaming, name_or, refusal, require_control, store, validate
from planner.jobs import broker
from planner.models import DemandSet, Run

KEY_FIELD = "Idempotency-Key"


def check_run(demand_set: DemandSet, **run_settings: Any) -> str | None:
    """The check before queueing: why no design can exist, or None if nothing is known against one.

    `run_settings` are any of `Run.SETTINGS`. Those that cannot be used raise ValidationError.
    """
    return obstacle(_draft(demand_set, run_settings).problem)


def start_run(
    user: User,
    demand_set: DemandSet,
    *,
    name: str = "",
    notes: str = "",
    idempotency_key: str = "",
    **run_settings: Any,
) -> Run:
    """Queues a run. With a key that this user has used before, returns that run instead."""
    if len(idempotency_key) > 255 or not idempotency_key.isprintable():
        raise refusal(KEY_FIELD, "A key is at most 255 printable characters.")
    run = _draft(demand_set, run_settings)
    run.name, run.notes, run.owner = name_or(name, _default_name(run)), notes, user
    run.idempotency_key, run.version = idempotency_key, settings.VERSION
    try:
        store(run)
    except IntegrityError:
        if not idempotency_key:
            raise
        return _first_with_key(run)
    transaction.on_commit(partial(broker.publish_in_background, run.pk))
    return run


def cancel_run(user: User, run: Run) -> None:
    """Ends a run at once, with the best design that it has saved. An ended run stays as it is.

    No worker need be alive for this. One that is solving finds its token gone, and stops.
    """
    require_control(user, run)
    too_soon = When(wavelengths=None, then=Value("The run was cancelled before it found a design."))
    Run.objects.filter(pk=run.pk, state__in=Run.ACTIVE).update(
        state=Run.State.CANCELLED,
        ending="cancelled",
        reason=Case(too_soon, default="reason", output_field=TextField()),
        stage="",
        attempt=None,
        finished_at=Now(),
    )
    run.refresh_from_db()


def verify_design(demand_set: DemandSet, design: object, **run_settings: Any) -> Verdict:
    """Judges a design document against a demand set, a limit on trees and a reach."""
    problem = _draft(demand_set, run_settings).problem
    with blaming("design"):
        return verify(problem, design_from_document(design))


def _draft(demand_set: DemandSet, run_settings: dict[str, Any]) -> Run:
    if unknown := run_settings.keys() - Run.SETTINGS:
        raise TypeError(f"not settings of a run: {', '.join(sorted(unknown))}")
    run = Run(demand_set=demand_set, **run_settings)
    validate(run, *Run.SETTINGS)
    # Each value is in range by now, so only these two can still clash with something else.
    with blaming("reach_km"):
        _ = run.problem
    with blaming("work_limit"):
        _ = run.options
    return run


def _default_name(run: Run) -> str:
    parts = [run.topology.name, run.demand_set.name]
    if run.trees:
        parts.append("1 tree" if run.trees == 1 else f"{run.trees} trees")
    return " · ".join(parts)


def _first_with_key(repeat: Run) -> Run:
    first = Run.objects.get(owner=repeat.owner, idempotency_key=repeat.idempotency_key)
    if any(getattr(first, f) != getattr(repeat, f) for f in ("demand_set_id", *Run.SETTINGS)):
        message = f"This key started run {first.pk}, with other settings. Use a new key."
        raise refusal(KEY_FIELD, message, code="key_reused")
    return first
