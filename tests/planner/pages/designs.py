"""Designs with known trees, so that the pages' tests do not depend on what a search finds."""

import networkx as nx

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.planning.budget import judge
from optimizer.result import LowerBound, MasterLp, Progress, Result, StageReport
from optimizer.verify import verify
from planner import actions, limits
from planner.jobs.attempt import Attempt
from planner.models import Run

# Trees on the ring A-B-C-D. "AB" is the fibre from A to B.
PATH = "AB BA BC CB CD DC"
SHORTCUT = "AD"
"""One way only."""


def design_on(problem, trees):
    """Each request on the tree with its shortest route, and on a wavelength of its own.

    `trees` maps ids to fibres, as pairs of node names or as words such as those of `PATH`.
    """
    fibres = {(fibre.tail, fibre.head): fibre for fibre in problem.network.fibres}
    ends = {
        number: [tuple(pair) for pair in (tree.split() if isinstance(tree, str) else tree)]
        for number, tree in trees.items()
    }
    routes = {n: dict(nx.all_pairs_shortest_path(nx.DiGraph(pairs))) for n, pairs in ends.items()}
    lightpaths = []
    for demand in problem.demands:
        found = {n: routes[n].get(demand.source, {}).get(demand.target) for n in trees}
        tree = min((n for n in found if found[n]), key=lambda n: len(found[n]))
        for _ in range(demand.count):
            wavelength, route = len(lightpaths) + 1, tuple(found[tree])
            lightpaths.append(Lightpath(demand.source, demand.target, tree, wavelength, route))
    subnetworks = (Subnetwork(n, tuple(map(fibres.get, pairs))) for n, pairs in ends.items())
    design = Design(tuple(subnetworks), tuple(lightpaths))
    assert verify(problem, design).valid
    return design


def claimed(user, demand_set, **settings):
    """A run that is running, as its worker's attempt. Nothing older may be queued."""
    return Attempt.claim_oldest(up_to=actions.start_run(user, demand_set, **settings).pk)


def result_on(problem, trees, **numbers):
    design = design_on(problem, trees)
    usual = {
        "status": "feasible",
        "wavelengths": len(design.lightpaths),
        "lp_bound": 4.58,
        "lp_converged": True,
        "lower_bound": LowerBound(2, "flow"),
        "master_lp": MasterLp(3.5, False),
        "stages": (StageReport("FSN pricer", 0.5, 7), StageReport("colouring pricer", 1.5, 40)),
    }
    return judge(problem, Result(design=design, **(usual | numbers)))


def run_on(user, demand_set, trees, /, numbers=(), **settings):
    """A finished run with a verified design on `trees`. Its bounds are made up."""
    attempt = claimed(user, demand_set, **settings)
    result = result_on(attempt.run.problem, trees, **dict(numbers))
    attempt.record(Progress(1.0, "search", result))
    attempt.finish(result, 2.0)
    return Run.objects.get(pk=attempt.run.pk)


def finish_queued(trees):
    """Ends every queued run with a design on `trees`."""
    while attempt := Attempt.claim_oldest(up_to=limits.LARGEST_INTEGER):
        attempt.finish(result_on(attempt.run.problem, trees), 2.0)
