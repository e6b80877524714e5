"""The errors that the optimizer raises on purpose."""

from collections.abc import Iterable


class DfopError(Exception):
    """Base of every error of ours."""


class InputError(DfopError):
    """Input that cannot be used. Each of `problems` names a cause and its place."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(self.problems))


class InvalidDesignError(DfopError):
    """A design that had to be valid, such as a solver's own, failed verification."""
