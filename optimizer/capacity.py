"""The traffic behind a file's requests, and what to say where no capacity divides it."""

import math
from collections import defaultdict
from dataclasses import replace

from optimizer.formats import Reading, ReadOptions
from optimizer.formats.shared.quantities import BITS_PER
from optimizer.formats.shared.traffic import in_unit
from optimizer.formats.shared.wording import count
from optimizer.planning.traffic import Loads, Pair, requests_for

USUAL_RATE = "100G"


def loads_in(reading: Reading, capacity: float | str | None) -> Loads:
    """Each pair's traffic in wavelengths. Empty with no capacity, or if requests are counted."""
    traffic = reading.traffic
    if capacity is None or traffic.counted or not reading.demands:
        return {}
    size = in_unit(capacity, traffic.unit, max(flow.value for flow in traffic.flows), [], [])
    loads = defaultdict[Pair, float](float)
    for source, target, value in traffic.flows:
        if value and source != target:
            loads[source, target] += value / size
            if reading.direction == "both":
                loads[target, source] += value / size
    return loads


def suggested_capacity(reading: Reading, options: ReadOptions) -> str | None:
    """None unless the want of a capacity makes one request of traffic that may need more.

    For bit rates it is the usual one; else the power of ten that gives the largest up to ten.
    """
    traffic = reading.traffic
    if options.capacity is not None or traffic.counted or not reading.demands:
        return None
    if traffic.unit in BITS_PER:
        return USUAL_RATE
    largest = max(flow.value for flow in traffic.flows)
    return f"{10.0 ** math.floor(math.log10(largest)):.15g}" if largest > 1 else None


def warned_of_capacity(reading: Reading, options: ReadOptions) -> Reading:
    """The reading, with a first warning if it needs a capacity."""
    if (capacity := suggested_capacity(reading, options)) is None:
        return reading
    largest = max(flow.value for flow in reading.traffic.flows)
    most = f"{largest:,.3f}".rstrip("0").rstrip(".")
    loads = loads_in(reading, ReadOptions(capacity=capacity).capacity).values()
    warning = (
        f"No capacity per wavelength is set, so each pair gets one request, even that with "
        f"{most} {reading.traffic.unit or 'units'}. Give the traffic that one "
        f"wavelength carries"
    )
    if math.isfinite(sum(loads)):
        warning += f": {capacity} would make {count(sum(map(requests_for, loads)), 'request')}"
    return replace(reading, warnings=(f"{warning}.", *reading.warnings))
