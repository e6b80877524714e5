"""Time and memory of reading, at the size of SNDlib's largest file and at ten times that.

Run `python -m benchmarks.reading`. The files are generated in pioro40's image: 40 nodes, 89 links,
780 demands and their admissible paths, which make up the bulk. Formats with no such bulk are
measured on their links and demands alone.
"""

import io
import json
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path

import networkx
from openpyxl import Workbook

from benchmarks.memory import peak_bytes
from optimizer.formats import Flow, Traffic, read_network, to_demands, to_json, write_sndlib
from optimizer.formats.shared.limits import MB
from optimizer.network import Link, Network, Node

SCALES = (1, 10)
NODES, LINKS, DEMANDS = 40, 89, 780
PATHS, HOPS = 43, 8
REPEATS = 3

Rows = list[tuple[object, ...]]


def instance(scale: int) -> tuple[Network, Traffic]:
    draw = random.Random(scale)
    names = [f"N{number}" for number in range(NODES * scale)]
    nodes = tuple(Node(name, draw.uniform(5, 15), draw.uniform(45, 55)) for name in names)
    pairs = list(combinations(names, 2))
    ends = draw.sample(pairs, LINKS * scale)
    links = tuple(Link(f"Link_{i}", *pair, draw.uniform(50, 900)) for i, pair in enumerate(ends))
    flows = tuple(Flow(*pair, draw.randint(1, 200)) for pair in draw.sample(pairs, DEMANDS * scale))
    return Network(nodes, links, "geographic"), Traffic(flows)


def sndlib_native(network: Network, traffic: Traffic) -> bytes:
    paths = "".join(f"    P_{n} ( {'Link_10_20 ' * HOPS})\n" for n in range(PATHS))
    section = "".join(f"  D{n} (\n{paths}  )\n" for n in range(1, len(traffic.flows) + 1))
    opening = b"ADMISSIBLE_PATHS (\n"
    return write_sndlib(network, traffic).replace(opening, opening + section.encode())


def sndlib_xml(network: Network, traffic: Traffic) -> bytes:
    hops = "     <linkId>Link_10</linkId>\n" * (HOPS + 6)
    paths = "".join(f'<admissiblePath id="P_{n}">\n{hops}</admissiblePath>\n' for n in range(PATHS))
    ending = f"<admissiblePaths>\n{paths}</admissiblePaths></demand>".encode()
    return write_sndlib(network, traffic, xml=True).replace(b"</demand>", ending)


def tables(network: Network, traffic: Traffic) -> Iterator[Rows]:
    yield [("node", "longitude", "latitude"), *((n.name, n.x, n.y) for n in network.nodes)]
    yield [("source", "target", "km"), *((link.a, link.b, link.km) for link in network.links)]
    yield [("source", "target", "traffic"), *traffic.flows]


def csv(network: Network, traffic: Traffic) -> bytes:
    texts = ("\n".join(",".join(map(str, row)) for row in t) for t in tables(network, traffic))
    return "\n\n".join(texts).encode()


def excel(network: Network, traffic: Traffic) -> bytes:
    book, content = Workbook(write_only=True), io.BytesIO()
    for rows in tables(network, traffic):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(tuple(row))
    book.save(content)
    return content.getvalue()


def plain_json(network: Network, traffic: Traffic) -> bytes:
    return json.dumps(to_json(network, to_demands(traffic, "listed").demands)).encode()


def graph_file(
    generate: Callable[[networkx.Graph], Iterator[str]], network: Network, _: Traffic
) -> bytes:
    graph = networkx.Graph()
    graph.add_nodes_from((n.name, {"Longitude": n.x, "Latitude": n.y}) for n in network.nodes)
    graph.add_edges_from((link.a, link.b, {"km": link.km}) for link in network.links)
    return "\n".join(generate(graph)).encode()


WRITERS: dict[str, Callable[[Network, Traffic], bytes]] = {
    "SNDlib native": sndlib_native,
    "SNDlib XML": sndlib_xml,
    "CSV": csv,
    "Excel": excel,
    "plain JSON": plain_json,
    "GraphML": partial(graph_file, networkx.generate_graphml),
    "GML": partial(graph_file, networkx.generate_gml),
}


def write(label: str, scale: int, path: Path) -> None:
    path.write_bytes(WRITERS[label](*instance(scale)))


def measure(scale: int, path: Path) -> tuple[float, float]:
    """The best time in seconds, and the process's peak memory in MB (on Linux)."""
    data, times = path.read_bytes(), []
    for _ in range(REPEATS):
        start = time.perf_counter()
        reading = read_network(data)
        times.append(time.perf_counter() - start)
        assert len(reading.network.links) == LINKS * scale
    return min(times), peak_bytes() / MB


def main() -> None:
    print(
        "| format | size (MB) | time (s) | size ×10 (MB) | time ×10 (s) | growth | peak ×10 (MB) |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    # A new process for each step, so that one's peak memory is not another's.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network")
        for label in WRITERS:
            cells, times = [], []
            for scale in SCALES:
                pool.submit(write, label, scale, path).result()
                seconds, peak = pool.submit(measure, scale, path).result()
                cells += [f"{path.stat().st_size / MB:.2f}", f"{seconds:.3f}"]
                times.append(seconds)
            growth = times[-1] / times[0]
            print(f"| {label} | {' | '.join(cells)} | {growth:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
