"""What a user can say about a file, where the file itself is silent or wrong."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, get_args

from optimizer.errors import InputError
from optimizer.formats.shared.quantities import bits_per_second
from optimizer.formats.shared.wording import either, quote

CoordinateChoice = Literal["auto", "geographic", "plane", "none"]
LengthUnit = Literal["auto", "km", "m", "mi"]
OppositeLinks = Literal["auto", "merge", "keep"]
Direction = Literal["auto", "both", "listed"]
DecimalMark = Literal["auto", "point", "comma"]

CHOICES: dict[str, tuple[str, ...]] = {
    "coordinates": get_args(CoordinateChoice),
    "length_unit": get_args(LengthUnit),
    "opposite_links": get_args(OppositeLinks),
    "direction": get_args(Direction),
    "decimal": get_args(DecimalMark),
}

HELP = {
    "coordinates": "Whether coordinates are longitude and latitude, a drawing's plane, or unused.",
    "lengths": "Lengths in km by link id. They replace the file's own.",
    "km_per_unit": "The scale of plane coordinates. It gives straight-line lengths.",
    "length_unit": "The unit of lengths for which the file states none.",
    "length_column": "The column or attribute that holds lengths, if its name is unusual.",
    "opposite_links": "Merge lines A-B and B-A into one link, or keep them as parallel links.",
    "direction": "Whether each demand runs both ways, or only as listed.",
    "capacity": "Traffic per wavelength: a rate such as 100G, or a number in the file's unit. "
    "Without it a pair gets one request.",
    "encoding": "The text encoding, such as utf-8 or cp1250.",
    "decimal": "The decimal mark. It settles numbers such as 1.234 and 1,234.",
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Checked on creation. `HELP` explains each field."""

    coordinates: CoordinateChoice = "auto"
    lengths: Mapping[str, float] = field(default_factory=dict)
    km_per_unit: float | None = None
    length_unit: LengthUnit = "auto"
    length_column: str = ""
    opposite_links: OppositeLinks = "auto"
    direction: Direction = "auto"
    capacity: float | str | None = None
    encoding: str = "auto"
    decimal: DecimalMark = "auto"

    def __post_init__(self) -> None:
        if isinstance(self.capacity, str):
            with suppress(ValueError):  # Only a capacity with a unit stays text.
                object.__setattr__(self, "capacity", float(self.capacity))
        if problems := list(self._problems()):
            raise InputError(problems)

    def _problems(self) -> Iterator[str]:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                yield f"{name} is {quote(value)}; it must be {either(map(quote, choices))}"
        if (scale := self.km_per_unit) is not None and not (_is_size(scale) and scale):
            yield f"km_per_unit is {quote(scale)}; it must be a positive number"
        size = bits_per_second(self.capacity) if isinstance(self.capacity, str) else self.capacity
        if self.capacity is not None and not (_is_size(size) and size):
            yield (
                f"capacity is {quote(self.capacity)}; it must be a positive number, "
                f"or a rate such as 100G, 2.5 Gbit/s or 1.6T"
            )
        for link, km in self.lengths.items():
            if not _is_size(km):
                yield f"lengths gives link {quote(link)} {quote(km)} km; it must be 0 or more"
        if self.encoding != "auto" and not is_text_encoding(self.encoding):
            yield f"encoding {quote(self.encoding)} is unknown; try utf-8, utf-16 or cp1252"


def is_text_encoding(name: str) -> bool:
    try:
        # Python also has codecs, such as idna and unicode_escape, that no file is saved in.
        return "\\u0041 a".encode(name).decode(name) == "\\u0041 a" and not any(
            word in name.lower() for word in ("escape", "puny", "idna")
        )
    except (LookupError, ValueError):
        return False


def _is_size(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf
