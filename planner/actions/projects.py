"""Projects: adding one, moving things between them, and approving a design."""

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone

from planner.actions.common import hold, refusal, require_control, store
from planner.models import Library, Project, Run, Study, Topology


def add_project(user: User, *, name: str, notes: str = "") -> Project:
    return store(Project(owner=user, name=name.strip(), notes=notes))


@transaction.atomic
def move(user: User, item: Topology | Library | Run | Study, project: Project) -> None:
    """A topology takes along its studies and runs, and a study its runs.

    Left behind are those of other projects, those that the user may not change, and the approved.
    """
    require_control(user, item)
    if project.pk == item.project_id:
        return
    hold(type(item), item.pk)
    if not hold(Project, project.pk):
        raise refusal("project", "It has been deleted.", code="does_not_exist")
    if isinstance(item, Run) and Project.objects.filter(approved_run=item).exists():
        message = f"It is the approved design of “{item.project}”. Withdraw the approval first."
        raise refusal("project", message, code="approved")
    movable = Q(project=item.project_id) & (Q() if user.is_staff else Q(owner=user))
    runs = Run.objects.filter(movable).exclude(project__approved_run=F("pk"))
    if isinstance(item, Topology):
        Study.objects.filter(movable, topology=item).update(project=project)
        runs.filter(demand_set__topology=item).update(project=project)
    elif isinstance(item, Study):
        runs.filter(study=item).update(project=project)
    type(item).objects.filter(pk=item.pk).update(project=project)
    item.project = project


@transaction.atomic
def approve(user: User, run: Run) -> None:
    """Makes it its project's approved design, in place of any other. Any member may.

    Approving it again keeps the first record.
    """
    if not hold(Run, run.pk):
        raise refusal(NON_FIELD_ERRORS, "It has been deleted.", code="does_not_exist")
    run.refresh_from_db()
    if run.is_active:
        message = f"Run {run.pk} is {run.state}, so its design may change. Wait, or cancel it."
        raise refusal(NON_FIELD_ERRORS, message, code="unfinished")
    if not run.has_design:
        message = f"Run {run.pk} has no design to approve."
        raise refusal(NON_FIELD_ERRORS, message, code="no_design")
    Project.objects.filter(pk=run.project_id).exclude(approved_run=run).update(
        approved_run=run, approved_by=user, approved_at=timezone.now()
    )
    run.refresh_from_db()


def withdraw_approval(run: Run) -> None:
    """Another run's approval stays, even if it was given a moment ago."""
    Project.objects.filter(approved_run=run).update(
        approved_run=None, approved_by=None, approved_at=None
    )
    run.refresh_from_db()
