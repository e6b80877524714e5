"""The physical network: nodes, links and their fibres."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from optimizer.errors import InputError

Coordinates = Literal["geographic", "plane", "none"]

REACH_SLACK_KM = 1e-6
"""A route exactly as long as the reach fits, whatever the rounding of its sum."""


@dataclass(frozen=True, slots=True)
class Node:
    """A site. On a geographic network `x` is its longitude and `y` its latitude."""

    name: str
    x: float | None = None
    y: float | None = None


class Fibre(NamedTuple):
    """One direction of a link: light runs from `tail` to `head`."""

    link: str
    tail: str
    head: str

    def __str__(self) -> str:
        return f"{self.tail}→{self.head} (link {self.link})"

    def as_json(self) -> dict[str, str]:
        return {"link": self.link, "from": self.tail, "to": self.head}


@dataclass(frozen=True, slots=True)
class Link:
    """An undirected connection. `km` is None where the length is unknown."""

    id: str
    a: str
    b: str
    km: float | None = None

    @property
    def fibres(self) -> tuple[Fibre, Fibre]:
        return Fibre(self.id, self.a, self.b), Fibre(self.id, self.b, self.a)


@dataclass(frozen=True)
class Network:
    """Nodes and links, checked on creation. Parallel links are allowed."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    coordinates: Coordinates = "none"

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(node.name for node in self.nodes)

    @property
    def fibres(self) -> tuple[Fibre, ...]:
        """Link i has fibres 2i (a→b) and 2i + 1 (b→a)."""
        return tuple(fibre for link in self.links for fibre in link.fibres)

    @property
    def has_lengths(self) -> bool:
        return all(link.km is not None for link in self.links)

    def lacks_lengths(self, user: str) -> str | None:
        """Why `user`, which needs every length, cannot have this network."""
        if not (unknown := [link.id for link in self.links if link.km is None]):
            return None
        more = f" and {len(unknown) - 5} more" if len(unknown) > 5 else ""
        return (
            f"{user} needs the length of every link, and none is known for "
            f"{', '.join(unknown[:5])}{more}: give the lengths"
        )

    def _problems(self) -> Iterator[str]:
        names = Counter(self.names)
        yield from (f"node {name!r} is listed twice" for name, n in names.items() if n > 1)
        ids = Counter(link.id for link in self.links)
        yield from (f"link id {name!r} is used twice" for name, n in ids.items() if n > 1)
        for link in self.links:
            for end in (link.a, link.b):
                if end not in names:
                    yield f"link {link.id!r} names the unknown node {end!r}"
            if link.a == link.b:
                yield f"link {link.id!r} joins {link.a!r} to itself"
            if link.km is not None and not (math.isfinite(link.km) and link.km >= 0):
                yield f"link {link.id!r} has length {link.km}; it must be finite and not negative"
