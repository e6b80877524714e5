"""What a viewer may do: read everything, and look after their own account."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from planner.models.accounts import can_write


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
