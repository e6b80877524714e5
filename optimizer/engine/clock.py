"""Deadlines and cancellation, in a form that reaches into a running OR-Tools solver."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class _Halt:
    requested: bool = False
    interrupts: list[Callable[[], object]] = field(default_factory=list)


class Clock:
    """A deadline. Clocks made by `within` end no later than their parent, and halt with it."""

    def __init__(self, seconds: float) -> None:
        self._start = time.monotonic()
        self._deadline = self._start + seconds
        self._halt = _Halt()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return 0.0 if self._halt.requested else max(0.0, self._deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0.0

    def within(self, seconds: float) -> "Clock":
        child = Clock(min(seconds, self.remaining))
        child._halt = self._halt
        return child

    def halt(self) -> None:
        """Ends every related clock now. Call it until the work has stopped: OR-Tools loses an
        interrupt that comes before its solve."""
        self._halt.requested = True
        for interrupt in list(self._halt.interrupts):
            interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        self._halt.interrupts.append(interrupt)
        try:
            yield
        finally:
            self._halt.interrupts.remove(interrupt)
