"""Networks that come with the product: our examples, and the 26 of SNDlib.

The SNDlib networks come from the topohub package. Each entry is a file, so it is imported,
stored and read just like an upload.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from importlib import resources

import topohub

from optimizer.errors import InputError
from optimizer.formats import Flow, Reading, ReadOptions, Traffic, read_network, write_sndlib
from optimizer.formats.shared.wording import quote, suggestion
from optimizer.formats.sndlib import extra_comment
from optimizer.network import Link, Network, Node

EXAMPLES = ("star", "germany7", "italy", "cost239", "nobel-germany", "abilene", "metro-horseshoes")
"""What a new installation offers."""

_PAPER = (
    "B. Jaumard and Y. Wang, A Two Sub-problem Decomposition for the Optimal Design of "
    "Filterless Optical Networks"
)
_OWN = {
    "star": ("The paper's worked example: seven requests on a five-node star.", _PAPER),
    "germany7": (
        "Seven German sites, small enough to check exhaustively.",
        "A public reference network",
    ),
    "italy": (
        "An Italian network with the size of the paper's Italy; not confirmed as the same one.",
        "A public reference network",
    ),
    "cost239": (
        "Eleven European cities in a dense mesh: the paper's Cost239.",
        "The COST 239 reference network; its links agree with micdoh/XLRON",
    ),
    "metro-horseshoes": (
        "A metro network: three horseshoes between two hubs. Make Hub-West and Hub-East ROADM "
        "sites, and ask for duplex and protection.",
        "Invented for DFOP",
    ),
}

_SNDLIB_CREDIT = "Orlowski, Pióro, Tomaszewski and Wessäly, SNDlib 1.0, by way of topohub"
_SNDLIB = {
    "abilene": "Research backbone of the United States: the paper's USA.",
    "atlanta": "Network of Atlanta, United States.",
    "brain": "Research network of Berlin, Germany; the largest here.",
    "cost266": "Reference network of Europe.",
    "dfn-bwin": "Research backbone of Germany, as a full mesh.",
    "dfn-gwin": "Research backbone of Germany, as a dense mesh.",
    "di-yuan": "A small, dense mesh with few demands.",
    "france": "Network of France.",
    "geant": "Research backbone of Europe, with New York.",
    "germany50": "Fifty cities of Germany.",
    "giul39": "A large mesh with demand between nearly all nodes.",
    "india35": "Network of India, drawn on a grid.",
    "janos-us": "Backbone of the United States.",
    "janos-us-ca": "Backbone of the United States and Canada.",
    "newyork": "Network of New York, United States.",
    "nobel-eu": "Reference network of Europe.",
    "nobel-germany": "Reference network of Germany: the paper's Germany17.",
    "nobel-us": "Reference network of the United States.",
    "norway": "Network of Norway.",
    "pdh": "A small, dense mesh in Germany with few demands.",
    "pioro40": "A large mesh with demand between all nodes.",
    "polska": "Backbone of Poland.",
    "sun": "A mesh with sparse demand, part of it one-way.",
    "ta1": "A mesh with parallel links.",
    "ta2": "A large, sparse mesh.",
    "zib54": "A large, sparse mesh with a parallel link.",
}

# What topohub leaves out of the originals, or gets wrong.
_DRAWINGS = frozenset(
    "atlanta di-yuan france giul39 india35 newyork norway pioro40 sun ta1 ta2 zib54".split()  # noqa: SIM905
)
_UNITS = {"abilene": "Mbit/s", "geant": "Mbit/s", "brain": "bit/s"}
_PARALLEL_LINKS = {
    "ta1": (("N3", "N5"), ("N11", "N16"), ("N16", "N18"), ("N17", "N20")),
    "zib54": (("N21", "N52"),),
}
_TRAFFIC_KEPT = {"ta1": "47%", "ta2": "56%", "zib54": "57%"}
_CAVEATS = {
    key: f"Where SNDlib repeats a pair, this copy has only the last value, which leaves {share} "
    f"of the traffic. For all of it, use SNDlib's own file."
    for key, share in _TRAFFIC_KEPT.items()
}

_DEFAULTS = ReadOptions()


@dataclass(frozen=True)
class Entry:
    key: str
    description: str
    credit: str
    filename: str
    _load: Callable[[], bytes] = field(repr=False, compare=False)

    @cached_property
    def data(self) -> bytes:
        return self._load()

    def read(self, options: ReadOptions = _DEFAULTS) -> Reading:
        return read_network(self.data, options)

    @cached_property
    def _reading(self) -> Reading:
        return self.read()

    @property
    def nodes(self) -> int:
        return len(self._reading.network.nodes)

    @property
    def links(self) -> int:
        return len(self._reading.network.links)

    @property
    def pairs(self) -> int:
        """How many demands the file lists."""
        return len(self._reading.traffic.flows)

    @property
    def has_lengths(self) -> bool:
        return self._reading.network.has_lengths


@cache
def entries() -> tuple[Entry, ...]:
    folder = resources.files("optimizer") / "examples"
    own = [
        Entry(key, description, credit, f"{key}.json", (folder / f"{key}.json").read_bytes)
        for key, (description, credit) in _OWN.items()
    ]
    sndlib = [
        Entry(
            key,
            f"{description} {_CAVEATS[key]}" if key in _CAVEATS else description,
            _SNDLIB_CREDIT,
            f"{key}.txt",
            partial(_from_topohub, key),
        )
        for key, description in _SNDLIB.items()
    ]
    return (*own, *sndlib)


def get(key: str) -> Entry:
    by_key = {entry.key: entry for entry in entries()}
    if key not in by_key:
        raise InputError(f"the catalogue has no network {quote(key)}{suggestion(key, by_key)}")
    return by_key[key]


def search(text: str) -> tuple[Entry, ...]:
    """The entries whose key, description or node names hold every word of `text`."""

    def matches(entry: Entry, word: str) -> bool:
        about = f"{entry.key} {entry.description}".casefold()
        return word in about or word in " ".join(entry._reading.network.names).casefold()

    words = text.casefold().split()
    return tuple(entry for entry in entries() if all(matches(entry, word) for word in words))


def _from_topohub(key: str) -> bytes:
    """The network as an SNDlib file. Lengths are left to the reader, which knows of drawings."""
    data = topohub.get(f"sndlib/{key}", use_names=True)
    nodes = tuple(Node(node["name"], *node["pos"]) for node in data["nodes"])
    ends = [(edge["source"], edge["target"]) for edge in data["edges"]]
    ends += _PARALLEL_LINKS.get(key, ())
    links = tuple(Link(f"L{number}", a, b) for number, (a, b) in enumerate(ends, 1))
    flows = tuple(
        Flow(source, target, value)
        for source, row in data["graph"]["demands"].items()
        for target, value in row.items()
    )
    network = Network(nodes, links, "plane" if key in _DRAWINGS else "geographic")
    caveat = f"# {extra_comment({'caveat': _CAVEATS[key]})}\n" if key in _CAVEATS else ""
    return write_sndlib(network, Traffic(flows, _UNITS.get(key)), key) + caveat.encode()
