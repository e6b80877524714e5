"""Starting and cancelling studies."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from optimizer.planning.study import Step, expand
from planner.actions import common, runs, snapshots
from planner.actions.common import blaming, name_or, refusal
from planner.jobs import broker
from planner.models import DemandSet, Project, Run, Study
from planner.models.base import NAME_LENGTH

AXES = {
    "demand_sets": "demand sets",
    "trees": "trees",
    "reaches_km": "reach",
    "seeds": "seeds",
    "roadms": "ROADM nodes",
}


def start_study(
    user: User,
    demand_sets: Sequence[DemandSet],
    *,
    trees: Sequence[int | None] = (None,),
    reaches_km: Sequence[float | None] = (None,),
    seeds: Sequence[int] = (0,),
    roadms: Sequence[int | None] = (None,),
    name: str = "",
    notes: str = "",
    project: Project | None = None,
    idempotency_key: str = "",
    fix: snapshots.Origin | None = None,
    **run_settings: Any,
) -> Study:
    """Queues a run for each combination, all or none. In the lists, None is a run's default.

    `run_settings` are `library` and any of `Study.SETTINGS`. A key works as for `start_run`.
    """
    common.require_usable_key(idempotency_key)
    by_id = {demand_set.pk: demand_set for demand_set in demand_sets}
    lists = (by_id, trees, reaches_km, seeds, roadms)
    sweep: dict[str, list[Any]] = {
        axis: list(dict.fromkeys(values)) for axis, values in zip(AXES, lists, strict=True)
    }
    _check_sweep(sweep, demand_sets)
    if run_settings.get("fewest_roadms") and len(sweep["roadms"]) > 1:
        raise refusal("roadms", "Give one number only, or do not ask for the fewest ROADM nodes.")
    with blaming():
        steps = expand(*sweep.values())
    topology = demand_sets[0].topology
    fixed = runs.fixed_design(fix, run_settings, topology)
    with _blaming_lists():
        drafts = [
            runs.draft_run(by_id[step.demand_set], {**run_settings, **_swept(step)}, fixed)
            for step in steps
        ]
    study = Study(
        owner=user,
        topology=topology,
        project_id=project.pk if project else topology.project_id,
        name=name_or(name, _default_name(drafts[0], sweep)),
        notes=notes,
        sweep=sweep,
        settings={setting: getattr(drafts[0], setting) for setting in Study.SETTINGS},
        idempotency_key=idempotency_key,
    )
    study.take_library(drafts[0])
    try:
        with transaction.atomic():
            study.fixed = snapshots.keep(fixed)
            _store(study, drafts, steps)
    except IntegrityError:
        if not idempotency_key:
            raise
        return _first_with_key(study)
    transaction.on_commit(partial(broker.publish_in_background, *(run.pk for run in drafts)))
    return study


def cancel_study(user: User, study: Study) -> None:
    """Ends all of its runs at once, each with its best design. An ended study stays as it is."""
    common.require_control(user, study)
    with transaction.atomic():
        common.hold(Study, study.pk)  # Before its runs, as a deletion does.
        if runs.cancel_all(Run.objects.filter(study=study)):
            Study.objects.filter(pk=study.pk).update(cancelled=True)
    study.reload()


def _check_sweep(sweep: dict[str, list[Any]], demand_sets: Sequence[DemandSet]) -> None:
    for axis, values in sweep.items():
        if not values:
            raise refusal(axis, "Give at least one value.")
    if len({demand_set.topology_id for demand_set in demand_sets}) > 1:
        raise refusal("demand_sets", "A study's demand sets must all be of one topology.")
    with _blaming_lists():
        for setting, axis in Study.SWEPT.items():
            for value in sweep[axis]:
                common.validate(Run(**{setting: value}), setting)


@contextmanager
def _blaming_lists() -> Iterator[None]:
    """Turns errors of a run's setting into errors of the list that it was taken from."""
    try:
        yield
    except ValidationError as error:
        found = error.error_dict.items()
        raise ValidationError({Study.SWEPT.get(name, name): its for name, its in found}) from error


def _swept(step: Step) -> dict[str, Any]:
    return {setting: getattr(step, setting) for setting in Study.SWEPT}


def _store(study: Study, drafts: Sequence[Run], steps: Sequence[Step]) -> None:
    common.store(study)
    for run, step in zip(drafts, steps, strict=True):
        run.owner, run.study, run.fixed = study.owner, study, study.fixed
        run.project_id = study.project_id
        run.name = _run_name(run, study.sweep)
        common.store(run)
        run.tighter.add(*(drafts[position] for position in step.tighter))


def _default_name(run: Run, sweep: dict[str, list[Any]]) -> str:
    swept = [noun for axis, noun in AXES.items() if len(sweep[axis]) > 1]
    return f"{run.topology.name} · by {' and '.join(swept)}" if swept else runs.default_name(run)


def _run_name(run: Run, sweep: dict[str, list[Any]]) -> str:
    parts = [runs.default_name(run)]
    if len(sweep["reaches_km"]) > 1:
        parts.append(f"{run.reach_km:,g} km" if run.reach_km else "any reach")
    if len(sweep["seeds"]) > 1:
        parts.append(f"seed {run.seed}")
    return " · ".join(parts)[:NAME_LENGTH]


def _first_with_key(repeat: Study) -> Study:
    first = Study.objects.get(owner=repeat.owner, idempotency_key=repeat.idempotency_key)
    same_settings = (first.axes, first.shared) == (repeat.axes, repeat.shared)
    same_settings &= first.has_library_of(repeat)
    if not (same_settings and snapshots.same_origin(first.fixed, repeat.fixed)):
        raise common.key_reused(first)
    return first
