"""The largest bodies, sound and senseless: how long does the API take, and how much memory?

`python -m benchmarks.bodies` sends each to a gunicorn of its own with one process, under a cap on
memory and time. Memory is that process's peak, with what it needs when idle. Linux only.
It borrows the tests' installations, so it needs the `dev` extra.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, permutations, repeat
from typing import NamedTuple

import psutil
import requests

from benchmarks.memory import peak_bytes_of
from optimizer.document import design_to_document, read_design
from planner.limits import MB, REQUESTS
from tests.installation import Installation, wait_for

CAP_MB = 3_000
CAP_S = 60
REFUSAL_MB = 500
REFUSAL_S = 2
LEAVES = [f"N{number}" for number in range(708)]
"""Of a star: the fewest with 500,000 ordered pairs."""
PAIRS = [(source, target) for source in LEAVES[:250] for target in LEAVES[250:500]]
"""Those of the designs, each with eight requests."""


class Case(NamedTuple):
    label: str
    path: str
    body: Callable[[], str]
    status: int = 400
    most_mb: int = REFUSAL_MB


def listed(entries: Iterable[str], brackets: str = "[]") -> str:
    return brackets[0] + ",".join(entries) + brackets[1]


def copies(entry: str, count: int) -> str:
    return listed(repeat(entry, count))


def keys(count: int, value: str = "0") -> str:
    return listed((f'"{number}":{value}' for number in range(count)), "{}")


def lightpaths(count: int, hub: str = '"Hub"') -> Iterator[str]:
    for number in range(count):
        a, b = PAIRS[number % len(PAIRS)]
        ends = f'"source":"{a}","target":"{b}"'
        yield f'{{{ends},"subnetwork":1,"wavelength":{number + 1},"route":["{a}",{hub},"{b}"]}}'


def design(paths: Iterable[str]) -> str:
    ends = [
        *((leaf, leaf, "Hub") for leaf in LEAVES[:250]),
        *((n, "Hub", n) for n in LEAVES[250:500]),
    ]
    fibres = [{"link": link, "from": tail, "to": head} for link, tail, head in ends]
    trees = json.dumps([{"id": 1, "fibres": fibres}])
    return f'{{"subnetworks":{trees},"lightpaths":{listed(paths)}}}'


def cases(topology: int, demand_set: int) -> list[Case]:
    def demands(entries: Iterable[str]) -> str:
        return f'{{"topology":{topology},"kind":"list","requests":{listed(entries)}}}'

    def pairs(count: int) -> Iterator[str]:
        chosen = islice(permutations(LEAVES, 2), count)
        return (f'{{"source":"{a}","target":"{b}","count":1}}' for a, b in chosen)

    def to_verify(paths: Iterable[str]) -> str:
        return f'{{"demand_set":{demand_set},"design":{design(paths)}}}'

    def drawing(fibres: int) -> str:
        trees = copies(f'{{"id":1,"fibres":{copies("{}", fibres)}}}', 1_000_000 // fibres)
        return f'{{"topology":{topology},"subnetworks":{trees}}}'

    def new_names() -> Iterator[str]:
        routes = (listed(f'"{n:x}"' for n in range(k, k + 1000)) for k in range(0, 7_000_000, 1000))
        return (f'{{"route":{route}}}' for route in routes)

    sets, verify, network = "demand-sets/", "verification/", "topologies/"
    return [
        Case("499,000 `{}` as requests", sets, lambda: demands(repeat("{}", 499_000))),
        Case("499,000 `{}` as links", network, lambda: f'{{"links":{copies("{}", 499_000)}}}'),
        Case("499,000 `{}` as lightpaths", verify, lambda: to_verify(repeat("{}", 499_000))),
        Case("20 million `{}` as lightpaths", verify, lambda: to_verify(repeat("{}", 20_000_000))),
        Case("a million `{}` as fibres", "drawings/", partial(drawing, 1_000)),
        Case("30 million seeds", "studies/", lambda: f'{{"seeds":{copies("0", 30_000_000)}}}'),
        Case("499,000 unknown keys", "runs/", partial(keys, 499_000)),
        Case("5 million unknown keys", "runs/", partial(keys, 5_000_000)),
        Case("a million positions", network, lambda: f'{{"positions":{keys(10**6, "[0,0]")}}}'),
        Case("one long name", "runs/", lambda: f'{{"name":"{"x" * 60 * MB}"}}'),
        # Shaped like a design with long routes, so no count tells it from one before it is parsed.
        Case("7 million names in routes", verify, lambda: to_verify(new_names()), most_mb=1_000),
        Case("500,000 requests, the last bad", sets, lambda: demands([*pairs(REQUESTS - 1), "{}"])),
        Case(
            "500,000 lightpaths, the last bad",
            verify,
            lambda: to_verify([*lightpaths(REQUESTS - 1), "{}"]),
        ),
        Case("500,000 valid requests", sets, lambda: demands(pairs(REQUESTS)), 201),
        Case("500,000 valid lightpaths", verify, lambda: to_verify(lightpaths(REQUESTS)), 200),
    ]


def serve(site: Installation) -> psutil.Process:
    """The process that answers."""
    address = f"127.0.0.1:{site.port}"
    server = site.start("gunicorn", "dfopweb.wsgi", "--bind", address, "--timeout", CAP_S)
    wait_for(site.health, "the web server")
    [process] = server.children()
    process.rlimit(psutil.RLIMIT_AS, (CAP_MB * MB, CAP_MB * MB))
    return process


def prepare(site: Installation) -> tuple[int, int]:
    assert site.api  # Issuing its token prepares the database.
    serve(site)
    links = [{"id": leaf, "a": "Hub", "b": leaf} for leaf in LEAVES]
    topology = site.api.post("topologies/", {"links": links})["id"]
    wanted = [{"source": a, "target": b, "count": REQUESTS // len(PAIRS)} for a, b in PAIRS]
    body = {"topology": topology, "kind": "list", "requests": wanted}
    demand_set = site.api.post("demand-sets/", body)["id"]
    site.kill_everything()
    return topology, demand_set


def measure(site: Installation, case: Case) -> bool:
    body, process = case.body().encode(), serve(site)
    headers = {"Authorization": f"Token {site.api.token}", "Content-Type": "application/json"}
    began = time.perf_counter()
    answer = requests.post(site.api.url + case.path, body, headers=headers, timeout=CAP_S)
    seconds = time.perf_counter() - began
    peak_mb = peak_bytes_of(process.pid) / MB
    site.kill_everything()
    figures = f"{len(body) / MB:.1f} | {answer.status_code} | {seconds:.1f} | {peak_mb:.0f}"
    print(f"| {case.label} | {figures} |", flush=True)
    in_bounds = seconds <= REFUSAL_S and peak_mb <= case.most_mb
    return answer.status_code == case.status and (answer.ok or in_bounds)


def time_the_file(count: int = 250_000) -> None:
    data = design(lightpaths(count, ",".join(f'"{leaf}"' for leaf in LEAVES[:18]))).encode()
    began = time.perf_counter()
    read = read_design(data)
    between = time.perf_counter()
    json.dumps(design_to_document(read))
    print(
        f"\nA design file of {len(data) / MB:.0f} MB, with {count:,} routes of 20 nodes, is read "
        f"in {between - began:.1f} s and written in {time.perf_counter() - between:.1f} s."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="WORD", help="the cases with it in the label")
    word = parser.parse_args().only
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as site:
        chosen = [case for case in cases(*prepare(site)) if word in case.label]
        print("| body | MB | status | seconds | peak MB |\n|---|---|---|---|---|")
        missed = [case.label for case in chosen if not measure(site, case)]
    time_the_file()
    raise SystemExit(f"Missed: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
