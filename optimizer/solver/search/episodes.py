"""What the passive search and the ROADM search have in common: work, turns and lines of descent."""

import time
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.record import Record
from optimizer.solver.search.elites import Lines, Ranked

THREADS = 2
STAGE = "search"
LONGEST_EPISODE = 1_200_000_000

Found = TypeVar("Found", bound=Ranked)


class Episodes(ABC, Generic[Found]):
    """An episode depends only on the seed and on those absorbed before it, never on the clock."""

    def __init__(self, record: Record, seed: int) -> None:
        self.episodes = 0
        self.work = 0
        self._work_at_best = 0
        self._turns = Counter[str]()
        self._record, self._instance = record, record.instance
        self._random, self._founding = np.random.default_rng(seed % 2**64).spawn(2)

    @property
    def staleness(self) -> float:
        """All its work, as a multiple of the work that found its best design."""
        return self.work / max(1, self._work_at_best)

    def catch_up(self) -> None:
        """Comes before each choice of episodes."""
        return

    @abstractmethod
    def next_episode(self, thread: int) -> Callable[[Clock], Found | None]: ...

    @abstractmethod
    def absorb(self, *found: Found | None) -> None: ...

    def _pick(self, lines: Lines[Found]) -> Found | None:
        """None asks for a new line, which is the likelier the more the old ones have failed."""
        parent = lines.pick(self._random)
        chance = 0.2 + 0.4 / (1 + lines.failures[parent.line] / 2)
        return parent if self._random.random() < chance else None

    def _effort(self, kind: str, shortest: float) -> int:
        """Most episodes of a kind are short, and a few are long."""
        self._turns[kind] += 1
        turn = self._turns[kind]
        return int(min(shortest * (turn & -turn) ** 0.6, LONGEST_EPISODE))

    def _timed(
        self, stage: str, episode: Callable[[Clock], Found | None], clock: Clock
    ) -> Found | None:
        began = time.monotonic()
        found = episode(clock)
        self._record.credit(stage, seconds=time.monotonic() - began)
        return found
