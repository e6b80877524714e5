"""One lightpath's line, as the network and equipment files that GNPy runs."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from optimizer.planning.line import Section
from optimizer.planning.optics import Noise, Optics

NETWORK_FILE, EQUIPMENT_FILE = "network.json", "equipment.json"
COMMAND = (
    f"gnpy-transmission-example {NETWORK_FILE} transmitter receiver "
    f"-e {EQUIPMENT_FILE} --no-insert-edfas"
)
"""It holds none of the user's names, so it is the same in every shell."""

_AMPLIFIER, _FIBRE = "amplifier", "fibre"
_SHORTEST_KM = 1e-3  # GNPy divides by a fibre's length.
_AMPLE_DB = 60  # The most that GNPy's schema allows as a limit on gain, power or loss.
_MOST_MARGIN_DB = 10  # Likewise.

Json = dict[str, Any]


@dataclass(frozen=True)
class GnpyLine:
    network: Json
    equipment: Json
    noise: Noise
    left_out: dict[str, float]
    """The noise from off the route, over signal in 0.1 nm, by the element before which it joins."""
    note: str

    @property
    def files(self) -> dict[str, bytes]:
        named = {NETWORK_FILE: self.network, EQUIPMENT_FILE: self.equipment}
        return {name: json.dumps(each, indent=1).encode() + b"\n" for name, each in named.items()}

    def document(self) -> Json:
        return {
            "command": COMMAND,
            "note": self.note,
            "gsnr_db": round(self.noise.gsnr_db, 2),
            "route_gsnr_db": round(self.noise.route_gsnr_db, 2),
            "off_route_db": round(self.noise.off_route_db, 2),
            "network": self.network,
            "equipment": self.equipment,
        }


def gnpy_line(optics: Optics, place: int) -> GnpyLine:
    """A node is a plain loss, a ROADM too: GNPy's own would level the power and add noise."""
    noise = optics.noise(place)
    source, target = noise.lightpath.source, noise.lightpath.target
    elements: list[Json] = [{"uid": "transmitter", "type": "Transceiver"} | _at(source)]
    left_out = {}
    for fibre in noise.route:
        first = len(elements)
        for name, element in _elements(optics.line.sections[fibre], optics.library.loss_db_per_km):
            elements.append({"uid": _printable(f"{len(elements)} {name}")} | element)
        if joining := [s.ratio for s in noise.sources if not s.on_route and s.node == fibre.tail]:
            left_out[elements[first]["uid"]] = sum(joining)
    elements.append({"uid": "receiver", "type": "Transceiver"} | _at(target))
    network = {
        "network_name": _printable(f"{source} to {target}"),
        "elements": elements,
        "connections": [
            {"from_node": a["uid"], "to_node": b["uid"]} for a, b in pairwise(elements)
        ],
    }
    return GnpyLine(network, _equipment(optics), noise, left_out, _note(optics, noise, left_out))


def _elements(section: Section, loss_db_per_km: float) -> Iterator[tuple[str, Json]]:
    """GNPy reads a node's loss to two decimals, so its booster gets just that gain."""
    tail, head = section.fibre.tail, section.fibre.head
    for each in section.amplifiers():
        if each.role == "booster":
            gain_db = round(each.gain_db, 2)
            yield f"node {tail}", {"type": "Fused", "params": {"loss": gain_db}} | _at(tail)
        else:
            km = max(section.span_km, _SHORTEST_KM)
            gain_db = round(km * loss_db_per_km, 6)
            params = {"length": round(km, 6), "length_units": "km", "loss_coef": loss_db_per_km}
            params |= {"con_in": 0, "con_out": 0}
            span = {"type": "Fiber", "type_variety": _FIBRE, "params": params}
            yield f"span {tail} to {head}", span
        operational = {"gain_target": gain_db, "tilt_target": 0, "out_voa": 0}
        amplifier = {"type": "Edfa", "type_variety": _AMPLIFIER, "operational": operational}
        yield f"{each.role} at {each.site}", amplifier


def _equipment(optics: Optics) -> Json:
    library, mode, grid = optics.library, optics.mode, optics.grid
    spacing, lowest = grid.spacing_ghz * 10**9, round(grid.first_thz * 1e3) * 10**9
    highest = lowest + (grid.channels - 1) * spacing
    signal = {"baud_rate": mode.baud_gbd * 1e9, "roll_off": 0.15}
    signal |= {"tx_osnr": library.transmitter_osnr_db}
    amplifier = {"type_variety": _AMPLIFIER, "type_def": "fixed_gain", "allowed_for_design": False}
    amplifier |= {"nf0": library.noise_figure_db, "gain_min": 0, "gain_flatmax": _AMPLE_DB}
    amplifier |= {"p_max": _AMPLE_DB, "f_min": lowest - spacing, "f_max": highest + spacing}
    fibre = {"type_variety": _FIBRE, "dispersion": library.dispersion_ps_nm_km / 1e6}
    fibre |= {"gamma": library.gamma_per_w_km / 1e3, "pmd_coef": 0}
    # With power mode or padding, GNPy would design the line anew.
    span: Json = {"power_mode": False, "padding": 0, "EOL": 0, "con_in": 0, "con_out": 0}
    span |= {"max_length": library.span_km, "length_units": "km", "max_loss": _AMPLE_DB}
    unused = {"delta_power_range_db": [0, 0, 0.5], "max_fiber_lineic_loss_for_raman": 0}
    spectrum = {"f_min": lowest, "f_max": highest, "spacing": spacing, "power_range_db": [0, 0, 1]}
    spectrum |= {"power_dbm": mode.launch_dbm, "tx_power_dbm": mode.launch_dbm}
    margin_db = min(library.margin_db, _MOST_MARGIN_DB)  # The rest goes into the mode's OSNR.
    osnr_db = mode.osnr_db + (library.margin_db - margin_db)
    own = {"format": mode.name, "OSNR": osnr_db, "bit_rate": mode.rate_gbps * 1e9}
    own |= {"min_spacing": mode.slot_ghz * 1e9, "cost": 1}
    transceiver = {"type_variety": library.name, "frequency": {"min": lowest, "max": highest}}
    return {
        "Edfa": [amplifier],
        "Fiber": [fibre],
        "Span": [span | unused | {"target_extended_gain": 0}],
        "SI": [spectrum | signal | {"sys_margins": margin_db}],
        "Transceiver": [transceiver | {"mode": [own | signal]}],
    }


def _note(optics: Optics, noise: Noise, left_out: dict[str, float]) -> str:
    setting = f"mode {optics.mode.name}, grid {optics.grid.key}, library {optics.library.name}"
    lead = "GNPy follows only the route, and leaves out side branches and upstream fibres."
    if not left_out:
        return (
            f"{lead} None joins this lightpath, whose GSNR is {noise.gsnr_db:.2f} dB ({setting})."
        )
    return (
        f"{lead} That flatters this lightpath by {noise.off_route_db:.2f} dB: its GSNR is "
        f"{noise.gsnr_db:.2f} dB, and {noise.route_gsnr_db:.2f} dB without them ({setting})."
    )


def _at(node: str) -> Json:
    place = {"city": _printable(node), "region": "", "latitude": 0, "longitude": 0}
    return {"metadata": {"location": place}}


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)
