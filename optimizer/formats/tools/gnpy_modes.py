"""The transceiver modes in GNPy's equipment file, in its legacy or its YANG form."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from optimizer.errors import InputError, first_few
from optimizer.formats.shared.json_text import read_json
from optimizer.formats.shared.wording import count, quote, some, suggestion
from optimizer.library import MOST_MODES, Library, Mode, faults

_WRAPPER = "gnpy-eqpt-config:equipment"
_KEYS = {
    "name": "format",
    "rate_gbps": "bit_rate",
    "baud_gbd": "baud_rate",
    "slot_ghz": "min_spacing",
    "osnr_db": "OSNR",
    "launch_dbm": "SI's power_dbm with equalization_offset_db",
}
_IN_GIGA = "rate_gbps", "baud_gbd", "slot_ghz"


class Imported(NamedTuple):
    modes: tuple[Mode, ...]
    notes: tuple[str, ...]
    """What was assumed, and what was left out."""

    def added_to(self, library: Library) -> Library:
        """Each takes the place of the mode of its name, if there is one, and keeps its price."""
        modes = {mode.name.casefold(): mode for mode in library.modes}
        for mode in self.modes:
            key = mode.name.casefold()
            modes[key] = replace(mode, price=modes.get(key, mode).price)
        return replace(library, modes=tuple(modes.values()))


def is_gnpy_equipment(document: object) -> bool:
    return isinstance(document, dict) and not document.keys().isdisjoint((_WRAPPER, "Transceiver"))


def read_gnpy_modes(data: bytes, transceiver: str | None = None) -> Imported:
    """Of one `type_variety`, or of all. A name that several share gets its variety in front."""
    document = read_json(data)
    document = document.get(_WRAPPER, document) if isinstance(document, dict) else None
    if not isinstance(document, dict) or "Transceiver" not in document:
        raise InputError('this is not GNPy\'s equipment file: it has no "Transceiver"')
    entries = list(_entries(document, transceiver))
    if not 1 <= len(entries) <= MOST_MODES:
        advice = f"; a library holds {MOST_MODES}, so name one transceiver" if entries else ""
        raise InputError(f'"Transceiver" has {count(len(entries), "mode")}{advice}')
    power = _power_dbm(document)
    uses = Counter(str(entry.get("format")).strip().casefold() for _, _, entry in entries)
    modes, problems = {}, list[str]()
    for path, variety, entry in entries:
        values = _values(entry, power)
        if isinstance(name := values["name"], str) and uses[name.strip().casefold()] > 1:
            values["name"] = f"{variety} {name}"
        if found := faults(Mode, values):
            problems += (f"{path}: {_KEYS[key]}, as {key}, {why}" for key, why in found.items())
        elif (key := values["name"].strip().casefold()) in modes:
            problems.append(f"{path}: format {quote(name)} occurs twice in {quote(variety)}")
        else:
            modes[key] = Mode(**values)
    if problems:
        raise InputError(first_few(problems))
    notes = (
        f"Imported {count(len(modes), 'mode')}: {some([quote(m.name) for m in modes.values()])}.",
        f"They launch at the file's {power:g} dBm, plus any equalization offset.",
        "New ones are unpriced: GNPy's cost is in no known unit.",
        "Their penalties and tx_osnr are left out: the library's transmitter and margin apply.",
    )
    return Imported(tuple(modes.values()), notes)


def _entries(document: dict[str, Any], only: str | None) -> Iterator[tuple[str, str, dict]]:
    """Each mode with its place and its transceiver's variety."""
    listed = _objects(document["Transceiver"], "Transceiver")
    varieties = [str(each.get("type_variety", "")) for each in listed]
    if only is not None and only not in varieties:
        raise InputError(
            f"there is no transceiver {quote(only)}"
            f"{suggestion(only, varieties) or f'; the file has {some([*map(quote, varieties)])}'}"
        )
    for i, (variety, each) in enumerate(zip(varieties, listed, strict=True)):
        if only in (None, variety):
            path = f"Transceiver[{i}].mode"
            for j, entry in enumerate(_objects(each.get("mode", []), path)):
                yield f"{path}[{j}]", variety, entry


def _objects(value: object, path: str) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise InputError(f"{path} must be a list of objects")
    return value


def _power_dbm(document: dict[str, Any]) -> float:
    spectra = _objects(document.get("SI", []), "SI")
    spectra.sort(key=lambda each: each.get("type_variety", "default") != "default")
    power = _number(spectra[0].get("power_dbm", 0)) if spectra else 0.0
    if not isinstance(power, float):
        raise InputError(f"SI: power_dbm is {quote(power)}; it must be a number")
    return power


def _values(entry: dict[str, Any], power_dbm: float) -> dict[str, Any]:
    values = {name: _number(entry.get(key)) for name, key in _KEYS.items()}
    values |= {name: values[name] / 1e9 for name in _IN_GIGA if isinstance(values[name], float)}
    offset = _number(entry.get("equalization_offset_db") or 0)
    launch = power_dbm + offset if isinstance(offset, float) else offset
    return values | {"name": entry.get("format"), "launch_dbm": launch}


def _number(value: Any) -> Any:
    """YANG writes decimals as text. What is no number stays as it is, to be refused by name."""
    with suppress(TypeError, ValueError, OverflowError):
        return value if isinstance(value, bool) else float(value)
    return value
