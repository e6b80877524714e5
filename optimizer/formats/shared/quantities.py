"""Numbers as people write them: either decimal mark, grouped thousands, units and bit rates."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

REQUESTS = "requests"
"""The unit of traffic that is already counted in wavelengths."""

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
PLAIN_SIGNS = str.maketrans("−’\xa0\u202f\u2009０１２３４５６７８９．，－", "-'   0123456789.,-")
_NOTATIONS = {
    "point": (".", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,' ])\d{3}(\2\d{3})*)(\.\d*)?")),
    "comma": (",", re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.' ])\d{3}(\2\d{3})*)(,\d*)?")),
}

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
    if not (match := _NUMBER.fullmatch(raw.translate(PLAIN_SIGNS).strip())):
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


def on_earth(point: tuple[float, float]) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def rounded(number: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{number:.15g}")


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
