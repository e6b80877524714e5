"""The equipment library's file, `dfop-library/1`. Its keys are the fields of `Library`."""

import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from optimizer.errors import InputError, first_few
from optimizer.formats.shared.json_text import read_json
from optimizer.formats.shared.wording import quote, suggestion
from optimizer.formats.tools.gnpy_modes import is_gnpy_equipment
from optimizer.library import MOST_MODES, Library, Mode, faults

FORMAT = "dfop-library/1"


def library_to_document(library: Library) -> dict[str, Any]:
    document = asdict(library)
    return {"format": FORMAT} | document | {"modes": list(document["modes"])}


def write_library(library: Library) -> bytes:
    return json.dumps(library_to_document(library), indent=2).encode() + b"\n"


def read_library(data: bytes) -> Library:
    return library_from_document(read_json(data))


def library_from_document(document: object) -> Library:
    """Names every field that is wrong. A price that is null or left out is unpriced."""
    if not isinstance(document, dict):
        raise InputError("a library is a JSON object; `dfop library` prints one")
    values = dict(document)
    if is_gnpy_equipment(values):
        raise InputError(
            "this is GNPy's equipment file, not a library; `dfop library --gnpy` imports its modes"
        )
    if (stated := values.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"format is {quote(stated)}; a library has {quote(FORMAT)}")
    problems, modes = list(_problems(Library, values, "")), values.get("modes")
    if not isinstance(modes, list) or not 1 <= len(modes) <= MOST_MODES:
        fault = "is missing; give" if modes is None else "must be"
        raise InputError(first_few([*problems, f"modes {fault} a list of 1 to {MOST_MODES} modes"]))
    for index, mode in enumerate(modes):
        if isinstance(mode, dict):
            problems += _problems(Mode, mode, f"modes[{index}].")
        else:
            problems.append(f"modes[{index}] is {quote(mode)}; it must be an object")
    if problems:
        raise InputError(first_few(problems))
    values["modes"] = tuple(Mode(**mode) for mode in modes)
    return Library(**values)


def _problems(kind: type[Library] | type[Mode], values: dict[str, Any], path: str) -> Iterator[str]:
    known = [each.name for each in fields(kind)]
    for key in values:
        if key not in known:
            yield f"{path}{quote(key)} is not a field{suggestion(str(key), known)}"
    yield from (f"{path}{name} {fault}" for name, fault in faults(kind, values).items())
