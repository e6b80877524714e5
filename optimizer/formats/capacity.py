"""What one wavelength carries, in the unit of a file's traffic."""

from optimizer.errors import InputError
from optimizer.formats.quantities import BITS_PER
from optimizer.formats.rates import bits_per_second
from optimizer.formats.wording import quote

_GIGA = BITS_PER["Gbit/s"]
_ABSURD_BIT_S = 10_000
"""No wavelength carries fewer bit/s than this, and none carries as many Gbit/s."""
_REAL_TRAFFIC_BIT_S = 1e6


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
