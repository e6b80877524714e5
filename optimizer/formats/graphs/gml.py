"""GML, as the Topology Zoo writes it.

networkx parses the syntax. It would refuse the Zoo's parallel links and repeated labels, and stop
at the first unknown node, so nodes and edges are passed through it under other names.
"""

import re
from collections.abc import Iterator
from typing import Any

from optimizer.errors import InputError
from optimizer.formats.graphs import items
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft
from optimizer.formats.shared.fields import Item, as_text
from optimizer.formats.shared.text import line_at
from optimizer.formats.shared.wording import quote

LABEL = "GML"

_SIGN = re.compile(r'^[ \t]*(?:\w+ +(?:"[^"\n]*"|[\d.]+) +){0,3}graph\s*\[', re.I | re.M)
_PIECE = re.compile(
    r'(?P<string>"[^"]*")|(?P<comment>#.*)|\b(?P<list>graph|node|edge)(?P<gap>\s*)\['
    r"|(?<![\w.])(?P<exponent>[0-9]+)(?=e[-+]?[0-9])|\b(?P<flag>directed)\b",
    re.I,
)


def recognises(head: str) -> bool:
    return bool(_SIGN.search(head))


def parse(text: str, draft: Draft) -> None:
    draft.format = LABEL
    about = _attributes(text)
    draft.name = as_text(about.get("label") or about.get("name"))
    if about.get("dfop_directed") == 1:
        draft.link_lines = "arrows"
    items.add_nodes(draft, _items(about.get("dfop_node", [])))
    items.add_edges(draft, _items(about.get("dfop_edge", [])))


def _attributes(text: str) -> dict[str, Any]:
    # Imported here because it is slow to load, and most formats do not need it.
    import networkx

    limits.check_count(text.count("["), 2 * (limits.MAX_NODES + limits.MAX_LINKS), "GML lists")
    words = sum(1 for _ in re.finditer(r'"[^"]*"|[-+.]?\w+', text))
    limits.check_count(words, limits.MAX_ELEMENTS, "GML values")
    try:
        return networkx.parse_gml(_prepared(text), label=None).graph
    except networkx.NetworkXError as error:
        if "EOF" in str(error):
            raise InputError("the GML ends before its lists are closed; is it cut off?") from None
        if position := re.search(r"at \((\d+), \d+\)$", str(error)):
            line = quote(line_at(text, int(position[1])).strip())
            raise InputError(f"line {position[1]}: the GML is broken at {line}") from None
        raise InputError(f"the GML is broken: {error}") from None
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError("the GML is broken: its lists are not those of a graph") from None


def _prepared(text: str) -> str:
    """The text as networkx takes it, line for line, with each entry's line number put in."""
    line, position = 1, 0

    def replace(piece: re.Match[str]) -> str:
        nonlocal line, position
        line += text.count("\n", position, piece.start())
        position = piece.start()
        if piece["string"]:
            return " ".join(piece[0].split("\n")) + "\n" * piece[0].count("\n")
        if piece["exponent"]:
            return f"{piece[0]}.0"
        if piece["flag"]:
            return "dfop_directed"
        if piece["comment"]:
            return ""
        if (name := piece["list"].lower()) == "graph":
            return f"graph{piece['gap']}["
        return f"dfop_{name}{piece['gap']}[ dfop_line {line} "

    return _PIECE.sub(replace, text).encode("ascii", "xmlcharrefreplace").decode()


def _items(entries: object) -> Iterator[Item]:
    for entry in entries if isinstance(entries, list) else [entries]:
        if isinstance(entry, dict):
            yield Item(f"line {entry.pop('dfop_line', '?')}", entry)
