"""JSON as large as the largest design, in the time and memory that such a design needs."""

import gc
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import jiter
import orjson

from optimizer.demands import MAX_REQUESTS
from optimizer.errors import InputError

MAX_CONTAINERS = 2 * MAX_REQUESTS + 200_000
"""An object and a route for each lightpath, and room for the fibres."""
MAX_PLAIN_ENTRIES = MAX_REQUESTS
"""Names and numbers in a row, in one list or object."""

_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'{}[],"'))


def parse(data: bytes, *, allow_nan: bool = False, unique_keys: bool = False) -> Any:
    """Reads UTF-8, and raises ValueError with the line and column if it is no JSON.

    Equal strings share one object, without which routes would take ten times their size in the
    file. Three bytes still make an object of sixty, so those are counted before any is built.
    """
    if len(data) > MAX_PLAIN_ENTRIES:
        _check_counts(_punctuation(data))
    with collector_paused():
        return jiter.from_json(data, allow_inf_nan=allow_nan, catch_duplicate_keys=unique_keys)


def dump(value: Any) -> bytes:
    """One line of ASCII, which no reader can take for another encoding."""
    with suppress(orjson.JSONEncodeError):  # It takes no integer beyond 64 bits.
        if (data := orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE)).isascii():
            return data
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


@contextmanager
def collector_paused() -> Iterator[None]:
    """For building many objects with no cycles, which Python would search again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _punctuation(data: bytes) -> bytes:
    """The commas and brackets that stand outside strings, with braces as brackets."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(_AS_BRACKETS, _NOT_PUNCTUATION).replace(b'""', b"")
    if b'"' not in marks:
        return marks
    import numpy as np  # Only here, so that commands start fast.

    codes = np.frombuffer(marks, np.uint8)
    quotes = codes == ord('"')
    return codes[~(np.logical_xor.accumulate(quotes) | quotes)].tobytes()


def _check_counts(marks: bytes) -> None:
    if (containers := marks.count(b"[")) > MAX_CONTAINERS:
        raise InputError(
            f"the JSON holds {containers:,} objects and lists; the limit is {MAX_CONTAINERS:,}, "
            f"which is enough for {MAX_REQUESTS:,} requests or lightpaths"
        )
    if b"," * MAX_PLAIN_ENTRIES in marks:
        raise InputError(
            f"one list or object of the JSON has more than {MAX_PLAIN_ENTRIES:,} entries, "
            "which is the limit"
        )
