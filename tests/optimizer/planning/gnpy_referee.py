"""Has GNPy judge exported lines. It runs as a script, in a process that can import GNPy.

Standard input is a JSON list of lines; standard output gets the middle channel's OSNR and GSNR.
"""

import json
import sys
from pathlib import Path

from gnpy.core.elements import Edfa, Fiber, TransceiverRole
from gnpy.core.info import create_input_spectral_information
from gnpy.core.utils import dbm2watt
from gnpy.tools import json_io, worker_utils


def from_files(folder):
    """The steps of `gnpy-transmission-example --no-insert-edfas`, which also loads matplotlib."""
    equipment = json_io.load_equipments_and_configs(folder / "equipment.json", [], [])
    network = json_io.load_network(folder / "network.json", equipment)
    ends = {"nodes_list": ["receiver"], "loose_list": ["STRICT"], "no_insert_edfas": True}
    designed = worker_utils.designed_network(equipment, network, "transmitter", "receiver", **ends)
    return worker_utils.transmission_simulation(equipment, *designed)[0][-1]


def with_side_branches(network, equipment, left_out):
    equipment = json_io._equipment_from_json(equipment, {})
    chain = [each["uid"] for each in network["elements"]]
    elements = {each.uid: each for each in json_io.network_from_json(network, equipment)}
    own = equipment["SI"]["default"]
    spectrum = own.f_min, own.f_max, own.roll_off, own.baud_rate, own.spacing, own.tx_osnr
    light = create_input_spectral_information(*spectrum, dbm2watt(own.power_dbm))
    for element in map(elements.get, chain[1:-1]):
        if ratio := left_out.get(element.uid):
            light.add_ase(light.signal * ratio * light.baud_rate / 12.5e9)
        if isinstance(element, Fiber | Edfa):
            element.ref_pch_in_dbm = own.power_dbm
        light = element(light)
    receiver = elements["receiver"]
    receiver(light, role=TransceiverRole.RECEIVER)
    receiver.update_snr(light.tx_osnr)
    return receiver


def figures(line):
    receiver = from_files(Path(line)) if isinstance(line, str) else with_side_branches(**line)
    middle = len(receiver.snr_01nm) // 2
    return receiver.osnr_ase_01nm[middle], receiver.snr_01nm[middle]


if __name__ == "__main__":
    print(json.dumps([figures(line) for line in json.load(sys.stdin)]))
