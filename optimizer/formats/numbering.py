"""Matches demands to nodes by position, where a file gives its nodes numbers and no names."""

import re
from collections.abc import Sequence

from optimizer.formats.draft import Draft
from optimizer.formats.wording import count, quote, some

_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")
_PLACEHOLDER = re.compile(r"node[ _-]?([0-9]{1,9})", re.I)


def placeholder(position: object) -> str:
    """What Net2Plan calls a node that has not been named."""
    return f"Node {position}"


def in_numeric_order(names: Sequence[str]) -> list[str] | None:
    """Names such as 1, 2, 3 or N0, N1, N2, in order. None unless they count from 0 or 1."""
    matches = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    by_number = {int(match[2]): match[0] for match in matches}
    if len({match[1] for match in matches}) != 1 or len(by_number) != len(names):
        return None
    first, last = min(by_number), max(by_number)
    counted = first <= 1 and last - first + 1 == len(names)
    return [by_number[number] for number in sorted(by_number)] if counted else None


def match_placeholders(draft: Draft, names: set[str]) -> dict[str, str]:
    """The known node for each of a file's names, if all are like "Node 0" and some are unknown."""
    known = draft.known_nodes
    numbers = {name: int(match[1]) for name in names if (match := _PLACEHOLDER.fullmatch(name))}
    folded = {name.casefold() for name in known}
    if len(numbers) < len(names) or all(name.casefold() in folded for name in names):
        return {}
    first, last = min(numbers.values()), max(numbers.values())
    if first > 1 or last - first + 1 != len(known):
        if folded.isdisjoint(map(str.casefold, names)):
            draft.fail(
                "",
                f"the file only numbers its nodes, from {first} to {last}, but the network has "
                f"{count(len(known), 'node')}, so they cannot be matched by position",
            )
        return {}
    ordered = in_numeric_order(known) or known
    matched = {
        name: ordered[numbers[name] - first] for name in sorted(names, key=numbers.__getitem__)
    }
    pairs = some([f"{quote(name)} as {quote(node)}" for name, node in matched.items()])
    draft.warnings.append(f"The file only numbers its nodes, so they go by position: {pairs}.")
    return matched
