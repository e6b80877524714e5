"""Numbers as text. Rounding never makes a bound look stronger, or a gap smaller, than it is."""

import math
import re
from collections.abc import Sequence

MISSING = "–"
UNPRICED = "unpriced"
_NOISE = 1e-6


def number(value: float | None) -> str:
    if value is None:
        return MISSING
    return f"{value:,}" if isinstance(value, int) else f"{value:,.3f}".rstrip("0").rstrip(".")


def bound(value: float | None) -> str:
    return MISSING if value is None else f"{math.floor(10 * value + _NOISE) / 10:,.1f}"


def gap(share: float | None) -> str:
    if share is None:
        return MISSING
    permille = math.ceil(1000 * share - _NOISE)
    return f"{permille / 10:,.1f}%" if permille > 0 else "0%"


def tenths(value: float | None) -> str:
    """For lengths and losses. Give it the value unrounded: rounding twice can gain a tenth."""
    return MISSING if value is None else f"{round(value, 6):,.1f}"  # Less the noise of summing.


def hundredths(value: float | None) -> str:
    """For signal quality."""
    return MISSING if value is None else f"{value:,.2f}".replace("-", "−")


def share(part: float) -> str:
    return f"{part:.1%}"


def price(value: float | None) -> str:
    """Of one part, as the library has it."""
    return UNPRICED if value is None else f"{value:,.15g}"


def money(value: float | None) -> str:
    """A small cost keeps its digits, so that it does not read as free."""
    if value is None:
        return UNPRICED
    return f"{value:.3g}" if 0 < value < 0.1 else f"{value:,.2f}"


def frequency(thz: float | None) -> str:
    return MISSING if thz is None else f"{thz:.3f}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return MISSING
    if 0 < seconds < 0.05:
        return "< 0.1 s"
    if seconds < 10:
        return f"{round(seconds, 1):g} s"
    if seconds < 120:
        return f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 120:
        return f"{minutes} min" + (f" {rest} s" if rest else "")
    hours, rest = divmod(minutes, 60)
    return f"{hours} h" + (f" {rest} min" if rest else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(phrases: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def natural(name: str) -> str:
    """A key that sorts N2 before N10, whatever the case."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name.casefold())
