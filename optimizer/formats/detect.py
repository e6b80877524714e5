"""Tells a file's format from its content, and hands it to that format's parser."""

from optimizer.formats import json_files, sndlib_native
from optimizer.formats.draft import Draft
from optimizer.formats.text import decode

FORMATS = (sndlib_native.LABEL, json_files.PLAIN)


def parse(data: bytes, draft: Draft) -> None:
    text = decode(data, draft)
    (json_files if text.lstrip().startswith("{") else sndlib_native).parse(text, draft)
