"""The administrators' page: adding, disabling and appointing members."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from planner.accounts.forms import MemberForm
from planner.actions import members
from planner.models import SignInLink

CHANGES = {
    "disable": ({"active": False}, "is disabled"),
    "enable": ({"active": True}, "is enabled"),
    "appoint": ({"administrator": True}, "is an administrator"),
    "demote": ({"administrator": False}, "is no longer an administrator"),
    "restrict": ({"viewer": True}, "is a viewer, and can only read"),
    "admit": ({"viewer": False}, "is no longer a viewer"),
}


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def member_list(request: HttpRequest) -> HttpResponse:
    _require_administrator(request)
    form = MemberForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return _page_with_link(request, members.add_member(**form.cleaned_data))
        except ValidationError as error:
            form.add_error(None, error)
    return _page(request, form=form)


@require_POST
@never_cache
def change_member(request: HttpRequest, pk: int, change: str) -> HttpResponse:
    _require_administrator(request)
    member = get_object_or_404(User, pk=pk)
    if change == "link":
        return _page_with_link(request, member)
    if change not in CHANGES:
        raise Http404
    changes, outcome = CHANGES[change]
    try:
        members.change_member(member, **changes)
        messages.success(request, f"{member} {outcome}.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect("account" if member == request.user and not member.is_staff else "members")


def _require_administrator(request: HttpRequest) -> None:
    if not request.user.is_staff:
        raise PermissionDenied("Only an administrator may manage members.")


def _page_with_link(request: HttpRequest, member: User) -> HttpResponse:
    link = request.build_absolute_uri(members.issue_sign_in_path(member))
    return _page(request, invited=member, link=link, link_days=SignInLink.LIFETIME.days)


def _page(request: HttpRequest, **context: Any) -> HttpResponse:
    everyone = User.objects.select_related("viewer").order_by("-is_active", "username")
    defaults = {"form": MemberForm(), "members": everyone}
    return render(request, "accounts/members.html", defaults | context)
