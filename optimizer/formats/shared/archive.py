"""Unpacks gzip and zip, never past the limit, whatever sizes their headers claim."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.wording import quote

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CLUTTER = ("readme", "licen", "thumbs.db", "desktop.ini", ".", "~$")
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


def gunzip(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            content = file.read(limits.MAX_UNPACKED_BYTES + 1)
    except _FAULTS as error:
        raise InputError(f"the gzip archive is damaged or cut off: {error}") from None
    _check_expansion(len(content))
    return content


def unzip(data: bytes) -> dict[str, bytes] | None:
    """The files in a zip by name, without a folder's clutter. None if the zip is a workbook."""
    limits.check_count(
        data.count(b"PK\x01\x02"), limits.MAX_ARCHIVE_MEMBERS, "files in its archive"
    )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_expansion(sum(member.file_size for member in archive.infolist()))
            if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
                return None
            if "[Content_Types].xml" in archive.namelist():
                raise InputError(
                    "this is an Office document, but no workbook; save its table as CSV"
                )
            wanted = filter(_is_content, archive.infolist())
            return {member.filename: read_member(archive, member.filename) for member in wanted}
    except _FAULTS as error:
        raise InputError(f"the zip archive or workbook is damaged or cut off: {error}") from None


def _check_expansion(size: int) -> None:
    limits.check_size(size, limits.MAX_UNPACKED_BYTES, "the archive expands too far: its content")


def _is_content(member: zipfile.ZipInfo) -> bool:
    name = PurePosixPath(member.filename).name.lower()
    return bool(name) and not (member.is_dir() or name.startswith(_CLUTTER))


def read_member(archive: zipfile.ZipFile, filename: str) -> bytes:
    member, name = archive.getinfo(filename), quote(filename)
    if member.flag_bits & 1:
        raise InputError(f"{name} in the archive has a password; unpack it first")
    # Python bounds what one read expands to for these two methods only.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} in the archive has an unusual compression; unpack it first")
    with archive.open(member) as file:
        return file.read(member.file_size)
