"""A design: subnetworks and lightpaths. `optimizer.verify` says whether one is valid."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from optimizer.network import Fibre

WORKING, BACKUP = "working", "backup"


@dataclass(frozen=True, slots=True)
class Subnetwork:
    """Fibres joined by passive splitters and combiners: the paper's FSN."""

    id: int
    fibres: tuple[Fibre, ...]


@dataclass(frozen=True, slots=True)
class Lightpath:
    """One request with its first fibre's subnetwork, its wavelength (from 1) and its nodes."""

    source: str
    target: str
    subnetwork: int
    wavelength: int
    route: tuple[str, ...]
    links: tuple[str, ...] = ()
    """Each hop's link, in a design with ROADMs or backups. In any other the subnetwork tells."""
    request: int | None = None
    """In a design with backups, the number that a request's lightpaths share."""
    role: str = ""
    """In a design with backups, `WORKING` or `BACKUP`. The working lightpath is the shorter."""


@dataclass(frozen=True)
class Design:
    subnetworks: tuple[Subnetwork, ...]
    lightpaths: tuple[Lightpath, ...] = ()
    roadms: tuple[str, ...] = ()
    """The nodes that switch wavelengths, sorted. All others are passive."""

    @cached_property
    def has_backups(self) -> bool:
        return BACKUP in map(attrgetter("role"), self.lightpaths)
