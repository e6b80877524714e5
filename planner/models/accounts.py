"""Members' roles and secrets. A member is Django's `User`; `is_staff` marks an administrator."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.db import models
from django.utils import timezone


class Viewer(models.Model):
    """Marks a member who reads everything and changes nothing."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, on_delete=models.CASCADE, primary_key=True, related_name="viewer"
    )

    def __str__(self) -> str:
        return f"Viewer {self.pk}"


def can_write(user: User | AnonymousUser) -> bool:
    return user.is_authenticated and not hasattr(user, "viewer")


class Secret(models.Model):
    """A random string that is shown once and stored only as its hash."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @staticmethod
    def digest_of(secret: str) -> str:
        # 256 random bits cannot be guessed, so a salt or a slow hash would add nothing.
        return hashlib.sha256(secret.encode()).hexdigest()

    @classmethod
    def issue(cls, user: User, **fields: Any) -> str:
        secret = secrets.token_hex(32)
        cls(user=user, digest=cls.digest_of(secret), **fields).save()
        return secret


class ApiToken(Secret):
    name = models.CharField(max_length=100)
    last_used_on = models.DateField(null=True, blank=True)

    class Meta(Secret.Meta):
        verbose_name = "API token"


class SignInLink(Secret):
    LIFETIME = timedelta(days=3)
