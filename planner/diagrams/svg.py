"""Writing SVG in which users' text stays text.

Looks are set by presentation attributes: a downloaded picture needs no stylesheet, and the
content security policy allows them where it forbids `style`.
"""

import re
import unicodedata
from functools import cache, lru_cache
from html import escape

from django.utils.safestring import SafeString

Attributes = dict[str, str | float | None]

INK = "#17222d"
MUTED = "#566573"
FAINT = "#d3dae1"
FONT = "Helvetica, Arial, sans-serif"

# Okabe and Ito's palette without its yellow, then three of Paul Tol's muted colours.
PALETTE = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
    "#56b4e9", "#332288", "#882255", "#999933", "#000000",
)  # fmt: skip

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def printable(text: str) -> str:
    """`text` with a replacement character for each one that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def tag(name: str, /, *children: str, **attributes: str | float | None) -> SafeString:
    """An element. Children are escaped unless they are elements; `a_b_` names attribute `a-b`."""
    written = "".join(
        [_attribute(key, value) for key, value in attributes.items() if value is not None]
    )
    content = "".join(c if isinstance(c, SafeString) else _value(c) for c in children)
    return SafeString(f"<{name}{written}>{content}</{name}>")


def picture(
    width: float, height: float, label: str, *children: str, **attributes: str | float | None
) -> SafeString:
    """An `svg` element that screen readers announce as `label`."""
    return tag(
        "svg",
        *children,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        width=round(width),
        height=round(height),
        role="img",
        aria_label=label,
        font_family=FONT,
        **attributes,
    )


def text_width(text: str, size: float) -> float:
    """A slightly generous estimate of the width of `text` in `FONT`."""
    return size * sum(map(_character_width, text))


def shorten(text: str, most: int = 22) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


@lru_cache(maxsize=1024)
def _character_width(character: str) -> float:
    if character in "mwMW@%…" or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    if character in "fijlrtI .,:;/'-()":
        return 0.34
    return 0.76 if character.isupper() else 0.6


def _attribute(key: str, value: str | float) -> str:
    return f' {_hyphenated(key)}="{_value(value)}"'


@cache
def _hyphenated(key: str) -> str:
    return key.rstrip("_").replace("_", "-")


def _value(value: str | float) -> str:
    if isinstance(value, str):
        return escape(printable(value))
    return f"{value:.1f}".removesuffix(".0")
