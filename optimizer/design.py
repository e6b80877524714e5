"""A design: subnetworks and lightpaths. `optimizer.verify` says whether one is valid."""

from dataclasses import dataclass

from optimizer.network import Fibre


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
    """Each hop's link, in a design with ROADMs. In a passive one the subnetwork tells."""


@dataclass(frozen=True)
class Design:
    subnetworks: tuple[Subnetwork, ...]
    lightpaths: tuple[Lightpath, ...] = ()
    roadms: tuple[str, ...] = ()
    """The nodes that switch wavelengths, sorted. All others are passive."""
