"""Which failure an address asks about, for the page and the API alike."""

from django.http import QueryDict

from optimizer.formats.shared.wording import quote, suggestion
from optimizer.network import Network
from optimizer.planning.cuts import Kind
from planner.actions.common import refusal


def failure_in(query: QueryDict, network: Network) -> tuple[Kind, str] | None:
    """That of `?link=` or `?node=`, if either is given."""
    known: dict[Kind, list[str]] = {
        "link": [link.id for link in network.links],
        "node": list(network.names),
    }
    asked = [(kind, place) for kind in known for place in query.getlist(kind)]
    if len(asked) > 1:
        raise refusal(asked[-1][0], "Give one link or one node.")
    for kind, place in asked:
        if place not in known[kind]:
            advice = suggestion(place, known[kind])
            raise refusal(kind, f"The network has no {kind} {quote(place)}{advice}")
    return asked[0] if asked else None
