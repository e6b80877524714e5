"""Networks and requests as JSON, and the options for reading them from files."""

from dataclasses import fields
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from optimizer import bulk_json
from optimizer.errors import InputError
from optimizer.formats import Reading, ReadOptions, to_json
from optimizer.formats.shared.options import CHOICES, HELP
from planner import limits
from planner.actions.common import blaming
from planner.api.serializers.entries import Entries, NamedEntries, require_at_most
from planner.api.serializers.items import Sentences
from planner.api.serializers.strict import Strict

MOST_NODE_VALUES = 500
NUMBER = {"type": "number", "nullable": True}


def _choice(name: str) -> serializers.Field:
    return serializers.ChoiceField(CHOICES[name], required=False, help_text=HELP[name])


def _size(name: str) -> serializers.Field:
    return serializers.FloatField(required=False, allow_null=True, help_text=HELP[name])


def _text(name: str) -> serializers.Field:
    return serializers.CharField(required=False, max_length=200, help_text=HELP[name])


@extend_schema_field({"anyOf": [NUMBER, {"type": "string", "example": "100G"}]})
class Capacity(serializers.Field):
    """`take_options` checks its value."""

    def to_internal_value(self, data: Any) -> str:
        if type(data) not in (int, float, str) or len(text := str(data)) > 200:
            raise serializers.ValidationError('It must be a number, or a rate such as "100G".')
        return text

    def to_representation(self, value: Any) -> Any:
        return value


class TrafficOptions(Strict):
    direction = _choice("direction")
    capacity = Capacity(required=False, allow_null=True, help_text=HELP["capacity"])


class FileOptions(TrafficOptions):
    encoding = _text("encoding")
    decimal = _choice("decimal")


class NetworkOptions(TrafficOptions):
    coordinates = _choice("coordinates")
    km_per_unit = _size("km_per_unit")
    opposite_links = _choice("opposite_links")


@extend_schema_field({"type": "string"})
class Lengths(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            lengths = bulk_json.parse(data.encode()) if isinstance(data, str) else data
        except InputError as error:
            raise serializers.ValidationError(f"Too large: {error}.", "too_large") from error
        except ValueError:
            self.fail("invalid")
        if not isinstance(lengths, dict):
            raise serializers.ValidationError('It must be a JSON object, such as {"L1": 120.5}.')
        require_at_most(limits.LINKS, len(lengths))
        return lengths


class NetworkFileOptions(NetworkOptions, FileOptions):
    lengths = Lengths(required=False, help_text=f"A JSON object. {HELP['lengths']}")
    length_unit = _choice("length_unit")
    length_column = _text("length_column")


def take_options(values: dict[str, Any]) -> ReadOptions:
    """Moves the reading options out of a validated request."""
    given = {f.name: values.pop(f.name) for f in fields(ReadOptions) if f.name in values}
    for name, value in given.items():
        with blaming(name):
            ReadOptions(**{name: value})
    return ReadOptions(**given)


class Link(Strict):
    id = serializers.CharField(required=False)
    a = serializers.CharField()
    b = serializers.CharField()
    km = serializers.FloatField(required=False, allow_null=True, min_value=0)


class Requests(Strict):
    """`count` requests, each one wavelength's worth of traffic, from `source` to `target`."""

    source = serializers.CharField()  # type: ignore[assignment]
    target = serializers.CharField()
    count = serializers.IntegerField(min_value=0, max_value=limits.REQUESTS, default=1)


NODE_SCHEMA = {
    "oneOf": [
        {"type": "string"},
        {
            "type": "object",
            "required": ["name"],
            "properties": {"name": {"type": "string"}}
            | dict.fromkeys(("x", "y", "longitude", "latitude"), NUMBER),
        },
    ]
}


@extend_schema_field(NODE_SCHEMA)
class Node(serializers.Field):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data.get("name") if isinstance(data, dict) else data, str):
            raise serializers.ValidationError("It must be a name, or an object with a name.")
        values = [data]
        for value in values:  # It grows by what each holds.
            if isinstance(value, list | dict):
                require_at_most(MOST_NODE_VALUES, len(values) + len(value) - 1, "values")
                values.extend(value.values() if isinstance(value, dict) else value)
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class Positions(NamedEntries):
    child = Entries(child=serializers.FloatField(), min_length=2, max_length=2)
    max_length = limits.NODES


class Network(serializers.Serializer):
    nodes = serializers.ListField(child=serializers.CharField())
    links = Link(many=True)
    requests = Requests(many=True)
    coordinates = serializers.CharField(help_text="geographic, plane or none.")
    positions = Positions(help_text="[x, y] or [longitude, latitude] by node.")


class Preview(Network):
    format = serializers.CharField()
    reading_notes = Sentences()
    warnings = Sentences()


def preview_of(reading: Reading) -> dict[str, Any]:
    how = {"format": reading.format, "reading_notes": reading.notes, "warnings": reading.warnings}
    return to_json(reading.network, reading.demands) | how
