"""Takes one stream out of the container of an .xls workbook, as [MS-CFB] lays it out."""

import struct
from collections.abc import Sequence

_ENTRY = struct.Struct("<64sH50xII4x")
_SMALL_SECTOR = 64
_SMALL_STREAM = 4096


def stream(data: bytes, *names: str) -> bytes:
    """The first stream of one of these names; empty if there is none."""
    size = 4096 if data[30] == 12 else 512
    body = data[size:]
    directory, _, _, small_table, _, more = struct.unpack_from("<6I", data, 48)
    sectors, most = _numbers(data[76:512]), len(body) // size + 1
    while more < most and len(sectors) < most:
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        sectors += listed
    table = _numbers(b"".join(body[i * size : (i + 1) * size] for i in sectors[:most]))

    entries = list(_ENTRY.iter_unpack(_chain(body, size, table, directory)))
    for name, name_length, start, length in entries:
        if name[: name_length - 2].decode("utf-16-le", "replace").title() in names:
            if length >= _SMALL_STREAM:
                return _chain(body, size, table, start)[:length]
            small = _chain(body, size, table, entries[0][2])
            following = _numbers(_chain(body, size, table, small_table))
            return _chain(small, _SMALL_SECTOR, following, start)[:length]
    return b""


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(body: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: dict[int, bytes] = {}
    while sector < len(following) and sector not in parts:
        parts[sector] = body[sector * size : (sector + 1) * size]
        sector = following[sector]
    return b"".join(parts.values())
