"""Small networks and designs, written briefly. A node is one letter, and "AB" is the fibre A→B."""

from collections import Counter

from optimizer import catalogue
from optimizer.demands import Demand, uniform_demands
from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.document import read_design
from optimizer.formats import read_network
from optimizer.network import Fibre, Link, Network, Node
from optimizer.problem import Problem
from tests.shared_data import shared_file


def network(links, km=100.0):
    names = sorted(set(links) - {" "})
    return Network(tuple(map(Node, names)), tuple(Link(ab, *ab, km) for ab in links.split()))


def demands(pairs):
    return tuple(Demand(*pair, count) for pair, count in Counter(pairs.split()).items())


def fibre(ends):
    return Fibre("".join(sorted(ends)), *ends)


def tree(number, fibres):
    return Subnetwork(number, tuple(map(fibre, fibres.split())))


def lightpath(route, wavelength, subnetwork=1):
    return Lightpath(route[0], route[-1], subnetwork, wavelength, tuple(route))


def serving(net, design, **limits):
    """The problem whose requests are just the design's lightpaths."""
    pairs = " ".join(path.source + path.target for path in design.lightpaths)
    return Problem(net, demands(pairs), **limits)


def uniform(key, **limits):
    net = catalogue.get(key).read().network
    return Problem(net, uniform_demands(net), **limits)


def best_known(name):
    """One of the real designs, with its network under uniform demand."""
    source = "sndlib/native/abilene.txt" if name.startswith("abilene") else "paper/cost239.txt"
    net = read_network(shared_file(source).read_bytes()).network
    design = read_design(shared_file(f"designs/{name}.json").read_bytes())
    return Problem(net, uniform_demands(net)), design


SQUARE = network("AB BC CD AD")

# The paper's figure 2, with A to E for v1 to v5: C is the hub.
STAR = network("AC BC CD CE")
STAR_DESIGN = Design(
    (tree(1, "AC CA BC CB DC CD EC CE"),),
    (
        *(lightpath("AC", 1), lightpath("EC", 1), lightpath("BCA", 2), lightpath("ACB", 2)),
        *(lightpath("DCB", 3), lightpath("CE", 4), lightpath("CD", 4)),
    ),
)
