"""A wiring as a graph of steps, and the cheapest ways through it to eight targets at once.

A vertex is a fibre that light has just crossed, or after them a node that can launch it. A step
enters a fibre, by a launch or by a turn at a passive node. A fibre into a ROADM has the vertex of
that node.
"""

from typing import NamedTuple

import numpy as np

from optimizer.solver.kernels.bits import Array, signed
from optimizer.solver.kernels.cache import inlined, inner
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.lanes import WIDTH, load, pick, spread, store, total
from optimizer.solver.kernels.roadms.noise import (
    END,
    FIBRE,
    ITEM,
    ORIGIN,
    WHOLE,
    Noise,
    toll_noise,
)
from optimizer.solver.kernels.roadms.wiring import Wiring, light

FAR = 1 << 30
MARKS, LENGTH = ITEM + 1, ITEM + 2
COST, SEEN, KM, NOISE, VIA, FLOW = range(0, 6 * WIDTH, WIDTH)
LABEL = 6 * WIDTH
TURNS, REPEATED, STEPS = range(3)


class Circuit(NamedTuple):
    """Loads and tolls are by item: each fibre, and after them each turn that a node could have."""

    order: Array
    """The fibres, each after those that it lights."""
    turns: Array
    """ORIGIN, END, FIBRE and ITEM of the wiring's turns, in the order of their origins."""
    steps: Array
    """With MARKS and LENGTH too. The launches from passive nodes come after the REPEATED ones."""
    counts: Array
    first_turn: Array
    """The item of each fibre's turn into the first fibre that leaves its head."""
    place: Array
    """Of each fibre, among those that leave its tail."""
    feeders: Array
    marks: Array
    """Bits for the nodes and subnetworks that a route could meet twice, and must not."""
    length: Array
    """Of each fibre, as a share of the reach, in whole units."""
    noise: Noise
    asked: Array
    """Requests by source and target, with whole blocks of targets."""
    labels: Array
    """For each vertex, the way on to each target of a block."""
    quietest: Array
    """By vertex and target of a block, the least noise on the way. It is 0 without a mode."""
    scratch: Array


def make_circuit(graph: Graph, noise: Noise) -> Circuit:
    nodes, fibres = len(graph.asked), len(graph.head)
    first_turn = fibres + np.cumsum([0, *np.diff(graph.at)[graph.head]])
    shares = np.minimum(2, graph.km / graph.reach)
    return Circuit(
        order=np.zeros(fibres, np.uint32),
        turns=np.zeros((first_turn[-1], 4), np.uint32),
        steps=np.zeros((first_turn[-1], 6), np.uint32),
        counts=np.zeros(3, np.int64),
        first_turn=first_turn.astype(np.uint32),
        place=(np.argsort(graph.out) - graph.at[graph.head[np.arange(fibres) ^ 1]]).astype(
            np.uint32
        ),
        feeders=np.zeros(fibres, np.uint32),
        marks=np.zeros(fibres + nodes, np.uint32),
        length=np.floor(shares * WHOLE).astype(np.uint32),
        noise=noise,
        asked=np.pad(graph.asked, ((0, 0), (0, -nodes % WIDTH))),
        labels=np.zeros((fibres + nodes) * LABEL, np.int32),
        quietest=np.zeros((fibres + nodes) * WIDTH, np.int32),
        scratch=np.zeros(fibres, np.int32),
    )


@inlined
def feeds(graph: Graph, wiring: Wiring, fibre: int, onward: int) -> bool:
    """Whether light passes from a fibre to one that leaves its head."""
    passive = (wiring.site[graph.head[fibre]] == 0) & (wiring.owner[fibre] >= 0)
    return passive & (wiring.owner[fibre] == wiring.owner[onward]) & (onward != fibre ^ 1)


@inlined
def vertex(graph: Graph, wiring: Wiring, fibre: int) -> int:
    head = signed(graph.head[fibre])
    return graph.head.size + head if wiring.site[head] else fibre


