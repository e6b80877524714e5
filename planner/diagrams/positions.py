"""Where each node goes: on its geography where that is known, else by the links' shape."""

import math

import numpy as np
from numpy.typing import NDArray

from optimizer.network import Network

Points = NDArray[np.float64]

WIDTH, HEIGHT = 780, 620
"""The room for a small network; a larger one gets more."""


def is_automatic(network: Network) -> bool:
    return network.coordinates == "none" or len(_located(network)) < 2


def place_nodes(network: Network) -> Points:
    """One point per node, in drawing units with y downwards. The same network, the same points."""
    count = len(network.nodes)
    if count < 2:
        return np.zeros((count, 2))
    points = _by_hops(network) if is_automatic(network) else _by_coordinates(network)
    room = np.array([WIDTH, HEIGHT]) * np.clip(math.sqrt(count / 10), 0.6, 1)
    room *= max(1, math.sqrt(count / 30))
    points = (points - points.min(axis=0)) * (room / np.maximum(np.ptp(points, axis=0), 1e-9)).min()
    return _spread(points, apart=np.interp(count, [20, 50, 150], [82, 68, 46]))


def _located(network: Network) -> dict[int, tuple[float, float]]:
    return {
        index: (node.x, node.y)
        for index, node in enumerate(network.nodes)
        if node.x is not None and node.y is not None
    }


def _by_coordinates(network: Network) -> Points:
    """Project the located nodes, and put each other one among the located nodes nearest to it."""
    located = _located(network)
    known = np.array(list(located.values()), dtype=float)
    if network.coordinates == "geographic":
        known[:, 0] = _unwrap(known[:, 0]) * math.cos(math.radians(known[:, 1].mean()))
    known[:, 1] *= -1
    if len(located) == len(network.nodes):
        return known
    weights = np.maximum(_hops(network)[:, list(located)], 1) ** -6
    points = weights @ known / weights.sum(axis=1, keepdims=True)
    points[list(located)] = known
    return points


def _unwrap(longitudes: Points) -> Points:
    """Cut the globe at the widest gap between nodes, so that a Pacific network stays whole."""
    ordered = np.sort(longitudes % 360)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return (longitudes % 360 - west) % 360


def _hops(network: Network) -> Points:
    """Hop counts; unconnected nodes count as just beyond the farthest connected ones."""
    place = {name: index for index, name in enumerate(network.names)}
    apart = len(place)
    hops = np.full((apart, apart), apart, np.min_scalar_type(2 * apart))
    np.fill_diagonal(hops, 0)
    for link in network.links:
        hops[place[link.a], place[link.b]] = hops[place[link.b], place[link.a]] = 1
    for via in range(apart):  # Floyd and Warshall's algorithm.
        np.minimum(hops, hops[via, :, None] + hops[via], out=hops)
    return np.minimum(hops, hops[hops < apart].max() + 1).astype(float)


def _by_hops(network: Network) -> Points:
    """Stress majorisation from a seeded start, then turned to fit the room best."""
    hops = _hops(network)
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    # The constant makes the Laplacian invertible, and only keeps the points centred.
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(hops))
    first = hops[0].argmax()
    second = hops[first].argmax()
    third = np.minimum(hops[first], hops[second]).argmax()
    points = np.column_stack([hops[first] - hops[second], hops[third]])
    points += np.random.default_rng(0).normal(scale=0.1, size=points.shape)
    for _ in range(_rounds(len(points))):
        pull = weights * hops / np.maximum(_distances(points), 1e-9)
        points = inverse @ (pull.sum(axis=1, keepdims=True) * points - pull @ points)
    turns = np.exp(1j * np.radians(np.arange(180)))[:, None] * (points[:, 0] + 1j * points[:, 1])
    overflow = np.maximum(np.ptp(turns.real, axis=1) / WIDTH, np.ptp(turns.imag, axis=1) / HEIGHT)
    turned = turns[overflow.round(6).argmin()]
    return np.column_stack([turned.real, turned.imag])


def _spread(points: Points, apart: float) -> Points:
    """Push crowded nodes away from each other until they are about `apart`."""
    # Nodes on one spot need a direction to part in.
    turns = np.arange(len(points)) * math.pi * (3 - math.sqrt(5))
    points = points + 0.5 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(_rounds(len(points))):
        distances = _distances(points)
        np.fill_diagonal(distances, apart)
        if distances.min() > apart - 1:
            break
        push = np.maximum(apart - distances, 0) / np.maximum(distances, 1e-9)
        crowd = np.sqrt(np.maximum((push > 0).sum(axis=1, keepdims=True), 1))
        points = points + 0.4 * (push.sum(axis=1, keepdims=True) * points - push @ points) / crowd
    return points


def _distances(points: Points) -> Points:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def _rounds(count: int) -> int:
    """A round costs the square of the node count, so large networks get fewer."""
    return int(np.clip(20_000_000 / count**2, 40, 200))
