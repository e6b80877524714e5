"""Text that a spreadsheet would run as a formula, and the apostrophes that keep it text in CSV."""

import re

_SIGN = r"[-=+@\uff0d\uff1d\uff0b\uff20\ufe63\ufe66\ufe62\ufe6b]"
"""What starts a formula, also in the full-width and small forms of East Asian text."""
_SKIPPED = r'(?![\t\r\n])[\s"\x00-\x1f\u200b-\u200f\u2060\ufeff]'
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
"""A spreadsheet that expects semicolons or tabs ignores the quotation marks around a cell, and
starts a new one after each of those, and after each line break."""
_AHEAD = rf"(?=(?:{_SKIPPED})*{_SIGN})"
_FORMULA = re.compile(rf"^(?=[\t\r\n])|{_CELL_START}{_AHEAD}")
_APOSTROPHE = re.compile(f"{_CELL_START}'{_AHEAD}")


def looks_like_formula(text: str) -> bool:
    return _FORMULA.match(text) is not None


def defused(text: str) -> str:
    """CSV has no types, so an apostrophe is the only way to say "text"."""
    return _FORMULA.sub("'", text)


def restored(text: str) -> str:
    """Undoes `defused`, so that an exported table is read with the names that it had."""
    return _APOSTROPHE.sub("", text) if "'" in text else text
