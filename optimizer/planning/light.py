"""Where a verified design's light goes: the load of each fibre."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from optimizer.network import Fibre
from optimizer.planning.packed import pack
from optimizer.planning.rooted import Numbers
from optimizer.wiring import Tracer


@dataclass(frozen=True, slots=True)
class Wavelengths:
    """A set of wavelengths: bit n of `mask` is wavelength n."""

    mask: int
    _count: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_count", self.mask.bit_count())

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[int]:
        return (n for n, bit in enumerate(reversed(f"{self.mask:b}")) if bit == "1")

    def count_above(self, wavelength: int) -> int:
        return (self.mask >> wavelength + 1).bit_count()


@dataclass(frozen=True, slots=True)
class Load:
    """The wavelengths that a fibre carries for a route, and those that only leak onto it."""

    useful: Wavelengths
    waste: Wavelengths


class Light(Tracer):
    def loads(self) -> dict[Fibre, Load]:
        """The load of every fibre of every subnetwork."""
        packed = pack(self._design)
        trees, rows = packed.trees, packed.segments
        count = len(trees.fibres)
        added = _masks(rows["first"], rows["wavelength"], count)
        lit = _spread(added, trees.downstream, [-1] * count)
        # On a route no other light has its wavelength, so it can be followed back from its end.
        dropped = _masks(rows["last"], rows["wavelength"], count)
        upstream = ((fibre, head, tail) for fibre, tail, head in reversed(trees.downstream))
        useful = _spread(dropped, upstream, lit)
        return {
            fibre: Load(Wavelengths(routed), Wavelengths(everything ^ routed))
            for fibre, routed, everything in zip(trees.fibres, useful, lit, strict=True)
        }

    def busiest(self) -> tuple[Fibre, Load] | None:
        """The fibre with the most wavelengths lit; among equals, the most useful ones."""
        return max(
            self.loads().items(),
            key=lambda item: (len(item[1].useful) + len(item[1].waste), len(item[1].useful)),
            default=None,
        )


def _masks(fibres: Numbers, wavelengths: Numbers, count: int) -> list[int]:
    """For each of `count` fibres, the wavelengths that are listed with it."""
    order = np.argsort(fibres)
    ends = np.cumsum(np.bincount(fibres, minlength=count))
    masks = []
    for own in np.split(wavelengths[order], ends)[:-1]:
        bits = np.zeros(own.max(initial=0) + 1, bool)
        bits[own] = True
        masks.append(int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little"))
    return masks


def _spread(
    masks: list[int], steps: Iterable[tuple[int, int, int]], allowed: Sequence[int]
) -> list[int]:
    """Adds to each fibre's mask what is `allowed` of all that its start passes on to it.

    A step is a fibre, its start and its end. A stop passes nothing back the way that it came.
    """
    between: dict[tuple[int, int], int] = {}
    once: defaultdict[int, int] = defaultdict(int)
    twice: defaultdict[int, int] = defaultdict(int)
    for fibre, start, end in steps:
        passed = twice[start] | (once[start] ^ between.get((end, start), 0))
        between[start, end] = masks[fibre] = mask = (masks[fibre] | passed) & allowed[fibre]
        twice[end] |= once[end] & mask
        once[end] |= mask
    return masks
