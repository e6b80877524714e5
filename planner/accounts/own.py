"""A member's own account: signing in by link, the password and API tokens."""

from typing import Any, cast

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET, require_POST, require_safe

from planner.accounts.forms import TokenForm
from planner.actions import members
from planner.models import ApiToken

CAME_BY_LINK = "came_by_link"


@login_not_required
@require_GET
@never_cache
def sign_in_link(request: HttpRequest, secret: str) -> HttpResponse:
    member = members.redeem_sign_in_link(secret)
    if member is None:
        return render(request, "accounts/link_spent.html", status=410)
    auth.login(request, member, "planner.accounts.roles.MemberBackend")
    request.session[CAME_BY_LINK] = True
    if not member.has_usable_password():
        messages.info(
            request, f"Welcome, {member}. To sign in again later, set a password under Account."
        )
    return redirect("/")


@require_safe
def account(request: HttpRequest) -> HttpResponse:
    return _account_page(request)


@require_POST
@sensitive_post_parameters()
def set_password(request: HttpRequest) -> HttpResponse:
    form = _password_form(request, request.POST)
    if not form.is_valid():
        return _account_page(request, password_form=form)
    auth.update_session_auth_hash(request, form.save())
    request.session.pop(CAME_BY_LINK, None)
    messages.success(request, "Your password is set, and your other sessions are signed out.")
    return redirect("account")


@require_POST
@never_cache
def create_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST)
    if not form.is_valid():
        return _account_page(request, token_form=form)
    # Shown in this answer alone: a redirect would have to store the secret somewhere.
    secret = ApiToken.issue(cast(User, request.user), name=form.cleaned_data["name"])
    return _account_page(request, new_token=secret)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken, pk=pk, user=request.user)
    token.delete()
    messages.success(request, f"The token “{token.name}” is revoked.")
    return redirect("account")


def _password_form(request: HttpRequest, data: Any = None) -> SetPasswordForm:
    """A one-time link stands in for a forgotten password."""
    member = cast(User, request.user)
    knows_one = member.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (PasswordChangeForm if knows_one else SetPasswordForm)(member, data)
    form.fields["new_password1"].help_text = "At least 8 characters, and not a common password."
    form.fields["new_password2"].help_text = ""
    return form


def _account_page(request: HttpRequest, **context: Any) -> HttpResponse:
    defaults = {
        "password_form": _password_form(request),
        "token_form": TokenForm(),
        "tokens": ApiToken.objects.filter(user=cast(User, request.user)),
    }
    return render(request, "accounts/account.html", defaults | context)
