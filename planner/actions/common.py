"""What every action needs: how to refuse, and how to store an item."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import ForeignKey, Model

from optimizer.errors import InputError, TooManyRequestsError
from planner.models import Item
from planner.models.base import NAME_LENGTH

AnItem = TypeVar("AnItem", bound=Item)
KEY_FIELD = "Idempotency-Key"


def refusal(field: str, *messages: str, code: str = "invalid") -> ValidationError:
    return ValidationError({field: [ValidationError(text, code=code) for text in messages]})


@contextmanager
def blaming(field: str = NON_FIELD_ERRORS, *background: str) -> Iterator[None]:
    """Turns the optimizer's objections into errors of a field, followed by the `background`."""
    try:
        yield
    except InputError as error:
        code = "too_large" if isinstance(error, TooManyRequestsError) else "invalid"
        raise refusal(field, *error.problems, *background, code=code) from error


def require_at_most(limit: int, count: int, things: str, field: str) -> None:
    if count > limit:
        message = f"That is {count:,} {things}; this service takes at most {limit:,}."
        raise refusal(field, message, code="too_large")


def require_control(user: User, item: Item) -> None:
    if not item.may_be_changed_by(user):
        owner = f"{item.owner}, who owns it, or " if item.owner else ""
        raise PermissionDenied(
            f"Only {owner}an administrator may change the {item._meta.verbose_name} “{item}”."
        )


def name_or(name: str, default: str) -> str:
    return name.strip() or default[:NAME_LENGTH]


def validate(item: Item, *fields: str) -> None:
    item.clean_fields(exclude=[f.name for f in item._meta.fields if f.name not in fields])


def require_usable_key(key: str) -> None:
    if len(key) > 255 or not key.isprintable():
        raise refusal(KEY_FIELD, "A key is at most 255 printable characters.")


def key_reused(first: Item) -> ValidationError:
    started = f"{first._meta.verbose_name} {first.pk}"
    message = f"This key started {started}, with other settings. Use a new key."
    return refusal(KEY_FIELD, message, code="key_reused")


def hold(model: type[Model], pk: int) -> bool:
    """Keeps a row from being deleted until the transaction ends, if it still exists."""
    return bool(model._default_manager.select_for_update().filter(pk=pk).values_list("pk"))


def store(item: AnItem) -> AnItem:
    """Saves a new item, holding what it refers to so that no one deletes that meanwhile."""
    validate(item, "name", "notes")
    with transaction.atomic():
        for field in item._meta.fields:
            if not isinstance(field, ForeignKey) or field.name == "owner":
                continue
            pk = getattr(item, field.attname)
            if pk is not None and not hold(field.related_model, pk):
                raise refusal(field.name, "It has been deleted.", code="does_not_exist")
        item.save()
    return item
