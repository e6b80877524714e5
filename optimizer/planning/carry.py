"""Carries a design over to a related network, and says what did not fit there."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import networkx as nx

from optimizer.design import BACKUP, WORKING, Design, Lightpath, Subnetwork
from optimizer.network import REACH_SLACK_KM, Fibre, Network
from optimizer.planning.first_fit import first_fit
from optimizer.planning.relation import Relation
from optimizer.problem import Problem
from optimizer.verify import verify
from optimizer.wiring import Tracer, stops_of

_NAMED = 5
_SPANNING_TRIES = 3


@dataclass(frozen=True)
class Carried:
    design: Design
    left_out: tuple[str, ...]
    """In sentences, with whatever else had to change."""


def carry(design: Design, relation: Relation, reach_km: float | None = None) -> Carried:
    """What can be kept: the fibres that still exist, and the lightpaths that still work."""
    moved = relation.design(design)
    notes = _lost_fibres(design, relation)
    if lost := sorted(set(design.roadms) - relation.nodes.keys()):
        notes.append(f"Left out the ROADM at {_few(lost)}, where there is no node now.")
    trees = _in_pieces(moved.subnetworks, moved.roadms, notes)
    if lost_paths := len(design.lightpaths) - len(moved.lightpaths):
        notes.append(f"Left out {_counted(lost_paths, 'lightpath')} whose route is gone.")
    owner = {fibre: tree.id for tree in trees for fibre in tree.fibres}
    km = {link.id: link.km or 0.0 for link in relation.target.links}
    light, paths = Tracer(moved), []
    for path in moved.lightpaths:
        route = light.route(path)
        if reach_km is None or sum(km[f.link] for f in route) <= reach_km + REACH_SLACK_KM:
            paths.append(replace(path, subnetwork=owner[route[0]]))
    if too_long := len(moved.lightpaths) - len(paths):
        notes.append(f"Left out {_counted(too_long, 'lightpath')} longer than the reach.")
    kept = Design(trees, _with_roles(paths, relation.target), moved.roadms)
    if not (kept.roadms or kept.has_backups):
        plain = (replace(path, links=()) for path in kept.lightpaths)
        kept = replace(kept, lightpaths=tuple(plain))
    return Carried(kept, tuple(notes))


def carry_start(design: Design, relation: Relation, problem: Problem) -> Carried:
    """A design to start from. It still needs verifying, since not every one can be mended.

    Where a passive, unprotected design no longer serves the problem, its trees are joined up
    and its lightpaths laid anew.
    """
    carried = carry(design, relation, problem.reach_km)
    if carried.design.roadms or problem.protect or verify(problem, carried.design).valid:
        return carried
    moved = relation.design(design, with_lightpaths=False).subnetworks
    for trees, notes in _mendings(moved, problem):
        mended = first_fit(problem, trees)
        if mended is not None and verify(problem, mended).valid:
            notes.append(
                "Its lightpaths no longer served the requests, and were laid anew on its trees."
            )
            return Carried(mended, (*_lost_fibres(design, relation), *notes))
    return carried


def _mendings(
    trees: Sequence[Subnetwork], problem: Problem
) -> Iterator[tuple[tuple[Subnetwork, ...], list[str]]]:
    """Trees that may serve, with what was done to them. The least change comes first."""
    notes: list[str] = []
    yield _in_pieces(_joined_up(trees, problem.network, notes), (), notes), notes
    for tree in _largest_first(trees)[:_SPANNING_TRIES]:
        whole = _spanning(tree, trees, problem.network)
        taken = set(whole.fibres)
        rest = [replace(t, fibres=tuple(f for f in t.fibres if f not in taken)) for t in trees]
        pieces = _in_pieces([whole, *(t for t in rest if t.id != tree.id)], (), [])
        kept = sorted(_largest_first(pieces)[: problem.trees], key=lambda piece: piece.id)
        added = list(dict.fromkeys(f.link for f in sorted(taken.difference(tree.fibres))))
        notes = [f"Subnetwork {tree.id} took {_few(added)}, to reach every node."] * bool(added)
        if spare := len(pieces) - len(kept):
            notes.append(f"Left out {_counted(spare, 'smaller tree')}, past the limit on trees.")
        yield tuple(kept), notes


def _spanning(tree: Subnetwork, trees: Sequence[Subnetwork], network: Network) -> Subnetwork:
    """Both ways to every node: over its own links, then free ones, and last the other trees'."""
    rank = {f.link: 2 for other in trees for f in other.fibres} | {f.link: 0 for f in tree.fibres}
    parts, fibres = nx.utils.UnionFind(), list[Fibre]()
    for link in sorted(network.links, key=lambda x: (rank.get(x.id, 1), x.km or 0.0)):
        if parts[link.a] != parts[link.b]:
            parts.union(link.a, link.b)
            fibres += link.fibres
    return Subnetwork(tree.id, tuple(fibres))


