"""The optical figures of an instance, for the search.

Which couplers add and drop depends on the routes. A search takes every port that a demand could
need, so whatever it finds closes. A bound takes none, so it misses no route that could.
"""

from optimizer.planning.line import section_of, size_on_sale
from optimizer.planning.noise import allowance, gains, linear, long_spans, per_gain, per_long_span
from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.graph import Graph
from optimizer.solver.kernels.roadms.noise import (
    ADDS,
    BOOSTER,
    DROPS,
    INTERFERENCE,
    ROADM_GAIN,
    ROUNDING,
    SCALE,
    SPANS,
    WHOLE,
    Noise,
    no_noise,
)

_TINY = 1e-9


def make_noise(instance: Instance, graph: Graph, for_bound: bool) -> Noise:
    noise, problem = no_noise(graph), instance.problem
    if (mode := problem.transceiver) is None:
        return noise
    library = problem.equipment_library
    booster, crowding = (
        per_gain(library, mode),
        per_long_span(library, mode, problem.frequency_grid),
    )
    sources, targets = (set(ends.tolist()) for ends in instance.pair_ends)
    for fibre, km in enumerate(instance.km):
        section = section_of(library, instance.named[fibre], km)
        noise.line[SPANS, fibre] = booster * gains(section)
        noise.line[INTERFERENCE, fibre] = crowding * long_spans(section)
        noise.line[ADDS, fibre] = not for_bound and instance.tail[fibre] in sources
        noise.line[DROPS, fibre] = not for_bound and instance.head[fibre] in targets
    for ports in range(2, len(noise.coupler)):
        noise.coupler[ports] = size_on_sale(ports) * linear(library.coupler_excess_db)
    noise.figures[[BOOSTER, ROADM_GAIN]] = booster, linear(library.roadm_loss_db)
    noise.figures[ROUNDING] = not for_bound
    noise = noise._replace(counts=True)
    tolerate(instance, noise, _TINY if for_bound else 0)
    return noise


def tolerate(instance: Instance, noise: Noise, short_db: float) -> None:
    """Lets routes fall short of the mode by so much."""
    if mode := instance.problem.transceiver:
        budget = allowance(instance.problem.equipment_library, mode, short_db)
        noise.figures[SCALE] = WHOLE / max(budget, _TINY)
