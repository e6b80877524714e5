"""Names: tidying them, keeping them distinct, and reading the numbers in them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.wording import quote

FORMULA_ERROR = re.compile(
    r"#(?:N/[AD]|NV|[¡¿]?(?:NAME|NOM|NOME|NOMBRE)\?|¡?(?:REF|RIF|BEZUG|VALUE|VALEUR|VALORE?|WERT"
    r"|NULL?|NUM|ZAHL|NOMBRE|DIV/0|SPILL|CALC|FIELD|ERROR|UNCALCULATED)!)|Err:\d{3}"
)
MEND_FORMULA = "is a spreadsheet's error; mend the formula, let it calculate, and save again"

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_UNUSABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_READ = 50 * limits.MAX_NAME_LENGTH

_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")


def tidy(text: str) -> str:
    """One spelling for what looks the same: accents composed, spaces single and plain."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text[:_READ])).split())


def printable(text: str) -> str:
    """A title or unit from a file, fit to be stored and shown."""
    return _UNUSABLE.sub("", tidy(text))[: limits.MAX_NAME_LENGTH]


def storable(messages: Iterable[str]) -> tuple[str, ...]:
    """Each message once, without characters that a database or terminal refuses."""
    return tuple(dict.fromkeys(_UNUSABLE.sub("\ufffd", message) for message in messages))


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def checked(draft: Draft, place: str, what: str, text: str) -> str:
    """The tidied name, which must be fit to be stored and shown."""
    name = tidy(text)
    if len(name) > limits.MAX_NAME_LENGTH:
        draft.fail(place, f"{what} {quote(name)} is over {limits.MAX_NAME_LENGTH} characters long")
    elif _UNUSABLE.search(name):
        draft.fail(place, f"{what} {quote(name)} holds a control character")
    elif FORMULA_ERROR.fullmatch(name):
        draft.fail(place, f"{what} {quote(name)} {MEND_FORMULA}")
    return name


def distinct(wanted: Sequence[str], pattern: str = "{} ({})") -> list[str]:
    """The same names, with each repeat numbered: London, London (2)."""
    taken = set(wanted)
    seen: Counter[str] = Counter()
    names = []
    for name in wanted:
        seen[name] += 1
        if seen[name] > 1:
            while pattern.format(name, seen[name]) in taken:
                seen[name] += 1
            name = pattern.format(name, seen[name])
            taken.add(name)
        names.append(name)
    return names


def placeholder(position: object) -> str:
    """What Net2Plan calls a node that has not been named."""
    return f"Node {position}"


def in_numeric_order(names: Sequence[str]) -> list[str] | None:
    """Names such as 1, 2, 3 or N0, N1, N2, in order. None unless they count from 0 or 1."""
    matches = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    by_number = {int(match[2]): match[0] for match in matches}
    if len({match[1] for match in matches}) != 1 or len(by_number) != len(names):
        return None
    first, last = min(by_number), max(by_number)
    counted = first <= 1 and last - first + 1 == len(names)
    return [by_number[number] for number in sorted(by_number)] if counted else None
