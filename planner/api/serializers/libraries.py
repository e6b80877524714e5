"""A library has the keys of its file."""

from typing import Any

from rest_framework import serializers

from optimizer import library as optical
from optimizer.formats.library_file import FORMAT
from planner.api.serializers.entries import Entries
from planner.api.serializers.items import ITEM_FIELDS, ItemSerializer, Sentences
from planner.api.serializers.strict import InProject, Naming, Strict
from planner.models import Library

Fields = dict[str, serializers.Field]


def _figures(kind: type[optical.Library] | type[optical.Mode]) -> Fields:
    return {
        name: serializers.FloatField(
            min_value=figure.range[0],
            max_value=figure.range[1],
            required=not figure.is_price,
            allow_null=figure.is_price,
            help_text=f"{figure.label}. {'Null: unpriced.' if figure.is_price else figure.help}",
        )
        for name, figure in optical.figures(kind).items()
    }


def _refuse(faults: dict[str, str]) -> None:
    if faults:
        raise serializers.ValidationError({name: f"It {why}." for name, why in faults.items()})


class TransceiverMode(Strict):
    name = serializers.CharField(max_length=optical.LONGEST_NAME)

    def get_fields(self) -> Fields:
        return super().get_fields() | _figures(optical.Mode)

    def validate(self, given: dict[str, Any]) -> Any:
        _refuse(optical.faults(optical.Mode, given))
        return optical.Mode(**given)


class LibraryDocument(Strict):
    """What a library's file holds."""

    format = serializers.ChoiceField([FORMAT], required=False)
    name = serializers.CharField(max_length=optical.LONGEST_NAME)
    price_unit = serializers.CharField(max_length=optical.LONGEST_NAME, required=False)
    modes = Entries(child=TransceiverMode(), min_length=1, max_length=optical.MOST_MODES)

    def get_fields(self) -> Fields:
        return super().get_fields() | _figures(optical.Library)

    def validate(self, given: dict[str, Any]) -> Any:
        found = optical.faults(optical.Library, given)
        _refuse({name: why for name, why in found.items() if name in given})
        return {name: value for name, value in given.items() if name != "format"}


class NewLibrary(LibraryDocument, Naming, InProject):
    pass


class LibraryChange(NewLibrary):
    """Only what is given changes. `modes` replaces them all."""

    def get_fields(self) -> Fields:
        fields = super().get_fields()
        for field in fields.values():
            field.required = False
        return fields


class LibraryFile(Naming, InProject):
    file = serializers.FileField(
        allow_empty_file=True, help_text="A library, or GNPy's equipment file."
    )


class ModesFile(Strict):
    file = serializers.FileField(allow_empty_file=True, help_text="GNPy's equipment file.")
    transceiver = serializers.CharField(
        required=False, allow_blank=True, help_text="Only the modes of this type_variety."
    )


class LibrarySerializer(ItemSerializer):
    class Meta:
        model = Library
        fields: tuple[str, ...] = (*ITEM_FIELDS, "project")

    def get_fields(self) -> Fields:
        content = LibraryDocument().get_fields()
        del content["name"], content["format"]
        for name, field in content.items():
            field.read_only, field.source = True, f"content.{name}"
        return super().get_fields() | content


class ImportedLibrary(LibrarySerializer):
    reading_notes = Sentences(help_text="What was assumed or left out of GNPy's modes.")

    class Meta(LibrarySerializer.Meta):
        fields = (*LibrarySerializer.Meta.fields, "reading_notes")
