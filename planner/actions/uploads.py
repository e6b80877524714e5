"""Receiving files, and what importing a topology and a demand set from one have in common."""

import re
from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File

from optimizer.formats import Reading, ReadOptions
from planner import limits
from planner.actions.common import require_at_most
from planner.models import Upload
from planner.models.base import NAME_LENGTH

AS_WRITTEN = ReadOptions()


def receive(user: User, file: File, field: str = "file") -> Upload:
    """The file as an unsaved row. An import saves it; so can you, to preview it again later."""
    require_at_most(limits.UPLOAD_BYTES, file.size, "bytes", field)
    return Upload(filename=(file.name or "upload")[-NAME_LENGTH:], content=file.read(), owner=user)


def keep(upload: Upload | None) -> Upload | None:
    if upload and upload.pk is None:
        upload.save()
    return upload


def stem(upload: Upload) -> str:
    """The file's name without endings such as `.xml.gz`."""
    return re.sub(r"(?<=.)(\.[a-zA-Z]\w*)+$", "", upload.filename)


def provenance(reading: Reading, options: ReadOptions) -> dict[str, Any]:
    """The columns that record how a file was read."""
    return {
        "file_format": reading.format,
        "options": asdict(options),
        "reading_notes": list(reading.notes),
        "warnings": list(reading.warnings),
    }
