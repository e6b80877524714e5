"""Designs with known ROADM nodes on the ring A-B-C-D, for its twelve uniform requests."""

from dataclasses import replace
from itertools import count

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.planning.budget import judge
from optimizer.result import FewestRoadms, LowerBound, Result
from optimizer.verify import verify
from planner.models import Run
from tests.planner.pages.designs import claimed

WIRINGS = {  # By their ROADM nodes: the links of each subnetwork, used both ways.
    "": ["AB BC CD"],
    "B": ["AB", "BC CD"],
    "AC": ["AB BC", "CD DA"],
    "ABCD": ["AB", "BC", "CD", "DA"],
}


def design_with(problem, roadms, wavelengths=0):
    """Shortest routes, and first fit once `wavelengths` lightpaths have had one each."""
    links = {link.id: link for link in problem.network.links}
    trees = tuple(
        Subnetwork(number, tuple(f for name in names.split() for f in links[name].fibres))
        for number, names in enumerate(WIRINGS[roadms], 1)
    )
    graph = nx.DiGraph()
    for tree in trees:
        for link, tail, head in tree.fibres:
            graph.add_edge(tail, head, link=link, tree=tree.id, km=links[link].km)
    design, loose = Design(trees, (), tuple(roadms)), replace(problem, fixed=None)
    for demand in problem.demands:
        route = tuple(nx.shortest_path(graph, demand.source, demand.target, "km"))
        hops = [graph.edges[hop] for hop in nx.utils.pairwise(route)]
        ids = tuple(hop["link"] for hop in hops) if roadms else ()
        placed = len(design.lightpaths)
        for wavelength in count(placed + 1 if placed < wavelengths else 1):
            path = Lightpath(route[0], route[-1], hops[0]["tree"], wavelength, route, ids)
            trial = replace(design, lightpaths=(*design.lightpaths, path))
            if all(broken.rule != 6 for broken in verify(loose, trial).violations):
                design = trial
                break
    assert verify(problem, design).valid
    return design


def result_with(problem, roadms, wavelengths=0, bound=2, at_least=0):
    """Its bounds are made up."""
    design = design_with(problem, roadms, wavelengths)
    used = verify(problem, design).wavelengths
    result = Result(
        "optimal" if used == bound else "feasible",
        design,
        used,
        lower_bound=LowerBound(bound, "flow"),
        fewest_roadms=FewestRoadms(None, at_least) if problem.fewest_roadms else None,
    )
    return judge(problem, result)


def run_with(user, demand_set, roadms, /, wavelengths=0, bound=2, at_least=0, **settings):
    """A finished run. Without settings, it was allowed as many ROADM nodes as it has."""
    attempt = claimed(user, demand_set, **(settings or {"roadms": len(roadms)}))
    attempt.finish(result_with(attempt.run.problem, roadms, wavelengths, bound, at_least), 2.0)
    return Run.objects.get(pk=attempt.run.pk)
