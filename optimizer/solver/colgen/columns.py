"""The master's two kinds of column, and the prices that it puts on them (section III-A)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from optimizer.solver.colgen.clashes import Clashes
from optimizer.solver.engine.tree import Tree

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Fsn:
    """A tree, and the requests that it serves. It need not serve all that it could."""

    fibres: tuple[int, ...]
    requests: tuple[int, ...]
    tree: Tree = field(compare=False)

    @classmethod
    def on(cls, tree: Tree, requests: Iterable[int]) -> "Fsn":
        return cls(tree.fibres, tuple(sorted(requests)), tree)

    @cached_property
    def rivals(self) -> list[int]:
        """The paper's θ: for each request of the instance, the others that it clashes with here,
        as bits."""
        instance = self.tree.instance
        clashes = Clashes(self.tree, {k: instance.pair_of[k] for k in self.requests})
        rivals = [0] * instance.requests
        for request in self.requests:
            rivals[request] = clashes.of(request) ^ (1 << request)
        return rivals

    def conflicts(self) -> Flags:
        """θ as a matrix."""
        size = len(self.rivals)
        packed = b"".join(mask.to_bytes(size // 8 + 1, "little") for mask in self.rivals)
        rows = np.frombuffer(packed, np.uint8).reshape(size, -1)
        return np.unpackbits(rows, axis=1, count=size, bitorder="little").view(np.bool_)


@dataclass(frozen=True)
class Colouring:
    """The paper's wavelength configuration: requests that share one wavelength."""

    requests: tuple[int, ...]

    @cached_property
    def bits(self) -> int:
        return sum(1 << request for request in self.requests)

    def fits(self, fsn: Fsn) -> bool:
        return not any(fsn.rivals[request] & self.bits for request in self.requests)


Column = TypeVar("Column", Fsn, Colouring, covariant=True)


@dataclass(frozen=True)
class Priced(Generic[Column]):
    """A pricer's answer: an improving column, a proof that there is none, or neither."""

    column: Column | None
    exhausted: bool = False


@dataclass(frozen=True)
class Duals:
    """The master's duals as magnitudes. A row with a dual of zero is left out."""

    routed: dict[int, float] = field(default_factory=dict)
    """By request: the reward for serving it."""
    fibre: dict[int, float] = field(default_factory=dict)
    tree: float = 0.0
    coloured: dict[int, float] = field(default_factory=dict)
    """By request: the reward for colouring it."""
    conflict: dict[tuple[int, int], float] = field(default_factory=dict)
    """By two requests: the price of their clashing, and of their sharing a wavelength."""

    def objective(self, trees: int) -> float:
        rewards = sum(self.routed.values()) + sum(self.coloured.values())
        return rewards - sum(self.fibre.values()) - sum(self.conflict.values()) - trees * self.tree
