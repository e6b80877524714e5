"""What the tests with real processes say about runs."""

from contextlib import suppress

import psutil

from tests.installation import wait_for


def start_busy_run(site, seconds):
    """A run that uses all of its time, as soon as it has saved a design."""
    run = submit_busy_run(site, seconds)
    return site.api.wait_until(run, lambda run: run["wavelengths"])


def busy_demands(site):
    """With two trees or more, nothing proves a design for these optimal."""
    [topology] = site.api.get("topologies/?q=nobel-germany")["results"]
    return topology["demand_sets"][-1]


def submit_busy_run(site, seconds, **settings):
    body = {"demand_set": busy_demands(site), "trees": 2, "time_limit_s": seconds}
    return site.api.post("runs/", body | settings)


def submit_short_run(site):
    """A run that is proven optimal at once."""
    [topology] = site.api.get("topologies/?q=five-node+star")["results"]
    return site.api.post("runs/", {"demand_set": topology["demand_sets"][0], "trees": 1})


def assert_design_is_valid(site, run):
    design = site.api.get(f"runs/{run['id']}/design/")
    question = {"demand_set": run["demand_set"], "trees": run["trees"], "design": design}
    verdict = site.api.post("verification/", question)
    assert (verdict["valid"], verdict["wavelengths"]) == (True, run["wavelengths"]), verdict


def assert_finishes_once(site, run, crashes=0):
    """Also that its history runs on unbroken: time only grows, and W only falls."""
    ended = site.api.wait_for_end(run)
    assert (ended["state"], ended["crashes"]) == ("finished", crashes)
    assert_design_is_valid(site, ended)
    history = site.api.get(f"runs/{run['id']}/history/")
    assert [point["stage"] for point in history].count("finished") == 1
    times = [point["elapsed_s"] for point in history]
    counts = [point["wavelengths"] for point in history if point["wavelengths"]]
    assert times == sorted(times)
    assert counts == sorted(counts, reverse=True)
    return ended


def solver_of(process):
    """The solver process below a worker or `dfop serve`."""

    def find():
        for child in process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if "--multiprocessing-fork" in child.cmdline():
                    return child

    return wait_for(find, "a solver process")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
