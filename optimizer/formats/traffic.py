"""From a file's traffic to requests for wavelengths."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from optimizer.demands import Demand, check_requests, count_requests
from optimizer.formats.capacity import in_unit
from optimizer.formats.options import Direction, ReadOptions
from optimizer.formats.quantities import REQUESTS
from optimizer.formats.wording import count, some

_COUNTED = (
    "They are counted in requests, so no capacity applies. If the numbers are traffic, "
    'call them "traffic" and set the capacity.'
)

Pair = tuple[str, str]


class Flow(NamedTuple):
    source: str
    target: str
    value: float


@dataclass(frozen=True)
class Traffic:
    """Demands as a file lists them.

    `directed`: it states that they run only as listed. `two_way`: that each runs both ways.
    """

    flows: tuple[Flow, ...] = ()
    unit: str | None = None
    directed: bool = False
    two_way: bool = False

    @classmethod
    def of(cls, demands: Iterable[Demand]) -> "Traffic":
        """The traffic that converts back to exactly these demands."""
        return cls(tuple(Flow(d.source, d.target, d.count) for d in demands), REQUESTS, True)

    @property
    def counted(self) -> bool:
        return self.unit == REQUESTS


class Conversion(NamedTuple):
    demands: tuple[Demand, ...]
    direction: Literal["both", "listed"]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def to_demands(
    traffic: Traffic, direction: Direction = "auto", capacity: float | str | None = None
) -> Conversion:
    """Add up each pair's traffic, settle its direction, and divide it into requests.

    Raises InputError for options that make no sense, and past the limit on requests.
    """
    capacity = ReadOptions(direction=direction, capacity=capacity).capacity
    notes: list[str] = []
    warnings: list[str] = []
    totals = _add_up(traffic.flows, warnings)
    if not totals:
        return Conversion((), "listed", (), tuple(warnings))

    if direction == "auto" and (traffic.directed or traffic.two_way):
        direction = "listed" if traffic.directed else "both"
    two_way = sum((target, source) in totals for source, target in totals)
    both = direction == "both" or (direction == "auto" and not two_way)
    notes.append("Each demand runs both ways." if both else "Demands run as listed.")
    if direction == "auto" and two_way < len(totals):
        warnings.append(_guessed_direction(len(totals) - two_way, both))
    if both and two_way and not traffic.two_way:
        warnings.append(
            f"The file lists {count(two_way // 2, 'pair')} both ways, so each of their directions "
            f'carries the sum of the two. If that doubles them, set direction to "listed".'
        )
    if both:
        totals = _mirrored(totals)

    size = _request_size(traffic, capacity, notes, warnings)
    demands = tuple(
        Demand(*pair, math.ceil(total / size) if size else 1) for pair, total in totals.items()
    )
    if traffic.counted:
        check_requests(count_requests(demands), _COUNTED)
    else:
        check_requests(count_requests(demands))
    return Conversion(demands, "both" if both else "listed", tuple(notes), tuple(warnings))


def _exact(value: float) -> Fraction:
    """The decimal that was meant. In floats 2.1 / 0.3 exceeds 7 and would round up to 8."""
    return Fraction(f"{value:.15g}")


def _add_up(flows: Iterable[Flow], warnings: list[str]) -> dict[Pair, Fraction]:
    totals: dict[Pair, Fraction] = {}
    zero, loops, repeats = [], [], []
    for source, target, value in flows:
        if not value:
            zero.append(f"{source}→{target}")
        elif source == target:
            loops.append(source)
        elif (source, target) in totals:
            repeats.append(f"{source}→{target}")
            totals[source, target] += _exact(value)
        else:
            totals[source, target] = _exact(value)
    if zero:
        warnings.append(f"Dropped {count(len(zero), 'demand')} of zero: {some(zero)}.")
    if loops:
        warnings.append(
            f"Dropped {count(len(loops), 'demand')} from a node to itself: {some(loops)}."
        )
    if repeats := list(dict.fromkeys(repeats)):
        warnings.append(f"Added up {count(len(repeats), 'repeated pair')}: {some(repeats)}.")
    return totals


def _guessed_direction(one_way: int, both: bool) -> str:
    if both:
        return (
            "No pair is listed both ways, so each demand is taken to run both ways. "
            'For one-way demands, set direction to "listed".'
        )
    return (
        f"Some pairs are listed both ways, so demands are taken as listed, which leaves "
        f'{count(one_way, "pair")} running one way only. Otherwise set direction to "both".'
    )


def _mirrored(totals: dict[Pair, Fraction]) -> dict[Pair, Fraction]:
    mirrored: dict[Pair, Fraction] = defaultdict(Fraction)
    for (source, target), total in totals.items():
        mirrored[source, target] += total
        mirrored[target, source] += total
    return mirrored


def _request_size(
    traffic: Traffic, capacity: float | str | None, notes: list[str], warnings: list[str]
) -> Fraction | None:
    if traffic.counted:
        notes.append("The file counts its demands in requests.")
        if capacity not in (None, 1):
            warnings.append("The capacity is not used: the file already counts requests.")
        return Fraction(1)
    largest = max(flow.value for flow in traffic.flows)
    if capacity is None:
        notes.append(
            f"With no capacity set, each pair gets one request, whatever its traffic "
            f"(up to {_amount(largest, traffic)})."
        )
        return None
    size = in_unit(capacity, traffic.unit, largest, notes, warnings)
    notes.append(f"One wavelength carries {_amount(size, traffic)}.")
    return _exact(size)


def _amount(value: float, traffic: Traffic) -> str:
    digits = f"{value:,.0f}" if 1e10 <= value < 1e15 else f"{value:,.10g}"
    return f"{digits} {traffic.unit or ('unit' if value == 1 else 'units')}"
