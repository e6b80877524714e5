"""Handing a file to the browser."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

SVG = "image/svg+xml"


def download(content: bytes, content_type: str, filename: str) -> HttpResponse:
    safe = "".join(c if c.isprintable() and c not in "/\\" else "_" for c in filename)
    disposition = content_disposition_header(as_attachment=True, filename=safe) or "attachment"
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def file_stem(*names: object) -> str:
    """A short name that every file system takes."""
    return slugify(" ".join(map(str, names)))[:60].strip("-") or "dfop"
