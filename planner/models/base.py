"""What projects, topologies, demand sets, drawings, libraries, runs and studies have in common."""

from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.db.models.functions import Cast, Concat
from django.urls import reverse
from django.utils import timezone

from planner.models.accounts import can_write

NAME_LENGTH = 200
NOTES_LENGTH = 10_000


class Item(models.Model):
    """Something that a member made. Once it is stored, only its name and notes can be saved."""

    PAGE: ClassVar[str]
    EDITABLE = frozenset({"name", "notes"})

    name = models.CharField(max_length=NAME_LENGTH)
    notes = models.TextField(blank=True, max_length=NOTES_LENGTH)
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        on_delete=models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Empty for the examples that come with an installation.",
    )
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def save(self, **options: Any) -> None:
        fields = options.get("update_fields")
        if not self._state.adding and (fields is None or not self.EDITABLE.issuperset(fields)):
            raise ValueError(f"Only the name and notes of a {self._meta.verbose_name} can change.")
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse(self.PAGE, args=[self.pk])

    def may_be_changed_by(self, user: User) -> bool:
        """Only the owner or an administrator changes, cancels or deletes."""
        owns = self.owner_id is not None and self.owner_id == user.pk
        return (user.is_staff or owns) and can_write(user)


def label(model: type[Item], path: str = "") -> models.Case:
    """An item's name, with its id if another has that name too. `path` is such as "topology__"."""
    named = model._default_manager.order_by().values("name").annotate(n=models.Count("pk"))
    shared = {f"{path}name__in": named.filter(n__gt=1).values("name")}
    text = models.CharField()
    numbered = Concat(f"{path}name", models.Value(" #"), Cast(f"{path}id", text))
    return models.Case(models.When(**shared, then=numbered), default=f"{path}name")
