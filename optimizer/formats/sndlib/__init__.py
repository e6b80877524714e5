"""What SNDlib's native and XML formats share.

SNDlib has no field for a link's length, and its ids are single words. An export therefore adds
comments of the form `dfop: {JSON}`, which other tools skip and `apply_extras` reads back.
"""

import json
import re
from collections.abc import Iterable
from typing import Any, NoReturn

from optimizer.errors import InputError
from optimizer.formats.shared.draft import Draft, Value
from optimizer.formats.shared.names import printable
from optimizer.formats.shared.quantities import traffic_unit
from optimizer.formats.shared.wording import count, quote

EXTRA = "dfop:"

_EXTRA = re.compile(rf"{EXTRA} (\{{.*\}})")
_HOLDS = {"model": "planning rules", "solution": "another tool's result"}
NOT_NETWORKS = tuple(_HOLDS)


def refuse(kind: str) -> NoReturn:
    raise InputError(
        f"this is an SNDlib {kind} file: it holds {_HOLDS[kind]}, not a network. Upload the "
        f"network file that goes with it, the one that lists nodes, links and demands"
    )


def extra_comment(extra: dict[str, Any]) -> str:
    # XML forbids two hyphens in a comment.
    return f"{EXTRA} {json.dumps(extra)}".replace("--", "-\\u002d")


def set_unit(draft: Draft, stated: str) -> None:
    if unit := traffic_unit(stated) or printable(stated):
        draft.demands = [d._replace(value=d.value._replace(unit=unit)) for d in draft.demands]


def report_ignored(draft: Draft, hop_limits: int, paths: bool) -> None:
    if hop_limits:
        draft.warnings.append(
            f"Ignored the hop limits of {count(hop_limits, 'demand')}: "
            f"they belong to other SNDlib problems."
        )
    if paths:
        draft.warnings.append("Ignored the admissible paths: they belong to other SNDlib problems.")


def apply_extras(draft: Draft, comments: Iterable[tuple[str, str]]) -> None:
    """Restore what an export kept in comments, each given with its place."""
    nodes = {node.key: i for i, node in enumerate(draft.nodes)}
    links = {link.id: i for i, link in enumerate(draft.links)}
    for place, comment in comments:
        if not (match := _EXTRA.match(comment.strip())):
            continue
        try:
            extra: dict[str, Any] = json.loads(match[1])
        except (ValueError, RecursionError):
            draft.fail(place, f"the comment {quote(match[0])} is damaged; mend or delete it")
            continue
        if (i := nodes.get(str(extra.get("node")) if "node" in extra else "")) is not None:
            draft.nodes[i] = draft.nodes[i]._replace(label=str(extra.get("name", "")))
        elif (i := links.get(str(extra.get("link")) if "link" in extra else "")) is not None:
            link = draft.links[i]
            spans = (Value(str(extra["km"]), place, "km"),) if "km" in extra else link.spans
            draft.links[i] = link._replace(id=str(extra.get("name", link.id)), spans=spans)
        elif "network" in extra:
            draft.name = str(extra["network"])
            draft.link_lines = "links"
            draft.axes = "plane" if extra.get("coordinates") == "plane" else draft.axes
            if (way := extra.get("direction")) in ("listed", "both"):
                draft.directed_demands, draft.two_way_demands = way == "listed", way == "both"
        elif "caveat" in extra:
            draft.warnings.append(printable(str(extra["caveat"])))
