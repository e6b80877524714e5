"""Lists and mappings whose size is checked before their entries, and whose errors are few."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from rest_framework import serializers
from rest_framework.fields import empty

from planner.api.serializers.strict import (
    LONGEST_TEXT,
    Strict,
    is_last_error,
    length_objection,
    shortened,
)

_HUGE = 1e300
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")

Shortcut = Callable[[Any], Any]
"""Gives the validated value of an entry that is plainly valid, and `empty` for any other."""


def require_at_most(most: int | None, count: int, things: str = "entries") -> None:
    if most is not None and count > most:
        message = f"That is {count:,} {things}; this service takes at most {most:,}."
        raise serializers.ValidationError(message, "max_length")


class _Bounded(serializers.Field):
    child: serializers.Field

    def _validated(self, entries: Iterable[tuple[Any, Any]]) -> Iterator[Any]:
        """Stops once the request, over all of its lists, has as many errors as an answer holds."""
        errors, shortcut = {}, self._shortcut
        for key, entry in entries:
            try:
                value = shortcut(entry)
                yield self._in_full(entry) if value is empty else value
            except serializers.ValidationError as error:
                errors[shortened(key) if isinstance(key, str) else key] = error.detail
                if is_last_error(self):
                    break
        if errors:
            raise serializers.ValidationError(errors)

    def _in_full(self, entry: Any) -> Any:
        if too_long := length_objection(self.child, entry):
            raise serializers.ValidationError(too_long)
        return self.child.run_validation(entry)

    @cached_property
    def _shortcut(self) -> Shortcut:
        return _shortcut_for(self.child)


class Entries(_Bounded, serializers.ListField):
    def run_child_validation(self, data: Any) -> list[Any]:
        require_at_most(self.max_length, len(data))
        return list(self._validated(enumerate(data)))


class NamedEntries(_Bounded, serializers.DictField):
    max_length: int

    def run_child_validation(self, data: Mapping[str, Any]) -> dict[str, Any]:
        require_at_most(self.max_length, len(data))
        return dict(zip(data, list(self._validated(data.items())), strict=True))


def _shortcut_for(field: Any) -> Shortcut:
    """The framework takes ten times as long over an entry, which adds up in a demand set."""
    if type(field) is serializers.CharField and not field.min_length:
        longest = field.max_length or LONGEST_TEXT
        trim = str.strip if field.trim_whitespace else str

        def plain_text(text: Any) -> Any:
            fits = type(text) is str and len(text) <= longest and not _UNSTORABLE.search(text)
            return (fits and trim(text)) or empty

        return plain_text
    low: Any = getattr(field, "min_value", None)
    high: Any = getattr(field, "max_value", None)
    if type(field) is serializers.IntegerField and None not in (low, high):
        return lambda number: number if type(number) is int and low <= number <= high else empty
    if type(field) is serializers.FloatField and high is None:
        least = -_HUGE if low is None else low
        return lambda size: (
            float(size) if type(size) in (int, float) and least <= size < _HUGE else empty
        )
    if isinstance(field, Strict) and not _has_own_rules(field):
        return _shortcut_for_objects(field.fields)
    return lambda _: empty


def _has_own_rules(shape: Strict) -> bool:
    by_field = any(hasattr(shape, f"validate_{name}") for name in shape.fields)
    return by_field or type(shape).validate is not Strict.validate


def _shortcut_for_objects(fields: Mapping[str, serializers.Field]) -> Shortcut:
    shortcuts = {name: _shortcut_for(field) for name, field in fields.items()}
    required = {name for name, field in fields.items() if field.required}
    defaults = {name: f.default for name, f in fields.items() if f.default is not empty}

    def shortcut(entry: Any) -> Any:
        if type(entry) is not dict or len(entry) > len(shortcuts):
            return empty
        values = defaults.copy()
        for name, given in entry.items():
            if name not in shortcuts or (value := shortcuts[name](given)) is empty:
                return empty
            values[name] = value
        return values if values.keys() >= required else empty

    return shortcut
