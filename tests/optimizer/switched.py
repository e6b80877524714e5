"""Small designs with ROADM nodes, and a judge that follows their light one fibre at a time.

The judge knows nothing of leaves, segments or floods, and shares no code with the product.
"""

import random
from collections import Counter
from itertools import pairwise

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.network import Link, Network, Node
from tests.optimizer.cases import fibre, network, tree


def through(route, wavelength, subnetwork=1):
    """As `cases.lightpath`, with its links."""
    links = tuple(fibre(ends).link for ends in pairwise(route))
    return Lightpath(route[0], route[-1], subnetwork, wavelength, tuple(route), links)


# A ring through the ROADM R, and behind R a tail that forks at D.
LOLLIPOP = network("AR AB BR DR DE DF")
RING, TAIL = tree(1, "RA AR AB BA BR RB"), tree(2, "RD DR DE ED DF FD")
LOLLIPOP_DESIGN = Design(
    (RING, TAIL),
    (through("ARDE", 1), through("RA", 1), through("FDRBA", 2, 2), through("BRD", 2)),
    ("R",),
)


def drawn(seed):
    """A tiny network, often with parallel links, and wiring on it that can be built."""
    draw = random.Random(seed)
    names = "ABCDEF"[: draw.randint(3, 6)]
    ends = [(draw.choice(names[:i]), names[i]) for i in range(1, len(names))]
    ends += [draw.sample(names, 2) for _ in range(draw.randint(1, 3))]
    links = tuple(Link(f"L{i}", *ab, 100.0 * draw.randint(1, 3)) for i, ab in enumerate(ends))
    net = Network(tuple(map(Node, names)), links)
    roadms = tuple(sorted(draw.sample(names, draw.choice([1, 1, 1, 2, 2, 3]))))
    groups = []
    for link in draw.sample(links, len(links)):
        one, other = draw.sample(link.fibres, 2)
        for fibres in draw.choice([[[one, other]]] * 4 + [[[one], [other]], [[one]]]):
            hosts = [group for group in groups if is_tree(group + fibres, roadms)]
            if hosts and draw.random() < 0.9:
                draw.choice(hosts).extend(fibres)
            else:
                groups.append(fibres)
    trees = tuple(Subnetwork(number, tuple(group)) for number, group in enumerate(groups, 1))
    return net, Design(trees, (), roadms)


def is_tree(fibres, roadms):
    """Its links hang together at passive nodes, with just enough joints to do so."""
    passive = {f.link: {f.tail, f.head} - set(roadms) for f in fibres}
    joined = {fibres[0].link}
    for _ in passive:
        joined |= {a for a in passive for b in joined if passive[a] & passive[b]}
    joints = sum(n - 1 for n in Counter(n for nodes in passive.values() for n in nodes).values())
    return len(joined) == len(passive) == joints + 1


def owners(design):
    return {each: tree.id for tree in design.subnetworks for each in tree.fibres}


def ways(design):
    """Every chain of wired fibres that passes no node twice, whatever its subnetworks."""
    found = [(each,) for each in owners(design)]
    for way in found:
        seen = {way[0].tail, *(each.head for each in way)}
        found += [
            (*way, f) for f in owners(design) if f.tail == way[-1].head and f.head not in seen
        ]
    return found


def is_wired(design, way):
    owner = owners(design)
    return all(a.head in design.roadms or owner[a] == owner[b] for a, b in pairwise(way))


def km(net, way):
    return sum(link.km for link in net.links for each in way if each.link == link.id)


def along(design, way, wavelength):
    route = (way[0].tail, *(each.head for each in way))
    links = tuple(each.link for each in way)
    return Lightpath(route[0], route[-1], owners(design)[way[0]], wavelength, route, links)


def shine(design, way):
    """How often the light launched on `way` arrives on each fibre, up to twice.

    A ROADM is set to pass the wavelength from one fibre of the way to the next, whoever sent it.
    """
    owner, switch, lit = owners(design), dict(pairwise(way)), Counter()
    beams = [way[0]]
    for beam in beams:
        lit[beam] += 1
        if lit[beam] > 1:
            continue
        if beam.head in design.roadms:
            beams += [switch[beam]] if beam in switch else []
        else:
            beams += [
                each
                for each in owner
                if (each.tail, owner[each]) == (beam.head, owner[beam]) and each.link != beam.link
            ]
    return lit


def is_clean(design, sharing):
    """Whether each of the ways, all on one wavelength, carries its own light once and no other."""
    lit = sum((shine(design, way) for way in sharing), Counter())
    return all(lit[each] == 1 for way in sharing for each in way)


def lit_design(seed):
    """`drawn(seed)` with valid lightpaths, and their ways."""
    (net, wiring), draw = drawn(seed), random.Random(seed)
    usable = [way for way in ways(wiring) if is_wired(wiring, way)]
    chosen = []
    for way in draw.choices(usable, k=20):
        wavelength = draw.randint(1, 5)
        if is_clean(wiring, [way, *(other for other, w in chosen if w == wavelength)]):
            chosen.append((way, wavelength))
    paths = tuple(along(wiring, *each) for each in chosen)
    return net, Design(wiring.subnetworks, paths, wiring.roadms), [way for way, _ in chosen]
