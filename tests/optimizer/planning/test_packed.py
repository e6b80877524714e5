"""Whatever is worked out for all lightpaths at once agrees with following each of them."""

import pickle
import random
from collections import defaultdict
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from optimizer.design import Design, Lightpath, Subnetwork
from optimizer.errors import InputError
from optimizer.network import Link, Network, Node
from optimizer.planning.equipment import Equipment
from optimizer.planning.light import Light
from optimizer.planning.packed import pack
from tests.optimizer.cases import STAR_DESIGN


def drawn(seed):
    """Three trees on the same nodes, with one-way links, unknown lengths and shared wavelengths."""
    draw, links, trees, paths = random.Random(seed), [], [], []
    names = [f"N{number}" for number in range(draw.randint(2, 20))]
    for owner in (7, -2, 3):
        order, fibres = draw.sample(names, len(names)), []
        for index, name in enumerate(order[1:], 1):
            parent = draw.choice(order[max(0, index - 1 - seed % 5) : index])
            km = None if draw.random() < 0.05 else draw.uniform(0, 90)
            links.append(Link(f"L{len(links)}", parent, name, km))
            fibres += draw.sample(links[-1].fibres, draw.choice([1, 2, 2, 2, 2]))
        trees.append(Subnetwork(owner, tuple(draw.sample(fibres, len(fibres)))))
        light, lit = Light(Design((trees[-1],))), defaultdict(list)
        shortest = nx.all_pairs_shortest_path(nx.DiGraph((f.tail, f.head) for f in fibres))
        routes = [tuple(route) for _, to in shortest for route in to.values() if len(route) > 1]
        for route in draw.choices(routes, k=60):
            path = Lightpath(route[0], route[-1], owner, draw.randint(1, 20), route)
            if not any(
                light.route(path)[-1] in light.flood(other)
                or light.route(other)[-1] in light.flood(path)
                for other in lit[path.wavelength]
            ):
                lit[path.wavelength].append(path)
                paths.append(path)
    draw.shuffle(paths)
    return Network(tuple(map(Node, names)), tuple(links)), Design(tuple(trees), tuple(paths))


@pytest.mark.parametrize("seed", range(25))
def test_a_packed_design_has_the_same_lightpaths_loads_and_figures(seed):
    network, design = drawn(seed)
    packed = pickle.loads(pickle.dumps(pack(design)))
    assert packed.take([2, 0]) == [design.lightpaths[2], design.lightpaths[0]]
    assert packed == design and design == packed and hash(packed) == hash(design)

    light = Light(design)
    for fibre, load in Light(packed).loads().items():
        useful = {path.wavelength for path in design.lightpaths if fibre in light.route(path)}
        lit = {path.wavelength for path in design.lightpaths if fibre in light.flood(path)}
        assert (set(load.useful), set(load.waste)) == (useful, lit - useful)

    equipment = Equipment(network, packed)
    each = [(f.hops, f.km, f.loss_db) for f in map(equipment.figures, design.lightpaths)]
    together = np.column_stack([equipment.hops, equipment.lengths_km, equipment.losses_db])
    np.testing.assert_allclose(together, np.array(each, float), atol=1e-9)


def test_a_packed_design_can_be_copied_with_changes():
    assert replace(pack(STAR_DESIGN), lightpaths=()) == Design(STAR_DESIGN.subnetworks)
    assert pack(Design(())).lightpaths == ()


def test_an_endless_wavelength_is_refused():
    path = replace(STAR_DESIGN.lightpaths[0], wavelength=10**30)
    with pytest.raises(InputError, match="too high"):
        pack(replace(STAR_DESIGN, lightpaths=(path,)))
