"""Tells a list of links between ports from one between nodes, in a file that lists no nodes."""

import re
from collections import Counter

from optimizer.formats.draft import Draft
from optimizer.formats.wording import quote, some

_PORT = re.compile(r"(.+?)(?:[/:#|]|[-_. ](?=port|eth))[^\s:]*\d", re.I)


def refuse_port_ends(draft: Draft) -> None:
    """A port ends just one link, so a network of ports falls apart into single links."""
    pairs = {frozenset((link.a, link.b)) for link in draft.links if link.a and link.b}
    degrees = Counter(end for pair in pairs for end in pair)
    if 2 * sum(all(degrees[end] == 1 for end in pair) for pair in pairs) <= len(pairs):
        return
    devices = [port[1] for end in degrees if (port := _PORT.fullmatch(end[:200]))]
    like_ports = len(devices) == len(degrees)
    if len(pairs) == 1:
        sure = like_ports and bool(draft.ignored_lists)
    else:
        sure = bool(draft.ignored_lists) or (like_ports and len(set(devices)) < len(devices))
    if sure:
        first = draft.links[0]
        unread = (
            f", and {some(draft.ignored_lists)} is no known list" if draft.ignored_lists else ""
        )
        draft.fail(
            first.place,
            f"ends such as {quote(first.a)} seem to be ports, since the links do not meet{unread}; "
            f'name the node at each end of a link, or list the ends as "nodes" if they are',
        )