@inner
def connect(graph: Graph, wiring: Wiring, circuit: Circuit) -> None:
    """Lists the wiring's turns and steps."""
    light(wiring, circuit.scratch)
    _sort(graph, wiring, circuit)
    _mark(graph, wiring, circuit)
    fibres, turns, steps = graph.head.size, 0, 0
    for fibre in circuit.order:
        node = graph.head[fibre]
        for i in range(graph.at[node], graph.at[node + 1]):
            if feeds(graph, wiring, fibre, graph.out[i]):
                item = circuit.first_turn[fibre] + i - graph.at[node]
                _note(graph, wiring, circuit, steps, fibre, graph.out[i], item)
                for field in range(4):
                    circuit.turns[turns, field] = circuit.steps[steps, field]
                turns, steps = turns + 1, steps + 1
        if wiring.site[graph.head[fibre ^ 1]] and wiring.lit[fibre]:
            _note(graph, wiring, circuit, steps, fibres + graph.head[fibre ^ 1], fibre, fibre)
            steps += 1
    circuit.counts[TURNS], circuit.counts[REPEATED] = turns, steps
    for fibre in range(fibres):
        if not wiring.site[graph.head[fibre ^ 1]] and wiring.lit[fibre]:
            _note(graph, wiring, circuit, steps, fibres + graph.head[fibre ^ 1], fibre, fibre)
            steps += 1
    circuit.counts[STEPS] = steps
    if circuit.noise.counts:
        toll_noise(graph, wiring, circuit.noise, circuit.order, circuit.turns[:turns])


@inlined
def _sort(graph: Graph, wiring: Wiring, circuit: Circuit) -> None:
    waiting, placed = circuit.scratch, 0
    for fibre in range(graph.head.size):
        node, waiting[fibre] = graph.head[fibre], 0
        for i in range(graph.at[node], graph.at[node + 1]):
            waiting[fibre] += feeds(graph, wiring, fibre, graph.out[i])
        if waiting[fibre] == 0:
            circuit.order[placed] = fibre
            placed += 1
    for fibre in circuit.order:
        node, circuit.feeders[fibre] = graph.head[fibre ^ 1], 0
        for i in range(graph.at[node], graph.at[node + 1]):
            feeder = graph.out[i] ^ 1
            if feeds(graph, wiring, feeder, fibre):
                circuit.feeders[fibre] += 1
                waiting[feeder] -= 1
                if waiting[feeder] == 0:
                    circuit.order[placed] = feeder
                    placed += 1


@inlined
def _mark(graph: Graph, wiring: Wiring, circuit: Circuit) -> None:
    """A route that enters a two-way subnetwork twice clashes with itself. Where there are more
    than 32 marks some share a bit, which only hides routes."""
    fibres, bit, exits = graph.head.size, 0, circuit.scratch
    exits[:] = 0
    circuit.marks[:] = 0
    for fibre in range(fibres):
        exits[wiring.owner[fibre]] += wiring.site[graph.head[fibre]] and circuit.feeders[fibre] > 0
    for fibre in range(fibres):
        if exits[fibre] > 1:
            circuit.marks[fibre], bit = 1 << (bit & 31), bit + 1
    for node in range(wiring.site.size):
        passing, shared = -1, False
        for i in range(graph.at[node], graph.at[node + 1]):
            if circuit.feeders[graph.out[i]]:
                shared |= (passing >= 0) & (passing != wiring.owner[graph.out[i]])
                passing = wiring.owner[graph.out[i]]
        if shared:
            circuit.marks[fibres + node], bit = 1 << (bit & 31), bit + 1


@inlined
def _note(
    graph: Graph, wiring: Wiring, circuit: Circuit, step: int, origin: int, fibre: int, item: int
) -> None:
    steps, fibres = circuit.steps, graph.head.size
    steps[step, ORIGIN], steps[step, END] = origin, vertex(graph, wiring, fibre)
    steps[step, FIBRE], steps[step, ITEM] = fibre, item
    steps[step, LENGTH] = circuit.length[fibre]
    steps[step, MARKS] = circuit.marks[
        wiring.owner[fibre] if origin >= fibres else fibres + graph.head[origin]
    ]


