"""The small phrases that messages are made of."""

import difflib
from collections.abc import Iterable, Sequence

_QUOTED_LENGTH = 60
_LISTED = 5


def quote(value: object) -> str:
    """A user's text, short and printable enough for a message."""
    text = str(value)
    if len(text) > _QUOTED_LENGTH:
        text = text[:_QUOTED_LENGTH] + "…"
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(items: Sequence[str]) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more


def either(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} or {last}" if others else last


def suggestion(typo: str, names: Iterable[str], cutoff: float = 0.6) -> str:
    """A clause that offers the nearest of `names`, or nothing if none is near."""
    folded = {name.casefold(): name for name in names}
    nearest = difflib.get_close_matches(typo.casefold()[:_QUOTED_LENGTH], folded, 1, cutoff)
    return f"; did you mean {quote(folded[nearest[0]])}?" if nearest else ""
