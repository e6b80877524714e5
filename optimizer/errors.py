"""The errors that the optimizer raises on purpose."""

from collections.abc import Iterable, Sequence


class DfopError(Exception):
    """Base of every error of ours."""


class InputError(DfopError):
    """Input that cannot be used. Each of `problems` names a cause and its place."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(self.problems))


class TooManyRequestsError(InputError):
    """Demands that are past the limit on requests, though they may be well formed."""


class AsymmetricDemandsError(InputError):
    """Demands that duplex refuses, and that `demands.symmetric` would round up."""


def first_few(problems: Sequence[str], most: int = 50) -> list[str]:
    """Cuts a list of problems to a length that someone will read."""
    more = len(problems) - most
    return [*problems[:most], f"and {more:,} more problems"] if more > 1 else list(problems)


def some(items: Sequence[object], most: int = 10) -> str:
    """The first few, for a sentence."""
    more = len(items) - most
    return ", ".join(map(str, items[:most])) + (f" and {more:,} more" if more > 0 else "")


class InvalidDesignError(DfopError):
    """A design that had to be valid, such as a solver's own, failed verification."""
