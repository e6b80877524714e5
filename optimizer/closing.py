"""Rule 10: whether each lightpath closes, worked out the obvious way.

It shares no code with the search, or with `planning.optics`. `docs/optics.md` states the model.
Noise is over signal, in 0.1 nm.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import pairwise

from optimizer.design import Design, Lightpath
from optimizer.errors import InputError
from optimizer.grid import Grid
from optimizer.library import Library, Mode
from optimizer.network import Fibre
from optimizer.problem import Problem
from optimizer.result import Shortfall

_PLANCK, _LIGHT = 6.62607015e-34, 299_792_458
_CARRIER_HZ, _REFERENCE_HZ = 193.7e12, 12.5e9


def margins(problem: Problem, design: Design) -> list[float]:
    """By how many dB each lightpath closes in the problem's mode: it does from 0 up.

    The design must keep rules 1, 2 and 4.
    """
    if (mode := problem.transceiver) is None:
        raise InputError("margins need a mode, and the problem has none")
    library, grid, roadms = problem.equipment_library, problem.frequency_grid, set(design.roadms)
    km = {link.id: link.km or 0.0 for link in problem.network.links}
    routes = _routes(design)
    feeders = _feeders(design)
    boosters = _node_losses_db(library, roadms, feeders, list(routes.values()))
    crowding = _crowding(library, mode, grid)

    noise: dict[Fibre, float] = {}
    interference: dict[Fibre, float] = {}
    for fibre in TopologicalSorter(feeders).static_order():
        spans = max(1, math.ceil(km[fibre.link] / library.span_km))
        span_km = km[fibre.link] / spans
        noise[fibre] = (
            spans * _amplifier(library, mode, span_km * library.loss_db_per_km)
            + (_amplifier(library, mode, boosters[fibre]) if boosters[fibre] else 0)
            + sum(noise[feeder] for feeder in feeders[fibre])
        )
        interference[fibre] = spans * crowding * _effective_m(library, span_km) ** 2

    def margin(route: list[Fibre]) -> float:
        total = _ratio(-library.transmitter_osnr_db) + sum(map(interference.__getitem__, route))
        total += noise[route[-1]]
        if roadms:  # Each ends a segment.
            total += sum(noise[fibre] for fibre in route[:-1] if fibre.head in roadms)
        return -10 * math.log10(total) - mode.osnr_db - library.margin_db

    by_way = {way: margin(route) for way, route in routes.items()}
    return [by_way[_way(path)] for path in design.lightpaths]


def fall_short(problem: Problem, design: Design) -> tuple[Shortfall, ...]:
    """The pairs with a lightpath that does not close, the worst first. None without a mode."""
    if problem.mode is None:
        return ()
    found = zip(margins(problem, design), design.lightpaths, strict=True)
    worst: dict[tuple[str, str], float] = {}
    for margin, source, target in sorted((m, p.source, p.target) for m, p in found if m < 0):
        worst.setdefault((source, target), -margin)
    return tuple(Shortfall(*pair, round(db, 4)) for pair, db in worst.items())


def closing_faults(problem: Problem, design: Design) -> Iterator[str]:
    """One for each route that falls short."""
    found = zip(design.lightpaths, margins(problem, design), strict=True)
    short = {_way(path): (path, margin) for path, margin in found if margin < 0}
    for path, margin in short.values():
        yield (
            f"lightpath {path.source}→{path.target} does not close in mode {problem.mode}: "
            f"it is {max(-margin, 0.01):.2f} dB short on the route [{', '.join(path.route)}]"
        )


_Way = tuple[int, tuple[str, ...], tuple[str, ...]]


def _way(path: Lightpath) -> _Way:
    return path.subnetwork, path.route, path.links


def _routes(design: Design) -> dict[_Way, list[Fibre]]:
    """A route that names no links keeps to its subnetwork."""
    within = {tree.id: {(f.tail, f.head): f for f in tree.fibres} for tree in design.subnetworks}
    named: dict[tuple[str, ...], Fibre] = {f: f for t in design.subnetworks for f in t.fibres}
    return {
        (tree, nodes, links): (
            [named[hop] for hop in zip(links, nodes, nodes[1:], strict=False)]
            if links
            else [within[tree][hop] for hop in pairwise(nodes)]
        )
        for tree, nodes, links in set(map(_way, design.lightpaths))
    }


def _feeders(design: Design) -> dict[Fibre, list[Fibre]]:
    """For each fibre, those whose light passes on to it by itself. A ROADM passes none."""
    feeders, roadms = {}, set(design.roadms)
    for tree in design.subnetworks:
        arriving = defaultdict(list)
        for fibre in tree.fibres:
            if fibre.head not in roadms:
                arriving[fibre.head].append(fibre)
        for fibre in tree.fibres:
            feeders[fibre] = [other for other in arriving[fibre.tail] if other.link != fibre.link]
    return feeders


def _node_losses_db(
    library: Library, roadms: set[str], feeders: dict[Fibre, list[Fibre]], routes: list[list[Fibre]]
) -> dict[Fibre, float]:
    """What the booster of each fibre makes up for."""
    added, dropped = {route[0] for route in routes}, {route[-1] for route in routes}
    outputs = {fibre: int(fibre in dropped) for fibre in feeders}
    for feeding in feeders.values():
        for feeder in feeding:
            outputs[feeder] += 1
    losses = {}
    for fibre, feeding in feeders.items():
        combiner = _coupler_db(library, len(feeding) + (fibre in added))
        splitter = _coupler_db(library, max((outputs[feeder] for feeder in feeding), default=0))
        losses[fibre] = library.roadm_loss_db if fibre.tail in roadms else combiner + splitter
    return losses


def _coupler_db(library: Library, ports: int) -> float:
    if ports < 2:
        return 0.0
    size = ports if ports <= 4 else 2 ** math.ceil(math.log2(ports))
    return 10 * math.log10(size) + library.coupler_excess_db


def _amplifier(library: Library, mode: Mode, gain_db: float) -> float:
    photons_w = _PLANCK * _CARRIER_HZ * _REFERENCE_HZ
    return photons_w * _ratio(library.noise_figure_db + gain_db) / _launch_w(mode)


def _crowding(library: Library, mode: Mode, grid: Grid) -> float:
    """A span's interference on the middle channel, over the square of its effective length.

    The incoherent GN model, channel by channel. Each of the others counts twice.
    """
    baud, gamma = mode.baud_gbd * 1e9, library.gamma_per_w_km / 1e3
    beta2 = library.dispersion_ps_nm_km * 1e-6 * _LIGHT / (2 * math.pi * _CARRIER_HZ**2)
    walk_off = beta2 / _attenuation_per_m(library)
    stretch, spread = math.pi**2 * walk_off * baud, 0.0
    for channel in range(grid.channels):
        offset = (channel - grid.channels // 2) * grid.spacing_ghz * 1e9
        upper, lower = (math.asinh(stretch * (offset + edge)) for edge in (baud / 2, -baud / 2))
        spread += (2 if offset else 1) * (upper - lower) / (4 * math.pi * walk_off)
    density = 16 / 27 * gamma**2 * (_launch_w(mode) / baud) ** 3 * spread
    return density * _REFERENCE_HZ / _launch_w(mode)


def _effective_m(library: Library, span_km: float) -> float:
    return (1 - _ratio(-span_km * library.loss_db_per_km)) / _attenuation_per_m(library)


def _attenuation_per_m(library: Library) -> float:
    return library.loss_db_per_km * math.log(10) / 10 / 1e3


def _launch_w(mode: Mode) -> float:
    return _ratio(mode.launch_dbm) / 1e3


def _ratio(db: float) -> float:
    return 10 ** (db / 10)
