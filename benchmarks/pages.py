"""How long the server takes over the heaviest pages: `python -m benchmarks.pages`.

It fills a temporary installation on the embedded database. Each page is then called in a new
process, under a cap on memory and time.
"""

import os
import random
import resource
import signal
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib import import_module
from multiprocessing import get_context
from multiprocessing.reduction import ForkingPickler
from typing import Any

from benchmarks.memory import peak_bytes

RUNS = 10_000
REPEATS = 5
FILLING_CAPS = 8_000, 600
PAGE_CAPS = 1_500, 60
"""Megabytes of address space, and seconds."""

Page = tuple[str, str, str]
"""A label, an address, and the element that htmx asks for, if any."""


def solved(user: Any, demand_set: Any) -> tuple[list[Any], float]:
    """Two finished runs with the solver's first design, and the seconds that saving it takes."""
    from optimizer.planning.packed import pack
    from optimizer.solve import solve
    from planner.jobs.attempt import Attempt
    from planner.models import Run

    runs = [
        Run.objects.create(name="Large", owner=user, demand_set=demand_set, channels=channels)
        for channels in (None, 96)
    ]
    designs: list[Any] = []
    result = solve(
        runs[1].problem,
        runs[1].options,
        lambda p: designs.append(p.best.design),
        lambda: any(designs),
    )
    assert result.design
    saving = []
    for run, numbers in zip(
        runs, [replace(result, budget=None, status="feasible"), result], strict=True
    ):
        attempt = Attempt.claim_oldest(up_to=run.pk)
        assert attempt
        began = time.perf_counter()  # From the solver's process, through its pipe, to the database.
        sent = ForkingPickler.loads(ForkingPickler.dumps(pack(replace(result.design))))
        attempt.finish(replace(numbers, design=sent), 1.0)
        saving.append(time.perf_counter() - began)
    return runs, max(saving)


def history(users: list[Any]) -> list[Page]:
    from planner import actions
    from planner.models import Run

    topology = actions.import_from_catalogue(users[0], "nobel-germany")
    sets = [actions.add_random_demands(users[0], topology, seed=seed) for seed in range(100)]
    draw = random.Random(0)
    Run.objects.bulk_create(
        Run(
            project_id=topology.project_id,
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
    return [
        (f"History, {RUNS:,} runs", "/runs/", ""),
        ("… searched, sorted by gap, page 200", "/runs/?q=study&ordering=gap&page=200", ""),
        ("… best of each scenario only", "/runs/?best=true", ""),
    ]


def fill() -> tuple[list[Page], dict[str, float]]:
    """The pages to time, and how long each large design took to save."""
    from django.contrib.auth.models import User
    from django.core.management import call_command

    from benchmarks.limits import network
    from planner import actions

    call_command("migrate", verbosity=0)
    users = [User.objects.create_user(f"member{number}") for number in range(10)]
    user, pages, saving = users[0], history(users), {}
    brain = actions.import_from_catalogue(user, "brain")
    mesh = actions.import_json(user, network("mesh", 500, "uniform"))
    few = actions.import_from_catalogue(user, "nobel-germany")
    for name, demand_set in {
        "brain": brain.demand_sets.get(kind="uniform"),
        "500 nodes": mesh.demand_sets.first() or actions.add_uniform_demands(user, mesh),
        "17 nodes": actions.add_random_demands(user, few, low=920, high=920),
    }.items():
        label = f"{name}, {demand_set.request_count:,} lightpaths"
        (run, other), saving[label] = solved(user, demand_set)
        page = run.get_absolute_url()
        pages.append((f"Run on {label}", page, ""))
        pages.append(("… its signal quality", f"{page}optics/", ""))
        pages.append(("… its parts", f"{page}parts/", ""))
        if name == "brain":
            pages.append(("… its workbook", f"{page}export/tables.xlsx", ""))
        else:
            pages += [
                ("… over a budget of 96", other.get_absolute_url(), ""),
                ("… its lightpaths by length", f"{page}?lightpaths=-km", "lightpaths"),
                ("… its lightpaths by route", f"{page}?lightpaths=route", "lightpaths"),
                ("… a lightpath traced", f"{page}?lightpath=200000", "trace"),
                ("… its light, band 20", f"{page}?band=20", "spectrum"),
                ("… its fibres by waste", f"{page}?fibres=-waste", "fibres"),
                ("… its equipment", f"{page}?equipment=-add", "equipment"),
            ]
        pages.append(("… compared with another", f"/compare/?runs={run.pk},{other.pk}", ""))
    return pages, saving


def measure(address: str, target: str) -> list[float]:
    from django.contrib.auth.models import User
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.earliest("pk"), "planner.accounts.roles.MemberBackend")
    client.get("/topologies/")  # Loads the views.
    headers = {"HX-Request": "true", "HX-Target": target} if target else {}
    times, cpu = [], []
    for _ in range(REPEATS):
        began, cpu_before = time.perf_counter(), time.process_time()
        response = client.get(address, headers=headers)
        times.append(1000 * (time.perf_counter() - began))
        cpu.append(1000 * (time.process_time() - cpu_before))
        assert response.status_code == 200, address
    peak = peak_bytes() / 2**20
    median = statistics.median
    return [times[0], cpu[0], median(times), median(cpu), peak, len(response.content) / 1000]


def start(megabytes: int, seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
    signal.alarm(seconds)
    import_module("dfopweb.wsgi")  # Sets the process up as the web server does.


def capped(caps: tuple[int, int], job: Callable[..., Any], *arguments: str) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn"), start, caps) as pool:
        return pool.submit(job, *arguments).result()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DFOP_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        pages, saving = capped(FILLING_CAPS, fill)
        print("| page | first ms | its CPU ms | median ms | median CPU ms | peak MB | size kB |")
        print("|---" * 7 + "|")
        for label, address, target in pages:
            figures = (f"{figure:,.0f}" for figure in capped(PAGE_CAPS, measure, address, target))
            print(f"| {label} | {' | '.join(figures)} |", flush=True)
        print("\n| design | saving ms |\n|---|---|")
        for label, seconds in saving.items():
            print(f"| {label} | {1000 * seconds:,.0f} |")


if __name__ == "__main__":
    main()
