"""Requests that mean exactly what they say."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail
from rest_framework.utils.html import is_html_input

from optimizer.formats.shared.wording import suggestion
from planner.api.errors import MOST_ERRORS
from planner.models import Project
from planner.models.base import NAME_LENGTH, NOTES_LENGTH

LONGEST_TEXT = NOTES_LENGTH
"""Of a field with no limit of its own."""
JSON_TYPES: tuple[tuple[Any, tuple[type, ...], str], ...] = (
    (serializers.IntegerField | serializers.PrimaryKeyRelatedField, (int,), "a whole number"),
    (serializers.FloatField, (int, float), "a number"),
    (serializers.BooleanField, (bool,), "true or false"),
    (serializers.CharField | serializers.ChoiceField, (str,), "a string"),
    (serializers.ListField | serializers.ListSerializer, (list,), "a list"),
    (serializers.DictField, (dict,), "an object"),
)


class Strict(serializers.Serializer):
    """Refuses unknown fields and values of the wrong JSON type.

    A misspelt `reach_km` must not start an hour's run with no reach.
    """

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            errors = {}
            for name in data:
                if objection := self._objection(name, data):
                    errors[shortened(name)] = [objection]
                    if is_last_error(self):
                        break
            if errors:
                raise serializers.ValidationError(errors)
        return super().to_internal_value(data)

    def _objection(self, name: str, data: Mapping[str, Any]) -> ErrorDetail | None:
        if name not in self.fields:
            hint = suggestion(shortened(name), self.fields) or "."
            return ErrorDetail(f"There is no such field{hint}", "unknown_field")
        if too_long := length_objection(self.fields[name], data[name]):
            return too_long
        fault = None if is_html_input(data) else _wrong_type(self.fields[name], data[name])
        return ErrorDetail(fault, "invalid") if fault else None


def is_last_error(field: serializers.Field) -> bool:
    """Counts an error, and says whether the request now has as many as an answer holds."""
    request: Any = field.root
    request.error_count = getattr(request, "error_count", 0) + 1
    return request.error_count >= MOST_ERRORS


def shortened(key: str) -> str:
    """For naming it in an error."""
    return key if len(key) <= NAME_LENGTH else f"{key[:NAME_LENGTH]}…"


def length_objection(field: serializers.Field, value: Any) -> ErrorDetail | None:
    """The framework would look at every character first, or quote them all."""
    takes_text = isinstance(field, serializers.CharField | serializers.ChoiceField)
    if takes_text and isinstance(value, str) and len(value.strip()) > LONGEST_TEXT:
        most = getattr(field, "max_length", None) or LONGEST_TEXT
        return ErrorDetail(f"Ensure this field has no more than {most} characters.", "max_length")
    return None


def _wrong_type(field: serializers.Field, value: Any, subject: str = "It") -> str | None:
    for field_type, types, wording in JSON_TYPES:
        if isinstance(field, field_type) and value is not None and type(value) not in types:
            whole = types == (int,) and type(value) is float and value.is_integer()
            return None if whole else f"{subject} must be {wording}."
    if isinstance(field, serializers.ListField) and not isinstance(field.child, Strict):
        entries = (value or ())[: field.max_length]  # More are refused for their number.
        faults = (_wrong_type(field.child, each, "Each entry") for each in entries)
        return next(filter(None, faults), None)
    return None


class Naming(Strict):
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, allow_blank=True)
    notes = serializers.CharField(max_length=NOTES_LENGTH, required=False, allow_blank=True)


class Renaming(Naming):
    name = serializers.CharField(max_length=NAME_LENGTH, required=False)


class InProject(Strict):
    project = serializers.PrimaryKeyRelatedField(
        queryset=Project.objects.all(),
        required=False,
        allow_null=True,
        help_text="Without it: the project of the topology that it builds on, or else the default.",
    )


class Moving(Renaming):
    project = serializers.PrimaryKeyRelatedField(
        queryset=Project.objects.all(), required=False, help_text="The project to move it to."
    )


def validated(shape: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    serializer = shape(data=data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
