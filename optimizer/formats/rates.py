"""Bit rates as planners write them: 100G, 4x10GE, OTU4, STM-64."""

import re
from functools import lru_cache

from optimizer.formats.quantities import BITS_PER, Written, parse, traffic_unit

_SDH = {1: 0.155, 4: 0.622, 16: 2.5, 64: 10, 256: 40}
_OTN = {"0": 1.25, "1": 2.5, "1e": 10, "2": 10, "2e": 10, "3": 40, "3e1": 40, "3e2": 40, "4": 100}
_GBIT_S = {
    **{f"stm{level}": rate for level, rate in _SDH.items()},
    **{
        f"{name}{3 * n}{c}": r for n, r in _SDH.items() for name in ("oc", "sts") for c in ("", "c")
    },
    **{f"{name}{level}": rate for level, rate in _OTN.items() for name in ("otu", "odu")},
    **{f"{name}c{n}": 100 * n for n in range(1, 17) for name in ("otu", "odu")},
    **{"fe": 0.1, "ge": 1, "gbe": 1, "gige": 1},
}
"""Nominal rates, without framing: an OTU4 fills one wavelength of 100G, and not two."""
_ETHERNET = re.compile(
    r"(\d+(?:\.\d+)?) ?-?(?:g|gb|gig)(?: ?-?(?:e|eth|ethernet))?"
    r"(?: ?-?base-?\w{1,4}|[ -](?:[lw]an(?:[ -]phy)?|[sldfez]r\d{0,2}\+?))?"
)
_TIMES = re.compile(r"(\d{1,6}) ?[x×*] ?(.+)")
_LONGEST = 40


def parse_rate(raw: str | float) -> Written:
    """Like `parse`, but a signal's name or a multiple is a number too."""
    written = parse(raw)
    if not isinstance(raw, str) or len(raw) > _LONGEST:
        return written
    if written.readings and (not written.suffix or traffic_unit(written.suffix)):
        return written
    return _named(raw.strip().lower()) or written


def is_rate(raw: str | float) -> bool:
    """Whether it states a bit rate, with its unit or by a signal's name."""
    readings, suffix = parse_rate(raw)
    return bool(readings) and traffic_unit(suffix) in BITS_PER


def bits_per_second(text: str) -> float | None:
    """None unless the text is a rate that can be read in one way. 1.544M has a decimal point."""
    if not is_rate(text):
        return None
    readings, suffix = parse_rate(text)
    numbers = {readings["point"]} if "." in text and "point" in readings else {*readings.values()}
    return numbers.pop() * BITS_PER[traffic_unit(suffix) or ""] if len(numbers) == 1 else None


@lru_cache(maxsize=1024)
def _named(text: str) -> Written | None:
    if (times := _TIMES.fullmatch(text)) and is_rate(times[2]):
        readings, suffix = parse_rate(times[2])
        return Written({mark: int(times[1]) * n for mark, n in readings.items()}, suffix)
    ethernet = _ETHERNET.fullmatch(text)
    rate = float(ethernet[1]) if ethernet else _GBIT_S.get(re.sub(r"[-–_ ]", "", text))
    return None if rate is None else parse(float(rate))._replace(suffix="Gbit/s")
