"""A draft's values as numbers, or as problems that name their place."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from optimizer.formats.shared import quantities
from optimizer.formats.shared.draft import Draft, Value
from optimizer.formats.shared.names import FORMULA_ERROR, MEND_FORMULA
from optimizer.formats.shared.quantities import Written, length_unit, parse, parse_rate
from optimizer.formats.shared.wording import quote

_ANGLE = re.compile(
    r"([NSEW]?) ?([-+]?)([\d.]+) ?[°º]? ?(?:([\d.]+) ?['′] ?)?(?:([\d.]+) ?(?:\"|″|'') ?)?([NSEW]?)"
)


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
        return self._amount(value, what, parse(value.raw), length_unit)

    def traffic(self, value: Value, what: str) -> Amount | None:
        return self._amount(value, what, parse_rate(value.raw), quantities.traffic_unit)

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

    def _amount(
        self, value: Value, what: str, written: Written, unit_of: Callable[[str], str | None]
    ) -> Amount | None:
        readings, suffix = written
        unit = unit_of(suffix)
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
            fault = MEND_FORMULA if FORMULA_ERROR.fullmatch(str(value.raw)) else fault
            self.draft.fail(value.place, f"{what}{text} {fault}")


def _marks(values: Iterable[Value]) -> set[str]:
    """The decimal marks that some of the values cannot do without."""
    marks = set()
    for value in values:
        readings = parse(value.raw).readings
        fits = [
            mark for mark, n in readings.items() if value.unit != "km" or n <= quantities.LONGEST_KM
        ]
        if len(fits) == 1:
            marks.add(fits[0])
    return marks


def _angle(text: str, compass: str) -> float | None:
    """Degrees from forms such as 52.5° N, 52°31'12"N and 52:31:12."""
    text = text.translate(quantities.PLAIN_SIGNS).replace(",", ".").strip().upper()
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
