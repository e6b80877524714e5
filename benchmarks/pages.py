"""How long the server takes over the heaviest pages: `python -m benchmarks.pages`.

It fills a temporary installation on the embedded database, and calls the pages in this process.
"""

import os
import random
import statistics
import tempfile
import time
from importlib import import_module
from typing import Any

RUNS = 10_000
REPEATS = 5


def solved(user: Any, demand_set: Any) -> Any:
    """A finished run with the solver's first design."""
    from optimizer.solve import solve
    from planner.jobs.attempt import Attempt
    from planner.models import Run

    run = Run.objects.create(name="Large", owner=user, demand_set=demand_set, trees=1)
    attempt, designs = Attempt.claim_oldest(up_to=run.pk), []
    assert attempt
    result = solve(
        run.problem, run.options, lambda p: designs.append(p.best.design), lambda: any(designs)
    )
    attempt.finish(result, 1.0)
    return run


def fill() -> tuple[Any, dict[str, str]]:
    """A member, and the addresses to time by their labels."""
    from django.contrib.auth.models import User

    from planner import actions
    from planner.models import Run

    users = [User.objects.create_user(f"member{number}") for number in range(10)]
    topology = actions.import_from_catalogue(users[0], "nobel-germany")
    sets = [actions.add_random_demands(users[0], topology, seed=seed) for seed in range(100)]
    draw = random.Random(0)
    Run.objects.bulk_create(
        Run(
            name=f"Study {number}",
            owner=draw.choice(users),
            demand_set=draw.choice(sets),
            trees=draw.randint(1, 4),
            state="finished",
            status="feasible",
            wavelengths=draw.randint(100, 250),
            gap=draw.random(),
        )
        for number in range(RUNS)
    )
    uniform = actions.import_from_catalogue(users[0], "brain").demand_sets.get(kind="uniform")
    run, other = solved(users[0], uniform), solved(users[0], uniform)
    page = run.get_absolute_url()
    return users[0], {
        f"History, {RUNS:,} runs": "/runs/",
        "… searched, sorted by gap, page 200": "/runs/?q=study&ordering=gap&page=200",
        "… best of each scenario only": "/runs/?best=true",
        f"Run on brain, {uniform.request_count:,} lightpaths": page,
        "… with its lightpaths sorted by length": f"{page}?lightpaths=-km",
        "Comparison of two such runs": f"/compare/?runs={run.pk},{other.pk}",
    }


def measure() -> None:
    from django.core.management import call_command
    from django.test import Client

    call_command("migrate", verbosity=0)
    user, pages = fill()
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    client.get("/topologies/")  # Loads the views.
    print("| page | first ms | median ms | mean CPU ms | size kB |\n|---|---|---|---|---|")
    for label, address in pages.items():
        times, cpu_before = [], time.process_time()
        for _ in range(REPEATS):
            began = time.perf_counter()
            response = client.get(address)
            times.append(1000 * (time.perf_counter() - began))
            assert response.status_code == 200, address
        cpu = 1000 * (time.process_time() - cpu_before) / REPEATS
        median, size = statistics.median(times), len(response.content) / 1000
        print(f"| {label} | {times[0]:,.0f} | {median:,.0f} | {cpu:,.0f} | {size:,.0f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DFOP_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        import_module("dfopweb.wsgi")  # Sets the process up as the web server does.
        measure()


if __name__ == "__main__":
    main()
