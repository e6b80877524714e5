"""How designs and demands become columns. Migrations and restored backups share it with saving."""

import json
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import Any

from optimizer.design import Design
from optimizer.document import design_from_document, design_to_document
from optimizer.planning.packed import PackedDesign, pack


def design_to_columns(design: Design) -> dict[str, Any]:
    """A passive design names no `roadms`, and so fits the tables from before that column."""
    columns = {
        "subnetworks": design_to_document(Design(design.subnetworks))["subnetworks"],
        "lightpaths": pack(design).to_bytes(),
    }
    return columns | {"roadms": list(design.roadms)} if design.roadms else columns


def design_from_columns(
    subnetworks: list[Any], lightpaths: bytes | memoryview, roadms: Sequence[str] = ()
) -> PackedDesign:
    trees = design_from_document({"subnetworks": subnetworks}).subnetworks
    return PackedDesign.from_bytes(trees, bytes(lightpaths), roadms)


def requests_digest(requests: Iterable[Mapping[str, Any]]) -> str:
    """The same for the same requests, in whatever order."""
    rows = sorted((each["source"], each["target"], each["count"]) for each in requests)
    return sha256(json.dumps(rows).encode()).hexdigest()
