"""From JSON text to its values, for the files that people edit."""

import json
import re
from collections import Counter
from functools import partial
from typing import Any

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.options import ReadOptions
from optimizer.formats.shared.text import decode
from optimizer.formats.shared.wording import quote

COMMENT_LINE = re.compile(r"^[ \t]*(?://|#|```).*", re.M)


def read_json(data: bytes) -> Any:
    """A whole file, however it was saved."""
    limits.check_size(len(data), limits.MAX_DOCUMENT_BYTES, "the file")
    draft = Draft(ReadOptions(), "network")
    if not (text := decode(data, draft)).strip():
        raise InputError("the file is empty")
    document = load_json(text, draft)
    if draft.problems:
        raise InputError(draft.problems)
    return document


def load_json(text: str, draft: Draft) -> Any:
    """A key that occurs twice is reported to `draft`."""
    text = COMMENT_LINE.sub("", text)
    values = sum(map(text.count, ",[{"))
    limits.check_count(values, 2 * limits.MAX_ELEMENTS, "values")
    try:
        document = json.loads(text, object_pairs_hook=partial(_object, draft))
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 30].partition("\n")[0]
        cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        where = "; is the file cut off?" if cut else f" at {quote(rest)}"
        raise InputError(f"line {error.lineno}: the JSON is broken ({error.msg}){where}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds an endless number") from None
    return document


def _object(draft: Draft, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        draft.fail("", f"the key {quote(key)} occurs twice in one object")
    return document
