"""What a viewer may do: read everything, and look after their own account."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from rest_framework.permissions import SAFE_METHODS

from planner.models.accounts import can_write

ONLY_READS = "You are a viewer: you can read everything, and change nothing."
OWN_ACCOUNT = frozenset({"sign-in", "sign-out", "set-password", "revoke-token"})
"""The only routes that take a viewer's POST. A new route is closed without more ado."""
FORMS = ("-new", "-edit", "-delete", "-copy", "-upload", "-preview")
"""The endings of the routes that show a form, which a viewer could not send."""


class ViewersOnlyRead(MiddlewareMixin):
    """For the pages. The API knows a token's member only later, and has a permission for this."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        route = getattr(request.resolver_match, "url_name", None) or ""
        if request.path_info.startswith("/api/") or route in OWN_ACCOUNT:
            return None
        writes = request.method not in SAFE_METHODS or route.endswith(FORMS)
        if writes and request.user.is_authenticated and not can_write(request.user):
            raise PermissionDenied(ONLY_READS)
        return None


class MemberBackend(ModelBackend):
    """Loads the role with the member, so that no page spends a query on it."""

    def authenticate(self, request: HttpRequest | None, *args: Any, **credentials: Any) -> User:
        if member := super().authenticate(request, *args, **credentials):
            return member
        raise PermissionDenied  # Or the plain backend, kept for older sessions, would hash again.

    def get_user(self, user_id: int) -> User | None:
        return User.objects.select_related("viewer").filter(pk=user_id, is_active=True).first()


def page_context(request: HttpRequest) -> dict[str, Any]:
    member = getattr(request, "user", None)  # A request can be refused before it has one.
    return {"can_write": member is not None and can_write(member)}
