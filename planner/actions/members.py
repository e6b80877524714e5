"""Members and their secrets."""

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from planner.actions.common import refusal
from planner.models import ApiToken, SignInLink, Viewer


def add_member(username: str, *, administrator: bool = False, viewer: bool = False) -> User:
    """A new member has no password: they come in by a one-time link, and set one."""
    if administrator and viewer:
        raise refusal("viewer", "A viewer changes nothing, and so cannot be an administrator.")
    member = User(username=username, is_staff=administrator)
    member.set_unusable_password()
    member.full_clean()
    if twin := User.objects.filter(username__iexact=member.username).first():
        raise refusal("username", f"There is a member called {twin} already.")
    with transaction.atomic():
        member.save()
        if viewer:
            Viewer.objects.create(user=member)
    return member


@transaction.atomic
def change_member(
    member: User,
    *,
    active: bool | None = None,
    administrator: bool | None = None,
    viewer: bool | None = None,
) -> None:
    """A disabled member's password, sessions, tokens and links stop working. Their work stays.

    A member has one role: a viewer is no administrator, and an administrator no viewer.
    """
    if viewer:
        administrator = False
    elif administrator:
        viewer = False
    administrators = list(User.objects.select_for_update().filter(is_staff=True, is_active=True))
    if administrators == [member] and False in (active, administrator):
        raise refusal("username", f"{member} is the only administrator. Appoint another first.")
    if active is not None:
        member.is_active = active
    if administrator is not None:
        member.is_staff = administrator
    member.save(update_fields=["is_active", "is_staff"])
    if viewer:
        Viewer.objects.get_or_create(user=member)
    elif viewer is not None:
        Viewer.objects.filter(user=member).delete()
    member.refresh_from_db()


def issue_sign_in_path(member: User) -> str:
    return reverse("sign-in-link", args=[SignInLink.issue(member)])


def redeem_sign_in_link(secret: str) -> User | None:
    """The link's member, once: of two requests at the same time, only one deletes the row."""
    links = SignInLink.objects.filter(
        digest=SignInLink.digest_of(secret),
        created_at__gt=timezone.now() - SignInLink.LIFETIME,
        user__is_active=True,
    )
    link = links.select_related("user").first()
    return link.user if link and link.delete()[0] else None


def member_with_token(secret: str) -> User | None:
    tokens = ApiToken.objects.filter(digest=ApiToken.digest_of(secret), user__is_active=True)
    if (token := tokens.select_related("user__viewer").first()) is None:
        return None
    if token.last_used_on != (today := timezone.localdate()):
        ApiToken.objects.filter(pk=token.pk).update(last_used_on=today)
    return token.user
