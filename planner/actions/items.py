"""Renaming and deleting topologies, demand sets and runs."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from planner.actions.common import require_control, validate
from planner.models import DemandSet, Item, Run, Topology, Upload


@dataclass(frozen=True)
class Dependants:
    """What would be deleted with an item."""

    demand_sets: list[DemandSet]
    runs: list[Run]


class InUseError(Exception):
    """Runs depend on the item, and their deletion was not confirmed."""

    def __init__(self, item: Item, runs: list[Run]) -> None:
        super().__init__(f"Runs depend on the {item._meta.verbose_name} “{item}”.")
        self.runs = runs


def rename(user: User, item: Item, *, name: str | None = None, notes: str | None = None) -> None:
    """Changes the name, the notes or both. Nothing else about an item ever changes."""
    require_control(user, item)
    changes = {"name": name if name is None else name.strip(), "notes": notes}
    changes = {field: text for field, text in changes.items() if text is not None}
    for field, text in changes.items():
        setattr(item, field, text)
    validate(item, *changes)
    type(item)._default_manager.filter(pk=item.pk).update(**changes)


def dependants(item: Item) -> Dependants:
    runs = Run.objects.for_list()
    if isinstance(item, Topology):
        demand_sets = DemandSet.objects.for_list().filter(topology=item)
        return Dependants(list(demand_sets), list(runs.filter(demand_set__topology=item)))
    return Dependants([], list(runs.filter(demand_set=item)) if isinstance(item, DemandSet) else [])


@transaction.atomic
def delete(user: User, item: Item, *, with_runs: bool = False) -> None:
    """Deletes an item with its dependants, all of which the user must control.

    A running run stops, since its worker finds no row to write to.
    """
    require_control(user, item)
    _hold(item)
    found = dependants(item)
    if found.runs and not with_runs:
        raise InUseError(item, found.runs)
    doomed = [*found.runs, *found.demand_sets, item]
    for dependant in doomed:
        require_control(user, dependant)
    for model in (Run, DemandSet, Topology):
        rows = model.objects.filter(pk__in=[row.pk for row in doomed if isinstance(row, model)])
        # Held first, so that no worker adds history between the children's deletion and theirs.
        list(rows.select_for_update().values_list("pk"))
        rows.only("pk").delete()
    files = {row.upload_id for row in doomed if isinstance(row, Topology | DemandSet)}
    if isinstance(item, Topology):
        files.add(item.node_upload_id)
    Upload.objects.unused().filter(pk__in=[pk for pk in files if pk]).delete()


def _hold(item: Item) -> None:
    """Keeps new dependants away until the transaction ends: `store` takes the same locks."""
    list(type(item)._default_manager.select_for_update().filter(pk=item.pk).values_list("pk"))
    if isinstance(item, Topology):
        list(item.demand_sets.select_for_update().values_list("pk"))