@inner
def find_ways(graph: Graph, circuit: Circuit, tolls: Array, block: int, strict: bool) -> int:
    """Labels each vertex with its cheapest way to each target. Returns the steps that it tried.

    `strict` ways keep the rules, but may not be the cheapest that do. The others heed neither
    marks, reach nor noise, so no route is cheaper.
    """
    labels, steps, fibres = circuit.labels, circuit.steps, graph.head.size
    for at in range(0, labels.size, LABEL):
        store(labels, at + COST, spread(FAR))
        store(labels, at + VIA, spread(-1))
        store(labels, at + SEEN, spread(0))
        store(labels, at + KM, spread(0))
        store(labels, at + NOISE, spread(0))
    for node in range(block, min(block + WIDTH, graph.at.size - 1)):
        labels[(fibres + node) * LABEL + node - block] = 0
        for i in range(graph.at[node], graph.at[node + 1]):
            labels[(graph.out[i] ^ 1) * LABEL + node - block] = 0
    heeded, limit = spread(-np.int32(strict)), spread(WHOLE + 1 if strict else FAR)
    noisy = strict and circuit.noise.counts
    first, last, tried, closing = 0, circuit.counts[REPEATED], 0, False
    while True:
        news = spread(0)
        for step in range(np.uint64(first), np.uint64(last)):
            here, there = steps[step, ORIGIN] * LABEL, steps[step, END] * LABEL
            marks, seen = spread(steps[step, MARKS]) & heeded, load(labels, there + SEEN)
            cost = load(labels, there + COST) + spread(tolls[steps[step, ITEM]])
            km = load(labels, there + KM) + spread(steps[step, LENGTH])
            old = load(labels, here + COST)
            better = (cost < old) & (seen & marks == spread(0)) & (km < limit)
            if noisy:
                noise = load(labels, there + NOISE) + spread(circuit.noise.tolls[steps[step, ITEM]])
                better = better & (noise < limit)
                store(labels, here + NOISE, pick(better, noise, load(labels, here + NOISE)))
            store(labels, here + COST, pick(better, cost, old))
            store(labels, here + SEEN, pick(better, seen | marks, load(labels, here + SEEN)))
            store(labels, here + KM, pick(better, km & heeded, load(labels, here + KM)))
            store(labels, here + VIA, pick(better, spread(step), load(labels, here + VIA)))
            news = news | better & spread(-np.int32(steps[step, ORIGIN] >= fibres))
        tried += last - first
        if closing:
            return tried
        if total(news) == 0:
            first, last, closing = last, circuit.counts[STEPS], True


@inlined
def find_floors(graph: Graph, circuit: Circuit, tolls: Array, block: int) -> None:
    """What a search for routes goes by: the least tolls, and the least noise, from each vertex."""
    if circuit.noise.counts:
        find_ways(graph, circuit, circuit.noise.tolls, block, False)
        for at in range(circuit.quietest.size // WIDTH):
            store(circuit.quietest, at * WIDTH, load(circuit.labels, at * LABEL + COST))
    find_ways(graph, circuit, tolls, block, False)


@inner
def carry(graph: Graph, circuit: Circuit, waiting: Array, loads: Array) -> int:
    """Sends the requests that are `waiting`, by source and lane, along the labels, and adds them
    to `loads`. Those with no way stay, and it returns their number."""
    labels, steps, fibres = circuit.labels, circuit.steps, graph.head.size
    for at in range(0, fibres * LABEL, LABEL):
        store(labels, at + FLOW, spread(0))
    stranded = spread(0)
    for node in range(graph.at.size - 1):
        at, requests = (fibres + node) * LABEL, load(waiting, node * WIDTH)
        sent = requests & (load(labels, at + COST) < spread(FAR))
        store(labels, at + FLOW, sent)
        store(waiting, node * WIDTH, requests - sent)
        stranded = stranded + requests - sent
    last = circuit.counts[STEPS]
    while True:
        news = spread(0)
        for back in range(last):
            step = np.uint64(last - 1 - back)
            here, there = steps[step, ORIGIN] * LABEL, steps[step, END] * LABEL
            flow = load(labels, here + FLOW)
            moved = flow & (load(labels, here + VIA) == spread(step))
            store(labels, here + FLOW, flow - moved)
            store(labels, there + FLOW, load(labels, there + FLOW) + moved)
            loads[steps[step, ITEM]] += total(moved)
            goes_on = load(labels, there + VIA) != spread(-1)
            news = news | moved & goes_on & spread(-np.int32(steps[step, END] >= fibres))
        if total(news) == 0:
            return total(stranded)
        last = circuit.counts[REPEATED]
