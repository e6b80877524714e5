"""Projects, and their approved designs."""

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import transaction
from django.utils import timezone

from planner.actions.common import hold, refusal
from planner.models import Project, Run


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


def withdraw_approval(run: Run) -> None:
    """Another run's approval stays, even if it was given a moment ago."""
    Project.objects.filter(approved_run=run).update(
        approved_run=None, approved_by=None, approved_at=None
    )
    run.refresh_from_db()
