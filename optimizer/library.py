"""An equipment library: fibre, amplifiers, transceiver modes and prices.

Each figure is declared once, here. Files, forms and API fields follow from `figures`.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

from optimizer.errors import InputError, first_few

LONGEST_NAME, MOST_MODES = 100, 100
_MODES_NAMED = 20
_UNSEEN = "\xa0\u200c\u200d"  # The hard space, and the joiners of Persian and of emoji.


@dataclass(frozen=True, slots=True)
class Figure:
    """What is known of one number in a `Library` or a `Mode`."""

    label: str
    unit: str
    range: tuple[float, float]
    help: str = ""
    is_price: bool = False
    """A price may be None, which means unpriced."""

    def fault(self, value: object) -> str | None:
        """What is wrong with the value, to follow the field's name."""
        low, high = self.range
        wanted = f"a number from {low:,.10g} to {high:,.10g} {self.unit}".rstrip()
        if value is None:
            return None if self.is_price else f"is missing; give {wanted}"
        if isinstance(value, int | float) and not isinstance(value, bool):
            if low <= value <= high:
                return None
            value = value if isinstance(value, float) else max(-1e300, min(value, 1e300))
        return f"is {value!r:.60}; it must be {wanted}"


def _figure(label: str, unit: str, low: float, high: float, text: str = "") -> Any:
    return field(metadata={"figure": Figure(label, unit, (low, high), text)})


def _price(label: str) -> Any:
    figure = Figure(label, "", (0, 1e12), "Empty: unpriced.", is_price=True)
    return field(default=None, metadata={"figure": figure})


def figures(kind: "type[Library] | type[Mode]") -> dict[str, Figure]:
    """Its numbers by field name, in order."""
    return {each.name: each.metadata["figure"] for each in fields(kind) if each.metadata}


def faults(kind: "type[Library] | type[Mode]", values: Mapping[str, Any]) -> dict[str, str]:
    """What is wrong with each text and number among these values, by field name."""
    found = {name: figure.fault(values.get(name)) for name, figure in figures(kind).items()}
    texts = {
        each.name: _text_fault(values.get(each.name, each.default))
        for each in fields(kind)
        if each.type is str
    }
    if kind is Mode and not (found["baud_gbd"] or found["slot_ghz"]):
        baud, slot = values["baud_gbd"], values["slot_ghz"]
        found["slot_ghz"] = f"is {slot:g}, too narrow for {baud:g} GBd" if slot < baud else None
    return {name: fault for name, fault in (texts | found).items() if fault}


def _text_fault(text: object) -> str | None:
    if text is None or text is MISSING or (isinstance(text, str) and not text.strip()):
        return "is missing"
    if not isinstance(text, str):
        return f"is {text!r:.60}; it must be text"
    if len(text) > LONGEST_NAME or not all(c.isprintable() or c in _UNSEEN for c in text):
        return f"is {text!r:.60}; it must be one line of at most {LONGEST_NAME} characters"
    return None


def _settle(item: "Library | Mode", place: str) -> None:
    """Checks its values, and gives equal ones one spelling."""
    if found := faults(type(item), vars(item)):
        raise InputError(f"{place}: {name} {fault}" for name, fault in found.items())
    numbers = {name: vars(item)[name] for name in figures(type(item))}
    vars(item).update({name: float(n) for name, n in numbers.items() if n is not None})
    vars(item)["name"] = item.name.strip()


@dataclass(frozen=True)
class Mode:
    """One way to run a transceiver, checked on creation."""

    name: str
    rate_gbps: float = _figure("Bit rate", "Gb/s", 1, 10_000, "It tells which mode is fastest.")
    baud_gbd: float = _figure("Symbol rate", "GBd", 1, 500)
    slot_ghz: float = _figure("Slot", "GHz", 1, 1000, "The narrowest spacing of channels it needs.")
    osnr_db: float = _figure("Required OSNR", "dB", 1, 50, "In 0.1 nm, without the margin.")
    launch_dbm: float = _figure("Launch power", "dBm", -20, 15, "Of each channel, on every span.")
    price: float | None = _price("Price of a transceiver")

    def __post_init__(self) -> None:
        _settle(self, f"mode {self.name!r:.60}")


