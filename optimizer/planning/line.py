"""The amplified line that a design needs: each fibre's booster, spans and amplifiers."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from optimizer.design import Design
from optimizer.errors import InputError
from optimizer.library import Library
from optimizer.network import Fibre, Network
from optimizer.planning.equipment import Coupler, Equipment
from optimizer.planning.packed import pack

MOST_LISTED = 200_000
"""Amplifiers. Any number can be counted and priced."""

Role = Literal["booster", "in-line amplifier", "preamplifier"]


@dataclass(frozen=True, slots=True)
class Amplifier:
    role: Role
    fibre: Fibre
    km: float
    """From the fibre's tail."""
    gain_db: float

    @property
    def node(self) -> str | None:
        """None along the link."""
        return {"booster": self.fibre.tail, "preamplifier": self.fibre.head}.get(self.role)

    @property
    def site(self) -> str:
        return self.node or f"km {self.km:,.1f}"


@dataclass(frozen=True, slots=True)
class Section:
    """One fibre: a booster if its node has any loss, then equal spans, each with an amplifier."""

    fibre: Fibre
    feeders: tuple[Fibre, ...]
    """The fibres whose light joins it through couplers. A ROADM has none."""
    booster_db: float
    spans: int
    span_km: float
    span_db: float

    def amplifiers(self) -> Iterator[Amplifier]:
        if self.booster_db:
            yield Amplifier("booster", self.fibre, 0, self.booster_db)
        for span in range(1, self.spans + 1):
            role: Role = "preamplifier" if span == self.spans else "in-line amplifier"
            yield Amplifier(role, self.fibre, span * self.span_km, self.span_db)


class Line:
    """Of a verified design. `sections` has each fibre after all whose light reaches it."""

    def __init__(self, network: Network, design: Design, library: Library) -> None:
        if lack := network.lacks_lengths("placing amplifiers"):
            raise InputError(lack)
        self.design = pack(design)
        self.equipment = Equipment(network, self.design)
        self._library = library
        wirings, trees = self.equipment.wirings, self.design.trees
        splitters_db = {c.fibre: self._loss_db(c) for w in wirings for c in w.arriving}
        combiners = {c.fibre: c for w in wirings for c in w.leaving}
        km = {link.id: link.km or 0.0 for link in network.links}
        self.sections: dict[Fibre, Section] = {}
        for number, _, _ in trees.downstream:
            fibre = trees.fibres[number]
            feeders: tuple[Fibre, ...] = ()
            node_db = library.roadm_loss_db
            if combiner := combiners.get(fibre):
                feeders = combiner.through
                splitter_db = max((splitters_db[feeder] for feeder in feeders), default=0.0)
                node_db = splitter_db + self._loss_db(combiner)
            self.sections[fibre] = section_of(library, fibre, km[fibre.link], node_db, feeders)

    def require_listable(self, fibres: Collection[Fibre]) -> None:
        """A length in the wrong unit could ask for more amplifiers than memory holds."""
        sections = [self.sections[fibre] for fibre in fibres]
        if sum(section.spans for section in sections) > MOST_LISTED:
            longest = max(sections, key=lambda section: section.spans)
            raise InputError(
                f"there are more than {MOST_LISTED:,} amplifiers to list; the longest link, "
                f"{longest.fibre.link}, has {longest.spans * longest.span_km:,.6g} km"
            )

    def _loss_db(self, coupler: Coupler) -> float:
        if coupler.ports < 2:
            return 0.0
        return 10 * math.log10(size_on_sale(coupler.ports)) + self._library.coupler_excess_db


def section_of(
    library: Library,
    fibre: Fibre,
    km: float,
    booster_db: float = 0,
    feeders: tuple[Fibre, ...] = (),
) -> Section:
    spans = max(1, math.ceil(km / library.span_km))
    return Section(
        fibre, feeders, booster_db, spans, km / spans, km / spans * library.loss_db_per_km
    )


def size_on_sale(ports: int) -> int:
    """Of a coupler: 2, 3, 4, 8, 16 and so on."""
    return ports if ports <= 4 else 1 << (ports - 1).bit_length()
