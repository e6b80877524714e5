"""Tells a list of links between ports from one between nodes, in a file that lists no nodes."""

import re
from collections import Counter

from optimizer.formats.draft import Draft
from optimizer.formats.wording import quote, some

_PORT = re.compile(r"(.+?)(?:[/:#|]|[-_. ](?=port|eth))[^\s:]*\d", re.I)


def refuse_port_ends(draft: Draft) -> None:
    if _are_ports(draft):
        first, lists = draft.links[0], some([quote(name) for name in draft.ignored_lists])
        unread = f", and {lists} is no known list of nodes" if lists else ""
        draft.fail(
            first.place,
            f"ends such as {quote(first.a)} seem to be ports{unread}; "
            f'name the node at each end of a link, or list the ends as "nodes" if they are',
        )


def _are_ports(draft: Draft) -> bool:
    pairs = {frozenset((link.a, link.b)) for link in draft.links if link.a and link.b}
    degrees = Counter(end for pair in pairs for end in pair)
    devices = [port[1] for end in degrees if (port := _PORT.fullmatch(end[:200]))]
    like_ports = bool(devices) and len(devices) == len(degrees)
    if like_ports:
        listed = _texts(draft.ignored_lists)
        if not listed.isdisjoint(devices) and not listed.issuperset(degrees):
            return True
    # A port ends just one link, so a network of ports falls apart into single links.
    single = sum(all(degrees[end] == 1 for end in pair) for pair in pairs)
    shared = like_ports and len(set(devices)) < len(devices)
    return 2 * single > len(pairs) > 1 and (shared or bool(draft.ignored_lists))


def _texts(document: object) -> set[str]:
    """Every key and plain value, at any depth."""
    texts, waiting = set(), [document]
    while waiting:
        if isinstance(value := waiting.pop(), dict):
            waiting += [*value, *value.values()]
        elif isinstance(value, list):
            waiting += value
        else:
            texts.add(str(value))
    return texts
