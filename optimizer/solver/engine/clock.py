"""Deadlines and cancellation, in a form that reaches into a running OR-Tools solver."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")


class OutOfTimeError(Exception):
    """The clock ran out, or was halted, in the middle of a stage."""


class Clock:
    """A deadline. Clocks made by `within` end no later than their parent, and halt with it."""

    def __init__(self, seconds: float) -> None:
        self._start = time.monotonic()
        self._deadline = self._start + seconds
        self._parents: tuple[Clock, ...] = ()
        self._interrupts: list[Callable[[], object]] = []
        self._halted = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        halted = self._halted or any(parent._halted for parent in self._parents)
        return 0.0 if halted else max(0.0, self._deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0.0

    def within(self, seconds: float) -> "Clock":
        child = Clock(min(seconds, self.remaining))
        child._parents = (*self._parents, self)
        return child

    def halt(self) -> None:
        """Ends this clock and those within it now. Call it until the work has stopped: OR-Tools
        loses an interrupt that comes before its solve."""
        self._halted = True
        for interrupt in list(self._interrupts):
            interrupt()

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        clocks = (*self._parents, self)
        for clock in clocks:
            clock._interrupts.append(interrupt)
        try:
            yield
        finally:
            for clock in clocks:
                clock._interrupts.remove(interrupt)


def in_time(items: Iterable[Item], clock: Clock) -> Iterator[Item]:
    for item in items:
        if clock.expired:
            raise OutOfTimeError
        yield item
