"""Equipment libraries, and the copy that a run or a study keeps of the one that it used."""

import json
from dataclasses import asdict
from functools import cached_property
from hashlib import sha256
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower

from optimizer import library as optical
from optimizer.formats.library_file import library_from_document, library_to_document
from planner.models.base import Item, label
from planner.models.projects import InProject


class LibraryQuerySet(models.QuerySet["Library"]):
    def for_list(self) -> Self:
        return self.select_related("owner", "project")

    def labelled(self) -> Self:
        """By name, for choosing from."""
        return self.only("name").annotate(label=label(Library)).order_by(Lower("name"), "id")


class Library(InProject, Item):
    """Unlike other items, its content can change, since every run keeps a copy."""

    PAGE = "library"

    content = models.JSONField(help_text="A dfop-library/1, without its name.")

    objects = LibraryQuerySet.as_manager()

    class Meta(Item.Meta):
        verbose_name_plural = "libraries"

    @property
    def equipment_library(self) -> optical.Library:
        return library_from_document(self.content | {"name": self.name})

    @staticmethod
    def columns_of(library: optical.Library) -> dict[str, Any]:
        content = library_to_document(library)
        return {"name": content.pop("name"), "content": content}

    def clean_fields(self, exclude: Any = None) -> None:
        """Its name goes into its file."""
        if fault := optical.faults(optical.Library, {"name": self.name}).get("name"):
            raise ValidationError({"name": f"It {fault}."})
        super().clean_fields(exclude)


class UsesLibrary(models.Model):
    library = models.ForeignKey(
        Library,
        on_delete=models.SET_NULL,
        null=True,
        blank=True,
        related_name="%(class)s_set",
        help_text="Null for the default library, and once its own is deleted.",
    )
    library_copy = models.JSONField(
        null=True, blank=True, help_text="As it was at the start. Null: the default."
    )
    library_digest = models.CharField(
        max_length=64, blank=True, help_text="The same where the same lightpaths close."
    )

    class Meta:
        abstract = True

    @cached_property
    def own_library(self) -> optical.Library | None:
        return library_from_document(self.library_copy) if self.library_copy else None

    @property
    def equipment_library(self) -> optical.Library:
        """The one that it used, whatever has become of that since."""
        return self.own_library or optical.DEFAULT_LIBRARY

    @property
    def library_name(self) -> str:
        return self.library_copy["name"] if self.library_copy else optical.DEFAULT_LIBRARY.name

    @property
    def library_has_changed(self) -> bool:
        """Whether its library has been edited or deleted since."""
        return self.own_library != (self.library and self.library.equipment_library)

    def take_library(self, origin: "Library | UsesLibrary | None") -> None:
        """Before it is stored. From a run or a study it takes that one's copy."""
        if origin is None or (taken := origin.equipment_library) is optical.DEFAULT_LIBRARY:
            return
        self.library_id = origin.pk if isinstance(origin, Library) else origin.library_id
        self.library_copy, self.own_library = library_to_document(taken), taken
        if (figures := _optical_figures(taken)) != _optical_figures(optical.DEFAULT_LIBRARY):
            self.library_digest = sha256(json.dumps(figures).encode()).hexdigest()

    def has_library_of(self, other: "UsesLibrary") -> bool:
        """An edited library is still the same one."""
        same_origin = self.library_id is not None and self.library_id == other.library_id
        return same_origin or self.library_copy == other.library_copy


def _optical_figures(library: optical.Library) -> list[object]:
    figures = optical.figures(optical.Library).items()
    line = [getattr(library, name) for name, figure in figures if not figure.is_price]
    return [*line, *(asdict(mode) | {"price": None} for mode in library.slowest_first)]
