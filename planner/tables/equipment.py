"""The tables of a design's splitters, combiners and switches."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from optimizer.planning.equipment import Coupler, Roadm, Wiring, tally
from planner.survey import Survey
from planner.tables import wording
from planner.tables.design import Column, Table

SWITCH = "Wavelength switch"


class Part(NamedTuple):
    """A line of the bill of materials."""

    kind: str
    ports: int
    quantity: int


def parts_table(survey: Survey) -> Table[Part]:
    columns: list[Column[Part]] = [
        Column("kind", "Device", lambda part: part.kind),
        Column("ports", "Ports", lambda part: part.ports, str),
        Column("quantity", "Quantity", lambda part: part.quantity, wording.number),
    ]
    kinds = {"Splitter": survey.equipment.splitters, "Combiner": survey.equipment.combiners}
    kinds[SWITCH] = tally(device.coupler for device in _switches(survey))
    rows = [Part(kind, *row) for kind, counts in kinds.items() for row in counts.items()]
    return Table(columns, rows)


def wiring_table(survey: Survey) -> Table[Wiring]:
    """One row for each node in each subnetwork that it is part of."""
    columns: list[Column[Wiring]] = [
        Column("node", "Node", lambda wiring: wiring.node),
        Column("subnetwork", "Subnetwork", lambda wiring: wiring.subnetwork, str),
        Column("splitters", "Splitters", lambda wiring: _listed(wiring.splitters, "1:{}")),
        Column("combiners", "Combiners", lambda wiring: _listed(wiring.combiners, "{}:1")),
        Column("add", "Add ports", lambda wiring: _local_ports(wiring.leaving), str),
        Column("drop", "Drop ports", lambda wiring: _local_ports(wiring.arriving), str),
    ]
    return Table(columns, survey.equipment.wirings)


def roadm_table(survey: Survey) -> Table[Roadm]:
    columns: list[Column[Roadm]] = [
        Column("node", "ROADM node", lambda roadm: roadm.node),
        Column("links", "Links", lambda roadm: roadm.degree, str),
        Column("switches", "Switches", lambda roadm: roadm.switches, str),
        Column("added", "Added", lambda roadm: roadm.added, wording.number),
        Column("dropped", "Dropped", lambda roadm: roadm.dropped, wording.number),
        Column("passed", "Passed on", lambda roadm: roadm.passed, wording.number),
    ]
    return Table(columns, survey.equipment.roadms)


class Device(NamedTuple):
    wiring: Wiring
    kind: str
    coupler: Coupler

    @property
    def neighbour(self) -> str:
        fibre = self.coupler.fibre
        return fibre.tail if fibre.head == self.wiring.node else fibre.head


def device_table(survey: Survey) -> Table[Device]:
    """One row for each splitter, combiner and switch, with the fibre that it sits on."""
    columns: list[Column[Device]] = [
        Column("node", "Node", lambda row: row.wiring.node),
        Column("subnetwork", "Subnetwork", lambda row: row.wiring.subnetwork, str),
        Column("kind", "Device", lambda row: row.kind),
        Column("link", "Link", lambda row: row.coupler.fibre.link),
        Column("neighbour", "Facing", lambda row: row.neighbour),
        Column("ports", "Ports", lambda row: row.coupler.ports, str),
        Column("through", "Through ports", lambda row: len(row.coupler.through), str),
        Column("local", "Add or drop ports", lambda row: _local_ports([row.coupler]), str),
        Column("lightpaths", "Lightpaths added or dropped", lambda row: row.coupler.local, str),
        Column("loss", "Loss (dB)", _loss_db, wording.tenths),
    ]
    rows = [
        Device(wiring, kind, coupler)
        for wiring in survey.equipment.wirings
        for kind, couplers in (("Splitter", wiring.splitters), ("Combiner", wiring.combiners))
        for coupler in couplers
    ]
    return Table(columns, [*rows, *_switches(survey)])


def _switches(survey: Survey) -> Iterator[Device]:
    """A switch has the ports of a coupler that joins its fibre to the node's other links."""
    for roadm in survey.equipment.roadms:
        for own, far in ((roadm.arriving, roadm.leaving), (roadm.leaving, roadm.arriving)):
            for switch in own:
                through = tuple(
                    other.fibre for other in far if other.fibre.link != switch.fibre.link
                )
                place = Wiring(roadm.node, switch.subnetwork, (), ())
                yield Device(place, SWITCH, Coupler(switch.fibre, through, switch.local))


def _loss_db(device: Device) -> float | None:
    return None if device.kind == SWITCH else round(device.coupler.loss_db, 2)


def _listed(couplers: Iterable[Coupler], ratio: str) -> str | None:
    return ", ".join(f"{n} × {ratio.format(ports)}" for ports, n in tally(couplers).items()) or None


def _local_ports(couplers: Iterable[Coupler]) -> int:
    return sum(coupler.local > 0 for coupler in couplers)
