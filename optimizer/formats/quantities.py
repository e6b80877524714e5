"""Numbers as people write them: either decimal mark, grouped thousands, and units."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from optimizer.formats.draft import Draft, Value
from optimizer.formats.traffic import REQUESTS
from optimizer.formats.wording import quote

KM_PER = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048, "kft": 0.3048}
BITS_PER = {"bit/s": 1.0, "kbit/s": 1e3, "Mbit/s": 1e6, "Gbit/s": 1e9, "Tbit/s": 1e12}

LONGEST_KM = 25_000
"""No cable is longer, so a greater number has another unit or decimal mark."""

_SPELLINGS = {
    "km": r"kms?|kilomet(er|re|ro)s?|км",
    "m": r"m|met(er|re|ro)s?",
    "mi": r"mi|miles?",
    "ft": r"ft|feet",
    "kft": r"kft",
}
_RATE = re.compile(r"([kmgt]?)(?:(?:b|bits?) ?(?:/|p|per)? ?(?:s|sec)|bits?|be?|)")

_NUMBER = re.compile(
    r"([-+]?[.,]?[0-9](?:[0-9.,' ]{0,60}[0-9])?[.,]?)(e[-+]?[0-9]{1,3})? ?(.*)", re.I
)
_PLAIN = str.maketrans("−’\xa0\u202f\u2009０１２３４５６７８９．，－", "-'   0123456789.,-")
_NOTATIONS = {
    "point": (".", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*)(\.\d*)?")),
    "comma": (",", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.' ])\d{3}(\2\d{3})*)(,\d*)?")),
}
_ANGLE = re.compile(
    r"([NSEW]?) ?([-+]?)([\d.]+) ?[°º]? ?(?:([\d.]+) ?['′] ?)?(?:([\d.]+) ?(?:\"|″|'') ?)?([NSEW]?)"
)


def length_unit(text: str) -> str | None:
    text = text.lower().rstrip(".")
    return next((unit for unit, rule in _SPELLINGS.items() if re.fullmatch(rule, text)), None)


def traffic_unit(text: str) -> str | None:
    """The unit's usual spelling: Gbit/s for G, Gbps, Gb/s or SNDlib's GBITPERSEC."""
    text = text.lower()
    if text in ("requests", "request", "wavelengths", "wavelength", "lambdas", "λ"):
        return REQUESTS
    if text and (rate := _RATE.fullmatch("gbe" if text == "ge" else text)):
        return f"{'k' if rate[1] == 'k' else rate[1].upper()}bit/s"
    return None


class Written(NamedTuple):
    """A number's value under each decimal mark that fits it, and the text after it."""

    readings: Mapping[str, float]
    suffix: str


def parse(raw: str | float) -> Written:
    if not isinstance(raw, str):
        return Written(dict.fromkeys(_NOTATIONS, raw), "")
    return _parse_text(raw) if len(raw) < 100 else Written({}, "")


@lru_cache(maxsize=4096)
def _parse_text(raw: str) -> Written:
    if not (match := _NUMBER.fullmatch(raw.translate(_PLAIN).strip())):
        return Written({}, "")
    digits, exponent, suffix = match.groups("")
    readings = {
        name: float(re.sub(rf"[^-+\d{mark}]", "", digits).replace(",", ".") + exponent)
        for name, (mark, notation) in _NOTATIONS.items()
        if notation.fullmatch(digits)
    }
    return Written(readings, suffix)


def is_number(raw: str | float) -> bool:
    readings, suffix = parse(raw)
    return bool(readings) and (not suffix or bool(length_unit(suffix) or traffic_unit(suffix)))


class Amount(NamedTuple):
    number: float
    unit: str | None
    value: Value


class Numbers:
    """Reads a draft's values. One like 1,234 follows the decimal mark of the file's others."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.refused: set[Value] = set()
        sizes = [span for link in draft.links for span in link.spans]
        self.marks = _marks([*sizes, *(demand.value for demand in draft.demands)])
        if draft.options.decimal != "auto":
            self.marks = {draft.options.decimal}
        elif not self.marks:
            # Coordinates are pasted with their points into any file, so only commas tell.
            self.marks = _marks(node.x for node in draft.nodes if node.x) - {"point"}

    def length(self, value: Value, what: str) -> Amount | None:
        return self._amount(value, what, length_unit(parse(value.raw).suffix))

    def traffic(self, value: Value, what: str) -> Amount | None:
        return self._amount(value, what, traffic_unit(parse(value.raw).suffix))

    def coordinate(self, value: Value, what: str, compass: str) -> float | None:
        """`compass` holds the letters of the positive and the negative side, as in "NS"."""
        readings, suffix = parse(value.raw)
        number: float | None
        if readings and not suffix:
            # 52.520 is degrees, never thousands, unless the user says otherwise.
            number = min(readings.values(), key=abs)
            if abs(number) > 180:
                number = readings.get(self.draft.options.decimal, number)
            if value.unit == compass[1]:  # As under the header "Longitude (W)".
                number = -abs(number)
        else:
            number = _angle(str(value.raw), compass)
        if number is not None and math.isfinite(number):
            return number
        self._refuse(value, what, "is not a finite number")
        return None

    def _amount(self, value: Value, what: str, unit: str | None) -> Amount | None:
        readings, suffix = parse(value.raw)
        if not readings or (suffix and not unit):
            fault = "is not a number" if value.raw != "" else "is blank"
        elif (number := self._choose(readings, value)) is None:
            low, high = sorted(readings.values())
            fault = f'could be {low:g} or {high:g}; set decimal to "point" or "comma"'
        elif not math.isfinite(number):
            fault = "is not a finite number"
        elif number < 0:
            fault = "is negative"
        else:
            return Amount(abs(number), unit or value.unit, value)
        self._refuse(value, what, fault)
        return None

    def _choose(self, readings: Mapping[str, float], value: Value) -> float | None:
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self.marks) == 1:
            return readings[next(iter(self.marks))]
        if not self.marks and self.draft.point_is_usual and "." in str(value.raw):
            return readings["point"]
        return None

    def _refuse(self, value: Value, what: str, fault: str) -> None:
        if value not in self.refused:  # A span is read once for each direction.
            self.refused.add(value)
            text = f", {quote(value.raw)}," if value.raw != "" else ""
            self.draft.fail(value.place, f"{what}{text} {fault}")


def rounded(number: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{number:.15g}")


def _marks(values: Iterable[Value]) -> set[str]:
    """The decimal marks that some of the values cannot do without."""
    marks = set()
    for value in values:
        readings = parse(value.raw).readings
        fits = [mark for mark, n in readings.items() if value.unit != "km" or n <= LONGEST_KM]
        if len(fits) == 1:
            marks.add(fits[0])
    return marks


def _angle(text: str, compass: str) -> float | None:
    """Degrees from forms such as 52.5° N, 52°31'12"N and 52:31:12."""
    text = text.translate(_PLAIN).replace(",", ".").strip().upper()
    text = re.sub(r"(?<![\d.])(\d{1,3})[: ](\d\d?)[: ]([\d.]+)", r"\1°\2'\3″", text[:41], count=1)
    if len(text) > 40 or not (match := _ANGLE.fullmatch(text)):
        return None
    before, sign, *parts, after = match.groups("")
    side = before + after
    try:
        degrees, minutes, seconds = (float(part or 0) for part in parts)
    except ValueError:
        return None
    if side not in ("", *compass) or (side and sign) or max(minutes, seconds) >= 60:
        return None
    return (degrees + minutes / 60 + seconds / 3600) * (
        -1 if sign == "-" or side == compass[1] else 1
    )