def _largest_first(trees: Iterable[Subnetwork]) -> list[Subnetwork]:
    return sorted(trees, key=lambda tree: -len(tree.fibres))


def _lost_fibres(design: Design, relation: Relation) -> list[str]:
    fibres = [f for tree in design.subnetworks for f in tree.fibres if not relation.fibre(f)]
    links = _few(list(dict.fromkeys(f.link for f in fibres)))
    return [f"Left out {_counted(len(fibres), 'fibre')} on removed links: {links}."] * bool(fibres)


def _in_pieces(
    trees: Sequence[Subnetwork], roadms: Sequence[str], notes: list[str]
) -> tuple[Subnetwork, ...]:
    """Each connected piece as a subnetwork. A tree's largest piece keeps its id."""
    spare, sites = count(1 + max((tree.id for tree in trees), default=0)), set(roadms)
    whole: list[Subnetwork] = []
    for tree in trees:
        parts, pieces = nx.utils.UnionFind(), defaultdict(list)
        for fibre in tree.fibres:
            parts.union(*stops_of(fibre, sites))
        for fibre in tree.fibres:
            pieces[parts[stops_of(fibre, sites)[0]]].append(fibre)
        ordered = sorted(pieces.values(), key=len, reverse=True)
        ids = [tree.id, *(next(spare) for _ in ordered[1:])]
        whole += map(Subnetwork, ids, map(tuple, ordered))
        if len(ids) > 1:
            notes.append(
                f"Subnetwork {tree.id} falls into {len(ids)} pieces, which become subnetworks "
                f"{_few(list(map(str, ids)))}."
            )
    return tuple(whole)


def _joined_up(trees: Sequence[Subnetwork], network: Network, notes: list[str]) -> list[Subnetwork]:
    """Each tree takes the shortest free links that join its pieces, or reach a node on no tree."""
    used = {fibre.link for tree in trees for fibre in tree.fibres}
    free = sorted((x for x in network.links if x.id not in used), key=lambda x: x.km or 0.0)
    stranded = set(network.names).difference(*(_nodes(tree.fibres) for tree in trees))
    joined = []
    for tree in _largest_first(trees):
        fibres, own, parts = list(tree.fibres), _nodes(tree.fibres), nx.utils.UnionFind()
        for fibre in fibres:
            parts.union(fibre.tail, fibre.head)
        while True:
            touching = (x for x in free if (x.a in own or x.b in own) and parts[x.a] != parts[x.b])
            link = next((x for x in touching if {x.a, x.b} - own <= stranded), None)
            if link is None:
                break
            parts.union(link.a, link.b)
            own |= {link.a, link.b}
            fibres += link.fibres
            free.remove(link)
        stranded -= own
        if taken := list(dict.fromkeys(fibre.link for fibre in fibres[len(tree.fibres) :])):
            notes.append(f"Subnetwork {tree.id} was extended over {_few(taken)}.")
        joined.append(Subnetwork(tree.id, tuple(fibres)))
    return sorted(joined, key=lambda tree: tree.id)


def _with_roles(paths: Sequence[Lightpath], network: Network) -> tuple[Lightpath, ...]:
    """A request's shorter lightpath, or its only one, is the working one."""
    sizes = Counter(path.request for path in paths if path.request is not None)
    if max(sizes.values(), default=0) < 2:
        return tuple(replace(p, request=None, role="") if p.role else p for p in paths)
    measured = network.has_lengths
    size = {link.id: (link.km or 0.0) if measured else 1.0 for link in network.links}
    working: dict[int | None, Lightpath] = {}
    for path in sorted(paths, key=lambda p: (sum(size[x] for x in p.links), p.role == BACKUP)):
        working.setdefault(path.request, path)
    return tuple(replace(p, role=WORKING if working[p.request] is p else BACKUP) for p in paths)


def _nodes(fibres: Iterable[Fibre]) -> set[str]:
    return {end for fibre in fibres for end in (fibre.tail, fibre.head)}


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _few(names: Sequence[str]) -> str:
    more = len(names) - _NAMED
    return ", ".join(names[:_NAMED]) + f" and {more:,} more" * (more > 0)
