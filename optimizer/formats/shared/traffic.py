"""From a file's traffic to requests for wavelengths."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from optimizer.demands import Demand, check_requests, count_requests
from optimizer.errors import InputError
from optimizer.formats.shared.options import Direction, ReadOptions
from optimizer.formats.shared.quantities import BITS_PER, REQUESTS, bits_per_second
from optimizer.formats.shared.wording import count, quote, some

_COUNTED = (
    "They are counted in requests, so no capacity applies. If the numbers are traffic, "
    'call them "traffic" and set the capacity.'
)
_GUESSED_BOTH = (
    "No pair is listed both ways, so each demand is taken to run both ways. "
    'For one-way demands, set direction to "listed".'
)
_GUESSED_LISTED = (
    "Some pairs are listed both ways, so demands are taken as listed, which leaves {} running "
    'one way only. Otherwise set direction to "both".'
)

Pair = tuple[str, str]

_GIGA = BITS_PER["Gbit/s"]
_ABSURD_BIT_S = 10_000
"""No wavelength carries fewer bit/s than this, and none carries as many Gbit/s."""
_REAL_TRAFFIC_BIT_S = 1e6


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
    if direction == "auto" and (one_way := len(totals) - two_way):
        warnings.append(_GUESSED_BOTH if both else _GUESSED_LISTED.format(count(one_way, "pair")))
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
    for dropped, why in ((zero, "of zero"), (loops, "from a node to itself")):
        if dropped:
            warnings.append(f"Dropped {count(len(dropped), 'demand')} {why}: {some(dropped)}.")
    if repeats := list(dict.fromkeys(repeats)):
        warnings.append(f"Added up {count(len(repeats), 'repeated pair')}: {some(repeats)}.")
    return totals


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


def in_unit(
    capacity: float | str, unit: str | None, largest: float, notes: list[str], warnings: list[str]
) -> float:
    """`capacity` is a bare number or a rate. `largest` is the file's largest demand."""
    if isinstance(capacity, str):
        return (bits_per_second(capacity) or 0) / _bits_per(unit, capacity, warnings)
    if unit == "bit/s" and capacity < _ABSURD_BIT_S and largest >= _REAL_TRAFFIC_BIT_S:
        notes.append(
            f"The capacity {capacity:g} is read as {capacity:g} Gbit/s: the file's traffic is in "
            f"bit/s, and no wavelength carries so few."
        )
        return capacity * _GIGA
    if unit in BITS_PER and unit != "bit/s" and capacity >= _GIGA:
        warnings.append(
            f"The capacity {capacity:g} is in the file's unit, {unit}. "
            f"If it is in bit/s, write it as {capacity / _GIGA:g}G."
        )
    return capacity


def _bits_per(unit: str | None, capacity: str, warnings: list[str]) -> float:
    if not unit:
        warnings.append(
            "The capacity has a unit and the file states none, so its traffic is read as Gbit/s. "
            "Otherwise give the capacity as a bare number, in the file's unit."
        )
        return _GIGA
    if bits := BITS_PER.get(unit) or bits_per_second(unit):
        return bits
    raise InputError(
        f"the capacity {quote(capacity)} is a bit rate, but the file's traffic is in "
        f"{quote(unit)}; give the capacity as a bare number in that unit"
    )
