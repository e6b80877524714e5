"""The parameters of `runs/ID/cuts/`, and its answer: that of `dfop cuts --json`."""

from typing import Any, cast

from django.http import QueryDict
from drf_spectacular.utils import OpenApiParameter

from optimizer.planning.cuts import Cuts, Kind
from planner import limits
from planner.actions.common import refusal
from planner.cuts import failure_in
from planner.survey import Survey

_CHOICES = {"by": ("link", "node"), "requests": ("true", "false")}
"""The first of each is the default."""

CUT_PARAMETERS = [
    OpenApiParameter("by", enum=_CHOICES["by"], description="What fails. By default, links."),
    OpenApiParameter("link", description="Only the cut of the link with this id."),
    OpenApiParameter("node", description="Only the failure of this node."),
    OpenApiParameter("requests", enum=_CHOICES["requests"], description="false: only counts."),
]


def cuts_of(survey: Survey, query: QueryDict, pairs: int) -> dict[str, Any]:
    """`pairs` is the number of pairs of nodes that have requests."""
    by, listed = cast(Kind, _choice(query, "by")), _choice(query, "requests") == "true"
    kind, only = failure_in(query, survey.network) or (by, None)
    if "by" in query and kind != by:
        raise refusal("by", f"This does not combine with {kind}; give one of them.")
    if listed and only is None:
        _require_listable(survey.cuts, kind, pairs)
    return survey.cuts.document(kind, only, listed)


def _choice(query: QueryDict, name: str) -> str:
    given, choices = query.getlist(name), _CHOICES[name]
    if len(given) > 1 or not set(given) <= set(choices):
        raise refusal(name, f"Give {' or '.join(choices)}.", code="invalid_choice")
    return given[0] if given else choices[0]


def _require_listable(cuts: Cuts, kind: Kind, pairs: int) -> None:
    ranked = cuts.links if kind == "link" else cuts.nodes
    if sum(min(cut.lost + cut.switched + cut.ending, pairs) for cut in ranked) > limits.CUT_PAIRS:
        message = f"The lists are too long. Give requests=false, or ask for one {kind} at a time."
        raise refusal("requests", message, code="too_large")
