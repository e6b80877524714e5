"""Duplex designs on the horseshoe H-A-B-K between two hubs, with the spur K-S."""

from dataclasses import replace

from optimizer.planning.budget import judge
from optimizer.result import PROTECTED_FLOW, LowerBound, Result
from optimizer.verify import verify
from planner.models import Run
from tests.optimizer.protected import PROTECTED, serves
from tests.planner.pages.designs import claimed

HORSESHOE = {
    "links": [{"id": ab, "a": ab[0], "b": ab[1], "km": 10} for ab in ("AH", "AB", "BK", "HK", "KS")]
}
REQUESTS = [{"source": a, "target": b} for a, b in ("AH", "HA", "BK", "KB", "SH", "HS")]
ASKED = {"roadms": 2, "duplex": True, "protect": True}


def result_with(problem, protected, bound=4):
    """With 0, 2 or 4 protected requests, on 2, 3 or 4 wavelengths. Its bound is made up."""
    paths = PROTECTED.lightpaths
    if protected == 4:
        paths += serves("BAHK", 4, 3, "backup"), serves("KHAB", 4, 4, "backup", 2)
    elif protected == 0:
        working = (path for path in paths if path.role == "working")
        paths = tuple(replace(path, request=None, role="") for path in working)
    design = replace(PROTECTED, lightpaths=paths)
    verdict = verify(problem, design)
    assert verdict.valid, verdict.violations
    status = "optimal" if verdict.wavelengths == bound else "feasible"
    proven = LowerBound(bound, PROTECTED_FLOW if bound > 2 else "flow")
    return judge(problem, Result(status, design, verdict.wavelengths, lower_bound=proven))


def run_with(user, demand_set, protected, **settings):
    attempt = claimed(user, demand_set, **settings)
    attempt.finish(result_with(attempt.run.problem, protected), 2.0)
    return Run.objects.get(pk=attempt.run.pk)
