"""Numbers as people write them: either decimal mark, grouped thousands, and units."""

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


def rounded(number: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{number:.15g}")
