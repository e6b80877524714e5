"""Changing and deleting what members have made."""

from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404

from planner.actions.common import hold, require_control, validate
from planner.actions.projects import move
from planner.models import (
    DemandSet,
    Drawing,
    Item,
    Library,
    Project,
    Run,
    Snapshot,
    Study,
    Topology,
    Upload,
)


@dataclass(frozen=True)
class Dependants:
    """What would be deleted with an item."""

    runs: list[Run] = field(default_factory=list)
    studies: list[Study] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)
    demand_sets: list[DemandSet] = field(default_factory=list)

    @property
    def items(self) -> list[Item]:
        return [*self.runs, *self.studies, *self.drawings, *self.demand_sets]


class InUseError(Exception):
    """Runs depend on the item, and their deletion was not confirmed."""

    def __init__(self, item: Item, runs: list[Run]) -> None:
        super().__init__(f"Runs depend on the {item._meta.verbose_name} “{item}”.")
        self.runs = runs


class KeptError(Exception):
    """The item cannot be deleted as things stand."""


@transaction.atomic
def change(user: User, item: Item, *, project: Project | None = None, **naming: str | None) -> None:
    """Renames it and moves it to another project, both or neither."""
    rename(user, item, **naming)
    if project and isinstance(item, Topology | Library | Run | Study):
        move(user, item, project)


def rename(user: User, item: Item, *, name: str | None = None, notes: str | None = None) -> None:
    """Changes the name, the notes or both."""
    require_control(user, item)
    changes = {"name": name if name is None else name.strip(), "notes": notes}
    changes = {column: text for column, text in changes.items() if text is not None}
    for column, text in changes.items():
        setattr(item, column, text)
    validate(item, *changes)
    type(item)._default_manager.filter(pk=item.pk).update(**changes)


def dependants(item: Item) -> Dependants:
    """A run has its own copy of a drawing, design or library, and outlives the original."""
    runs = Run.objects.for_list()
    match item:
        case Topology():
            return Dependants(
                list(runs.filter(demand_set__topology=item)),
                list(Study.objects.for_list().filter(topology=item)),
                list(Drawing.objects.for_list().filter(topology=item)),
                list(DemandSet.objects.for_list().filter(topology=item)),
            )
        case DemandSet():
            return Dependants(list(runs.filter(demand_set=item)))
        case Study():
            return Dependants(list(runs.filter(study=item)))
    return Dependants()


def why_kept(item: Item, found: Dependants) -> str | None:
    """What forbids deleting it with its dependants. An approval never goes as a side effect."""
    if isinstance(item, Project) and item.is_default:
        return "The default project cannot be deleted."
    runs = [item] if isinstance(item, Run) else found.runs
    approving = [run.project for run in runs if run.is_approved]
    if isinstance(item, Project) and item.approved_run_id:
        approving = [item]
    for project in approving:
        return (
            f"Run {project.approved_run_id} is the approved design of the project “{project}”. "
            f"Withdraw the approval first."
        )
    return None


@transaction.atomic
def delete(user: User, item: Item, *, with_runs: bool = False) -> None:
    """Deletes an item with its dependants, all of which the user must control.

    A running run stops, since its worker finds no row to write to. A topology's copies stay, as
    copies of its own parent. What a project holds goes to the default project.
    """
    require_control(user, item)
    _hold(item)
    item.refresh_from_db()
    found = dependants(item)
    if reason := why_kept(item, found):
        raise KeptError(reason)
    if found.runs and not with_runs:
        raise InUseError(item, found.runs)
    doomed = [*found.items, item]
    for dependant in doomed:
        require_control(user, dependant)
    _hand_on(item)
    for model in (Run, Study, Drawing, DemandSet, Topology, Library, Project):
        rows = model.objects.filter(pk__in=[row.pk for row in doomed if isinstance(row, model)])
        # Held first, so that no worker adds history between the children's deletion and theirs.
        list(rows.select_for_update().values_list("pk"))
        rows.only("pk").delete()
    copies = {row.fixed_id for row in doomed if isinstance(row, Run | Study)}
    copies |= {row.start_id for row in doomed if isinstance(row, Run)}
    Snapshot.objects.unused().filter(pk__in=[pk for pk in copies if pk]).delete()
    files = {row.upload_id for row in doomed if isinstance(row, Topology | DemandSet)}
    if isinstance(item, Topology):
        files.add(item.node_upload_id)
    Upload.objects.unused().filter(pk__in=[pk for pk in files if pk]).delete()


def _hand_on(item: Item) -> None:
    if isinstance(item, Topology):
        item.copies.update(parent=item.parent_id)
    elif isinstance(item, Project):
        for model in (Topology, Library, Study, Run):
            model.objects.filter(project=item).update(project=Project.objects.default())


def _hold(item: Item) -> None:
    """Keeps new dependants away until the transaction ends: `store` takes the same locks."""
    if not hold(type(item), item.pk):
        raise Http404("It has been deleted.")
    if isinstance(item, Topology):
        list(item.demand_sets.select_for_update().values_list("pk"))
