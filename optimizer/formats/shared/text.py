"""From bytes to text, however it was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

import charset_normalizer

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.options import is_text_encoding
from optimizer.formats.shared.wording import quote

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "mac_roman"),
]
_DECLARATION = re.compile(rb"""\s{0,99}<\?xml[^>]{0,99}?encoding\s*=\s*["']([-\w]{1,40})""")
_PIECE = re.compile(rb"[@-\xff]+")
"""A word. The second byte of an East Asian character can be any of these."""
_SAMPLE_BYTES = 1_000_000


def decode(data: bytes, draft: Draft) -> str:
    """The text, with its lines ending in a line feed."""
    if not data.isascii():
        limits.check_size(len(data), limits.MAX_UNICODE_BYTES, "a file that is not plain ASCII")
    encoding = _encoding(data, draft)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: the bytes {data[error.start : error.end].hex(' ')} are not {encoding}; "
            f"the file is cut off, or encoding must be set to the one it was saved in"
        ) from None
    except UnicodeError as error:
        raise InputError(f"the file is not {encoding} text: {error}") from None
    # DOS tools end a file with Ctrl-Z, and some pad it with NULs.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if (nul := text.find("\x00")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise InputError(
            f"line {line} holds a NUL byte: the file is damaged, or is no text, workbook or archive"
        )
    if encoding != "utf-8":
        draft.notes.append(f"The text is encoded in {encoding}.")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not empty, one at a time, so a large file is never held twice."""
    number, position = 1, 0
    for line in re.finditer(r"\S[^\n]*", text):
        number += text.count("\n", position, line.start())
        position = line.end()
        if position - line.start() > limits.MAX_LINE_LENGTH:
            raise InputError(f"line {number} is over {limits.MAX_LINE_LENGTH:,} characters long")
        yield number, line[0]


def line_at(text: str, number: int) -> str:
    """The start of a line, for a message."""
    position = 0
    for _ in range(number - 1):
        position = text.find("\n", position) + 1
    return text[position : position + limits.MAX_LINE_LENGTH].partition("\n")[0]


def _encoding(data: bytes, draft: Draft) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if draft.options.encoding != "auto":
        return draft.options.encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Valid UTF-8 is no accident, whereas editors leave a stale XML declaration behind.
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    if _mostly_utf8(data[:_SAMPLE_BYTES]):
        return "utf-8"  # Its damaged bytes are then refused, with their line.
    if 0 in head:
        return "latin-1"  # Takes any bytes, so that they are refused as not being text.
    declared = match[1].decode().lower() if (match := _DECLARATION.match(data)) else ""
    if is_text_encoding(declared) and not declared.startswith("utf") and _decodes(data, declared):
        latin = codecs.lookup(declared).name == "iso8859-1"
        return "cp1252" if latin and _decodes(data, "cp1252") else declared
    return _guess_code_page(data, draft)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _mostly_utf8(sample: bytes) -> bool:
    """A code page would garble every accent of a UTF-8 file that has one stray byte."""
    text = sample.decode("utf-8", "replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) >= max(1, text.count("\ufffd"))


def _guess_code_page(data: bytes, draft: Draft) -> str:
    foreign = [line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
    pieces = (piece for line in foreign for piece in _PIECE.findall(line))
    words = list(dict.fromkeys(piece for piece in pieces if not piece.isascii()))[:500]
    sample = b" ".join(words)
    # Statistics need more text than a few place names, so the two commonest pages go first.
    encoding = next((page for page in _CODE_PAGES[:2] if _reads_as_latin(sample, page)), None)
    if not encoding:
        best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        possible = (page for page in _CODE_PAGES if _decodes(sample, page))
        encoding = best.encoding if best else next(possible)
    shown = ", ".join(quote(word.decode(encoding, "replace")) for word in words[:3])
    draft.encoding_doubt = (
        f"The file does not state its encoding and is read as {encoding}"
        f"{f', which gives {shown}' if shown else ''}. If that is wrong, set encoding."
    )
    draft.warnings.append(draft.encoding_doubt)
    return encoding


def _reads_as_latin(sample: bytes, encoding: str) -> bool:
    """Whether accented letters come out few at a time, with no stray signs among them."""
    text = sample.decode(encoding, "replace")
    foreign = {c for c in text if not c.isascii() and c not in "\xa0°–—‘’“”„€×"}
    letters = all(unicodedata.category(c) in ("Ll", "Lu") for c in foreign)
    return letters and not re.search(r"[^\x00-\x7f]{4}|[a-zß-ÿ][À-ÞŒŠŽŸ]", text)
