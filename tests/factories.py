"""Stored rows for tests, made through the product's own actions."""

from django.core.files.base import ContentFile

from planner import actions, limits
from planner.jobs.attempt import Attempt

RING = {
    "nodes": [
        {"name": "A", "longitude": 8.0, "latitude": 50.0},
        {"name": "B", "longitude": 10.0, "latitude": 50.0},
        {"name": "C", "longitude": 10.0, "latitude": 52.0},
        {"name": "D", "longitude": 8.0, "latitude": 52.0},
    ],
    "links": [
        {"id": "AB", "a": "A", "b": "B", "km": 100},
        {"id": "BC", "a": "B", "b": "C", "km": 200},
        {"id": "CD", "a": "C", "b": "D", "km": 100},
        {"id": "DA", "a": "D", "b": "A", "km": 200},
    ],
}


def subnetwork(number, *links):
    """Both fibres of each of `RING`'s links, as a design document has them."""
    ends = [(link, *way) for link in links for way in (link, link[::-1])]
    return {"id": number, "fibres": [{"link": n, "from": a, "to": b} for n, a, b in ends]}


def import_bytes(user, content, filename="network.txt", **details):
    upload = actions.receive(user, ContentFile(content, name=filename))
    return actions.import_topology(user, upload, **details)


def solved_run(user, demand_set, **settings):
    """A finished run, really solved, in this process. Older queued runs are solved too."""
    run = actions.start_run(user, demand_set, **{"time_limit_s": 0.5, **settings})
    solve_queued(up_to=run.pk)
    return type(run).objects.get(pk=run.pk)


def solve_queued(up_to=limits.LARGEST_INTEGER):
    """Does what a worker would, in this process."""
    from optimizer.solve import solve, warm_up

    warm_up()  # Or loading the kernels would use up the first run's time.
    while attempt := Attempt.claim_oldest(up_to):
        if not attempt.finish_if_solved():
            result = solve(attempt.run.problem, attempt.options, progress=attempt.record)
            attempt.finish(result, attempt.run.time_limit_s)
