"""Finding room for text: each label takes the emptiest of a few places near its subject."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from optimizer.network import Fibre
from planner.diagrams.lanes import Curve, Spots
from planner.diagrams.svg import shorten, text_width

NODE_RADIUS = 6.5
NAME_SIZE = 13
COUNT_SIZES = (10, 8)
CROWDED_SIZE = 4.5
"""For counts that have no room at a readable size. A page shows them once it is zoomed in."""
ARROW_AT = 0.78
"""How far along its fibre an arrowhead sits."""

CELL = 2
LINE, TEXT = 1, 200
"""The cost of covering a cell that holds a line, and one that holds text or a node."""


@dataclass(frozen=True, slots=True)
class Box:
    """A rectangle whose width lies along the unit vector `heading`."""

    centre: complex
    width: float
    height: float
    heading: complex = 1

    def spots(self) -> Spots:
        return self.centre + self.heading * _filled(round(self.width), round(self.height))


class Sheet:
    """A coarse raster of what has been drawn. It wraps around, so no point falls off it."""

    def __init__(
        self, nodes: Iterable[complex], lanes: Iterable[Curve], texts: Iterable[Box] = ()
    ) -> None:
        places = np.array([0, *nodes])
        size = np.ptp(places.real) + 600, np.ptp(places.imag) + 600
        self._cells = np.zeros([int(side / CELL) for side in size], dtype=np.uint8)
        for lane in lanes:
            self._claim(lane.spots(CELL), LINE)
            heading = lane.heading(ARROW_AT)
            self._claim(Box(lane.at(ARROW_AT) + 3j * heading, 10, 6, heading).spots(), 3 * LINE)
        for place in places[1:].tolist():
            self._claim(Box(place, 2 * NODE_RADIUS, 2 * NODE_RADIUS).spots(), TEXT)
        for box in texts:
            self._claim(box.spots(), TEXT)

    def is_clear(self, box: Box) -> bool:
        """Whether the box covers no text and no node, and few lines."""
        cells = self._cells[self._index(box.spots())]
        return bool(cells.max() < TEXT and cells.sum() < 0.45 * LINE * len(cells))

    def take_best(self, boxes: Sequence[Box]) -> Box:
        """Claim the emptiest box; among nearly equal ones, the earliest."""
        best, least = boxes[0], math.inf
        for rank, box in enumerate(boxes):
            if rank >= least:
                break
            cost = rank + int(self._cells[self._index(box.spots())].sum())
            if cost < least:
                best, least = box, cost
        self._claim(best.spots(), TEXT)
        return best

    def _claim(self, spots: Spots, cost: int) -> None:
        self._cells[self._index(spots)] = cost

    def _index(self, spots: Spots) -> tuple[np.ndarray, np.ndarray]:
        columns, rows = self._cells.shape
        cells = np.floor(spots.view(float) / CELL).astype(int)
        return cells[::2] % columns, cells[1::2] % rows


def place_names(sheet: Sheet, nodes: Mapping[str, complex]) -> dict[str, Box]:
    """Name the most crowded nodes first, while they still have a choice."""
    places = np.array(list(nodes.values()))
    crowded_first = sorted(nodes, key=lambda name: -int((abs(places - nodes[name]) < 110).sum()))
    return {name: sheet.take_best(_around(nodes[name], name)) for name in crowded_first}


def place_counts(
    sheet: Sheet, lanes: Mapping[Fibre, Curve], texts: Mapping[Fibre, str]
) -> dict[Fibre, Box]:
    """Room for each text beside its fibre, short fibres first. A box's height is its type size."""
    placed = {}
    waiting = sorted(texts, key=lambda fibre: lanes[fibre].length)
    for fibre in waiting:
        for size in COUNT_SIZES:
            places = _beside(lanes[fibre], texts[fibre], size)
            if clear := list(islice(filter(sheet.is_clear, places), 3)):
                placed[fibre] = sheet.take_best(clear)
                break
    for fibre in waiting:
        if fibre not in placed:
            placed[fibre] = sheet.take_best(list(_beside(lanes[fibre], texts[fibre], CROWDED_SIZE)))
    return placed


def _around(node: complex, name: str) -> list[Box]:
    width, height = text_width(shorten(name), NAME_SIZE) + 4, NAME_SIZE + 3
    boxes = []
    for gap in (NODE_RADIUS + 3, NODE_RADIUS + 9):
        for degrees in (0, 180, 270, 90, 315, 225, 45, 135, 290, 250, 70, 110, 340, 200, 20, 160):
            way = cmath.rect(1, math.radians(degrees))
            x, y = (max(-1, min(1.5 * part, 1)) for part in (way.real, way.imag))
            boxes.append(Box(node + gap * way + complex(x * width, y * height) / 2, width, height))
    return boxes


def _beside(lane: Curve, text: str, size: float) -> Iterator[Box]:
    width = text_width(text, size)
    for t in (0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.2, 0.86, 0.14):
        heading = lane.heading(t)
        yield Box(lane.at(t) + (3 + size / 2) * 1j * heading, width, size, heading)


@cache
def _filled(width: int, height: int) -> Spots:
    xs = np.linspace(-width / 2, width / 2, width // CELL + 2)
    ys = np.linspace(-height / 2, height / 2, height // CELL + 2)
    return (xs[:, None] + 1j * ys).ravel()
