"""A row's cells or an item's attributes: their values, and the units that other fields give them.

"M" is metres as well as Mbit/s, so a unit counts only for the quantity that it belongs to.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from optimizer.formats.shared.column_names import Measure, Role, classify, words_of
from optimizer.formats.shared.draft import Draft, Value
from optimizer.formats.shared.quantities import is_number, length_unit, traffic_unit
from optimizer.formats.shared.wording import quote

_MEASURES: dict[Role, Measure] = {"length": "length", "traffic": "traffic", "capacity": "traffic"}


class Field(NamedTuple):
    """A row's cell or an item's attribute."""

    name: str
    role: Role
    text: str
    place: str


class Item(NamedTuple):
    """A node, edge or demand. Its `id`, `source` and `target` are among its attributes."""

    place: str
    attributes: Mapping[str, object]


def as_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return f"{value:.0f}"
    return "" if value is None else str(value)


def as_value(value: object, place: str, unit: str | None = None) -> Value | None:
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    return Value(value if isinstance(value, float) else str(value), place, unit)


def unit_for(
    draft: Draft, fields: Sequence[Field], index: int, kind: Measure, stated: bool
) -> str | None:
    """The unit that the other fields give the one at `index`, whose name may have `stated` one."""
    unit_of: Callable[[str], str | None] = length_unit if kind == "length" else traffic_unit
    units = [i for i, field in enumerate(fields) if field.role == "unit" and field.text]
    named = [i for i in units if _is_named_for(fields, i, index, kind)]
    for i in named or [i for i in units if not measure_of(fields[i].name)]:
        field = fields[i]
        if not (unit := unit_of(field.text)):
            other = not named and (length_unit(field.text) or traffic_unit(field.text))
            if not (stated or other) and (named or _owner(fields, i, index) == index):
                draft.fail(field.place, f"the unit {quote(field.text)} is unknown here")
        elif named or _bare_unit_applies(draft, fields, i, index, kind, stated):
            return unit
    return None


@lru_cache(maxsize=256)
def measure_of(name: str) -> Measure | None:
    """What a name such as "Speed unit" gives the unit of. None for a bare "Unit"."""
    return _MEASURES.get(classify(" ".join(_stem(name))).role)


@lru_cache(maxsize=256)
def _stem(name: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(name) if classify(word).role != "unit")


def _is_named_for(fields: Sequence[Field], unit: int, index: int, kind: Measure) -> bool:
    stem = _stem(fields[unit].name)
    namesakes = [i for i, field in enumerate(fields) if stem and words_of(field.name) == stem]
    return index in namesakes if namesakes else measure_of(fields[unit].name) == kind


def _quantities(fields: Sequence[Field], index: int) -> list[int]:
    return [
        i
        for i, field in enumerate(fields)
        if i == index or field.role in _MEASURES or (not field.role and is_number(field.text))
    ]


def _owner(fields: Sequence[Field], unit: int, index: int) -> int:
    """The nearest quantity before a bare unit, else the first after it."""
    quantities = _quantities(fields, index)
    return max((i for i in quantities if i < unit), default=quantities[0])


def _bare_unit_applies(
    draft: Draft, fields: Sequence[Field], unit: int, index: int, kind: Measure, stated: bool
) -> bool:
    text, owner = fields[unit].text, _owner(fields, unit, index)
    if kind == "traffic":
        return owner == index or not (stated or text == "m")
    stated = stated or draft.options.length_unit != "auto"
    if text == "M":  # Metres only where nothing else could be meant.
        speeds = any(_MEASURES.get(field.role) == "traffic" for field in fields)
        return owner == index and not (stated or speeds)
    if owner == index or (not stated and length_unit(text) in ("km", "mi")):
        return True
    if not stated:
        draft.fail(
            fields[unit].place,
            f"the unit {quote(text)} could be that of {quote(fields[owner].name)} or of "
            f'{quote(fields[index].name)}; call it "length unit", or set length unit',
        )
    return False
