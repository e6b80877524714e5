"""What ties two lightpaths together: a partner under duplex, and a backup under protection.

The verifier's rules 8 and 9, in words. No solver uses this module.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from optimizer.design import BACKUP, WORKING, Design, Lightpath
from optimizer.network import REACH_SLACK_KM, Network


def partner_faults(design: Design, roles: bool = True) -> Iterator[str]:
    """Each lightpath needs one that runs back over its links, on its wavelength and in its role."""
    link = {(t.id, f.tail, f.head): f.link for t in design.subnetworks for f in t.fibres}
    lit = {}
    for path in design.lightpaths:
        hops = pairwise(path.route)
        links = path.links or tuple(link.get((path.subnetwork, *hop), "") for hop in hops)
        lit[path.route, links, path.wavelength] = path
    for (route, links, wavelength), path in lit.items():
        name = f"lightpath {path.source}→{path.target} on wavelength {wavelength}"
        if (partner := lit.get((route[::-1], links[::-1], wavelength))) is None:
            yield f"{name} has no partner that runs back over {', '.join(links[::-1])} on it"
        elif roles and partner.role != path.role and path.role == BACKUP:
            yield f"{name} is a backup, but its partner is not"


def sharing_faults(design: Design) -> Iterator[str]:
    """A request's lightpaths are at most two, join the same ends and share no link."""
    for number, (first, *others) in _by_request(design).items():
        name = _name(number, first)
        if len(others) > 1:
            yield f"{name} has {len(others) + 1} lightpaths; it may have two"
        elif others and (others[0].source, others[0].target) != (first.source, first.target):
            yield f"{name} also has a lightpath {others[0].source}→{others[0].target}"
        elif others and (shared := [link for link in first.links if link in others[0].links]):
            yield f"{name} has both its lightpaths on link {', '.join(shared)}"


def role_faults(design: Design) -> Iterator[str]:
    """With backups, every lightpath has a request and a role, and each request a working one."""
    if not design.has_backups:
        if any(path.role or path.request is not None for path in design.lightpaths):
            yield "the design has no backup, so its lightpaths must have no request and no role"
        return
    for path in design.lightpaths:
        if path.request is None or path.role not in (WORKING, BACKUP):
            yield (
                f"lightpath {path.source}→{path.target} needs a request number and the role "
                f"{WORKING} or {BACKUP}, since the design has backups"
            )
    for number, paths in _by_request(design).items():
        if (working := sum(path.role == WORKING for path in paths)) != 1:
            yield f"{_name(number, paths[0])} has {working} working lightpaths; it needs one"


def order_faults(network: Network, design: Design) -> Iterator[str]:
    """A backup is no shorter than its working lightpath: in km if all are known, else in hops."""
    measured = network.has_lengths
    size = {link.id: (link.km or 0.0) if measured else 1.0 for link in network.links}
    for number, paths in _by_request(design).items():
        length = {p.role: sum(size.get(link, 0.0) for link in p.links) for p in paths if p.links}
        working, backup = length.get(WORKING, 0.0), length.get(BACKUP, math.inf)
        if backup < working - REACH_SLACK_KM:
            form, unit = (",.1f", "km") if measured else (".0f", "hop(s)")
            yield (
                f"{_name(number, paths[0])} has a backup that is shorter than its working "
                f"lightpath: {backup:{form}} {unit} against {working:{form}}"
            )


def _by_request(design: Design) -> dict[int, list[Lightpath]]:
    requests = defaultdict(list)
    for path in design.lightpaths:
        if path.request is not None:
            requests[path.request].append(path)
    return requests


def _name(number: int, path: Lightpath) -> str:
    return f"request {number} ({path.source}→{path.target})"
