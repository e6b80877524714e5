"""Two workers, 200 short runs and 20 polling clients: is any run lost or doubled, and how slow?

`python -m benchmarks.service` uses the embedded default. `--services` starts a Postgres and a
Redis of its own. It borrows the tests' installations, so it needs the `dev` extra.
"""

import argparse
import random
import re
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import datetime
from functools import partial
from threading import Event
from typing import Any

from optimizer.solve import warm_up
from tests.installation import Installation, wait_for
from tests.servers import Postgres, Redis

WORKERS = 2
SUBMITTERS = 4
SOLVE_S = 0.5
POLL_EVERY_S = 1.0


class Load:
    def __init__(self, site: Installation) -> None:
        self.api = site.api
        self.demand_set = self.api.uniform_demands("italy")
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.ids: list[int] = []
        self.done = Event()

    def timed(self, label: str, call: Callable[[], Any]) -> Any:
        began = time.perf_counter()
        answer = call()
        self.seconds[label].append(time.perf_counter() - began)
        return answer

    def submit(self, seed: int) -> None:
        """Twice, as a client does that missed the answer."""
        body = {"demand_set": self.demand_set, "trees": 2, "time_limit_s": SOLVE_S, "seed": seed}
        post = partial(self.api.post, "runs/", body, headers={"Idempotency-Key": str(seed)})
        self.ids.append(self.timed("submit a run", post)["id"])
        post()

    def poll(self, seed: int) -> None:
        draw = random.Random(seed)
        self.done.wait(draw.uniform(0, POLL_EVERY_S))
        while not self.done.wait(POLL_EVERY_S):
            if self.ids and draw.random() < 0.9:
                self.timed("poll a run", partial(self.api.get, f"runs/{draw.choice(self.ids)}/"))
            else:
                self.timed("list 50 runs", partial(self.api.get, "runs/"))

    def is_idle(self) -> bool:
        time.sleep(1)
        return not self.api.get("runs/?state=queued&state=running&page_size=1")["count"]


def measure(site: Installation, runs: int, clients: int) -> bool:
    site.start_apart(workers=WORKERS)
    load, began = Load(site), time.perf_counter()
    with ThreadPoolExecutor(clients) as pollers, ThreadPoolExecutor(SUBMITTERS) as submitters:
        polling = pollers.map(load.poll, range(clients))
        try:
            list(submitters.map(load.submit, range(runs)))
            wait_for(load.is_idle, "the runs to end", seconds=60 + 3 * runs)
        finally:
            load.done.set()
        list(polling)  # Raises if any call failed.
    total_s = time.perf_counter() - began

    stored = load.api.get("runs/?page_size=1000")["results"]
    finished = [run for run in stored if run["state"] == "finished" and run["wavelengths"]]
    starts = Counter(re.findall(r"Run (\d+) started", site.log.read_text()))
    lost, doubled = runs - len(finished), len(stored) - runs + starts.total() - len(starts)
    for run in finished:
        start, end = (datetime.fromisoformat(run[at]) for at in ("started_at", "finished_at"))
        overhead = (end - start).total_seconds() - run["progress"]["elapsed_s"]
        load.seconds["a run's time outside the solver"].append(overhead)

    print(f"{runs} runs of {SOLVE_S} s in {total_s:.0f} s: {lost} lost, {doubled} doubled\n")
    print("| | count | median ms | 95% ms | slowest ms |\n|---|---|---|---|---|")
    for label, seconds in sorted(load.seconds.items()):
        cuts = statistics.quantiles(seconds, n=20, method="inclusive")
        figures = " | ".join(f"{1000 * value:.0f}" for value in (cuts[9], cuts[18], max(seconds)))
        print(f"| {label} | {len(seconds)} | {figures} |")
    return lost == doubled == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--services", action="store_true", help="on Postgres and Redis")
    parser.add_argument("--runs", type=int, default=200, choices=range(1, 1001), metavar="N")
    parser.add_argument("--clients", type=int, default=20)
    arguments = parser.parse_args()
    warm_up()
    with ExitStack() as stack:
        settings = {}
        if arguments.services:
            settings["DATABASE_URL"] = stack.enter_context(closing(Postgres())).new_database("dfop")
            settings["REDIS_URL"] = stack.enter_context(closing(Redis())).url(0)
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        site = stack.enter_context(Installation(folder, **settings))
        sound = measure(site, arguments.runs, arguments.clients)
    raise SystemExit(0 if sound else 1)


if __name__ == "__main__":
    main()
