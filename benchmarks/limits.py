"""`dfop solve` on the largest problems, and past the limit: `python -m benchmarks.limits`.

Each command runs under a cap on memory and time, from its start to its written design.
"""

import json
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from optimizer.solve import warm_up

_MEMORY_CAP = 8 << 30
_CPU_CAP_S = 240
_FIRST_DESIGN = re.compile(r"([\d.]+) s +W = ")

CASES: tuple[tuple[str, int, str, str], ...] = (
    ("mesh", 500, "uniform", "--time-limit 3"),
    ("mesh", 500, "uniform", "--time-limit 30"),
    ("mesh", 500, "uniform", "--time-limit 10 --trees 1 --reach 4000 --channels 96"),
    ("mesh", 500, "uniform", "--time-limit 3 --method paper"),
    ("ring", 500, "uniform", "--time-limit 3"),
    ("mesh", 707, "uniform", "--time-limit 10"),
    ("mesh", 20, "500,000 requests", "--time-limit 10"),
    ("mesh", 2000, "hub", "--time-limit 10"),
    ("ring", 10_000, "20 requests", "--time-limit 3"),
    ("ring", 5000, "uniform", ""),
    ("mesh", 20, "1,000,000,000 requests", ""),
)
"""Shape, nodes, traffic and flags."""


def network(shape: str, nodes: int, traffic: str) -> dict[str, object]:
    """A mesh is a square grid that lacks half of its upright links. Links are 20 to 60 km."""
    draw, names, side = random.Random(1), [f"N{i}" for i in range(nodes)], round(nodes**0.5)
    ends = list(pairwise([*range(nodes), 0]))
    if shape == "mesh":
        ends = [(i, i + 1) for i in range(nodes - 1) if (i + 1) % side]
        ends += [(i, i + side) for i in range(nodes - side) if i % side == 0 or draw.random() < 0.5]
    requests = []
    if traffic == "hub":
        requests = [(*pair, 1) for node in range(1, nodes) for pair in ((0, node), (node, 0))]
    elif traffic != "uniform":
        each = int(traffic.split()[0].replace(",", "")) // 20
        requests = [(i, (i + nodes // 3) % nodes, each) for i in draw.sample(range(nodes), 20)]
    return {
        "nodes": names,
        "links": [{"a": names[a], "b": names[b], "km": draw.randint(20, 60)} for a, b in ends],
        "requests": [{"source": names[s], "target": names[t], "count": n} for s, t, n in requests],
    }


def measure(folder: Path, shape: str, nodes: int, traffic: str, flags: str) -> list[object]:
    source, design, log = (folder / name for name in ("network.json", "design.json", "log"))
    source.write_text(json.dumps(network(shape, nodes, traffic)))
    command = [sys.executable, "-m", "dfopweb", "solve", str(source), "--output", str(design)]
    command += [*flags.split(), *(["--uniform"] if traffic == "uniform" else [])]
    began = time.monotonic()
    with log.open("w") as file:
        process = subprocess.Popen(command, stdout=file, stderr=file, preexec_fn=_cap)
        _, status, usage = os.wait4(process.pid, 0)
    seconds, text = time.monotonic() - began, log.read_text()
    first, found = _FIRST_DESIGN.search(text), re.findall(r"W = (\d+)", text)
    return [
        f"{shape}, {nodes:,} nodes",
        traffic,
        f"`{flags}`" if flags else "",
        os.waitstatus_to_exitcode(status),
        f"{int(found[-1]):,}" if found else "–",
        f"{float(first[1]):.1f}" if first else "–",
        f"{seconds:.1f}",
        usage.ru_maxrss >> 10,
    ]


def _cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (_CPU_CAP_S, _CPU_CAP_S))


def main() -> None:
    warm_up()
    print("| Network | Traffic | Flags | Exit | W | First design (s) | Command (s) | MB |")
    print("|---" * 8 + "|")
    chosen = [CASES[int(number)] for number in sys.argv[1:]] or CASES
    with tempfile.TemporaryDirectory() as folder:
        for case in chosen:
            print("|", " | ".join(map(str, measure(Path(folder), *case))), "|", flush=True)


if __name__ == "__main__":
    main()