@dataclass(frozen=True)
class Library:
    """Checked on creation. `dataclasses.replace(DEFAULT_LIBRARY, …)` makes a variant."""

    name: str
    span_km: float = _figure("Longest span", "km", 10, 300, "An amplifier follows each span.")
    loss_db_per_km: float = _figure(
        "Fibre loss", "dB/km", 0.05, 1, "Splices and connectors included."
    )
    dispersion_ps_nm_km: float = _figure(
        "Dispersion", "ps/nm/km", 1, 40, "Its magnitude. The GN model fails near zero."
    )
    gamma_per_w_km: float = _figure("Nonlinear coefficient", "/W/km", 0.001, 10)
    noise_figure_db: float = _figure("Noise figure", "dB", 0, 15, "Of every amplifier.")
    coupler_excess_db: float = _figure(
        "Excess loss of a coupler", "dB", 0, 5, "Beyond that of ideal splitting."
    )
    roadm_loss_db: float = _figure("Loss of a ROADM", "dB", 0, 40, "Through its two switches.")
    transmitter_osnr_db: float = _figure("Transmitter's OSNR", "dB", 10, 100, "In 0.1 nm.")
    margin_db: float = _figure("Margin", "dB", 0, 15, "Added to each mode's required OSNR.")
    modes: tuple[Mode, ...] = ()
    price_unit: str = "relative units"
    coupler_2_price: float | None = _price("Coupler of 2 ports")
    coupler_4_price: float | None = _price("Coupler of up to 4 ports")
    coupler_8_price: float | None = _price("Coupler of up to 8 ports")
    coupler_large_price: float | None = _price("Coupler of more ports")
    amplifier_price: float | None = _price("Amplifier")
    wss_4_price: float | None = _price("WSS of up to 4 ports")
    wss_9_price: float | None = _price("WSS of up to 9 ports")
    wss_20_price: float | None = _price("WSS of up to 20 ports")
    wss_large_price: float | None = _price("WSS of more ports")

    def __post_init__(self) -> None:
        _settle(self, "the library")
        vars(self)["modes"] = tuple(self.modes or ())
        if problems := list(self._mode_problems()):
            raise InputError(first_few([f"the library: modes {each}" for each in problems]))

    @property
    def slowest_first(self) -> list[Mode]:
        """Of two with one bit rate, the one that needs less OSNR comes first."""
        return sorted(self.modes, key=lambda mode: (mode.rate_gbps, mode.osnr_db))

    def mode(self, name: str | None) -> Mode | None:
        """The mode of that name, in any case. None for a blank name; an unknown one is refused."""
        if not (key := (name or "").strip().casefold()):
            return None
        for mode in self.modes:
            if mode.name.casefold() == key:
                return mode
        more = len(self.modes) - _MODES_NAMED
        raise InputError(
            f"the mode is {name!r:.60}; the library {self.name!r} has "
            f"{', '.join(mode.name for mode in self.modes[:_MODES_NAMED])}"
            f"{f' and {more} more' if more > 0 else ''}"
        )

    def _mode_problems(self) -> Iterator[str]:
        if not 1 <= len(self.modes) <= MOST_MODES:
            yield f"has {len(self.modes):,} entries; give 1 to {MOST_MODES}"
        elif not all(isinstance(mode, Mode) for mode in self.modes):
            yield "must each be a Mode"
        else:
            names = Counter(mode.name.casefold() for mode in self.modes)
            twice = {m.name.casefold(): m.name for m in self.modes if names[m.name.casefold()] > 1}
            yield from (f"has the name {name!r} more than once" for name in twice.values())


DEFAULT_LIBRARY = Library(
    name="Default",
    span_km=80,
    loss_db_per_km=0.22,
    dispersion_ps_nm_km=16.7,
    gamma_per_w_km=1.27,
    noise_figure_db=5.5,
    coupler_excess_db=0.5,
    roadm_loss_db=14,
    transmitter_osnr_db=38,
    margin_db=2,
    modes=(
        Mode("100G", 100, baud_gbd=30.1, slot_ghz=50, osnr_db=11.5, launch_dbm=0, price=5),
        Mode("200G", 200, baud_gbd=60.1, slot_ghz=75, osnr_db=14.8, launch_dbm=2),
        Mode("300G", 300, baud_gbd=60.1, slot_ghz=75, osnr_db=20.3, launch_dbm=2),
        Mode("400G", 400, baud_gbd=60.1, slot_ghz=75, osnr_db=23.4, launch_dbm=2),
    ),
    coupler_2_price=0.004,
    coupler_4_price=0.01,
    coupler_8_price=0.02,
    coupler_large_price=0.04,
    amplifier_price=0.3,
    wss_4_price=1.1,
    wss_9_price=2.2,
    wss_20_price=3,
)
