"""Projects: their list, a page for each, and approving a run."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from planner import actions
from planner.models import Project, Run
from planner.views.common import Request


@require_safe
def project(request: Request, pk: int) -> HttpResponse:
    return redirect(f"/runs/?project={get_object_or_404(Project, pk=pk).pk}")


@require_POST
def approve(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    try:
        actions.approve(request.user, run)
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect(run)


@require_POST
def withdraw(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    actions.withdraw_approval(run)
    return redirect(run)
