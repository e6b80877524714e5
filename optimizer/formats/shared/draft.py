"""What a parser found in a file, each item with its place and still as it was written.

Parsers only fill a draft. Names, numbers and units are checked afterwards, the same way for
every format.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.options import ReadOptions
from optimizer.formats.shared.wording import count, some

Purpose = Literal["network", "nodes", "demands"]


class Value(NamedTuple):
    """A number as written, or one that the format has typed, with the unit stated for it."""

    raw: str | float
    place: str
    unit: str | None = None


class NodeEntry(NamedTuple):
    """Links and demands refer to a node by `key`. It is called `label`, if it has one."""

    place: str
    key: str
    x: Value | None = None
    y: Value | None = None
    label: str = ""
    kind: str = ""
    """What a spreadsheet's node list says stands there, such as a ROADM or an amplifier."""


class LinkEntry(NamedTuple):
    """The link's length is the sum of its `spans`; with none, the file does not give it."""

    place: str
    id: str
    a: str
    b: str
    spans: tuple[Value, ...] = ()
    back: tuple[Value, ...] = ()
    """The spans from b to a, where the file gives them apart."""


class DemandEntry(NamedTuple):
    place: str
    id: str
    source: str
    target: str
    value: Value
    routing_unit: Value | None = None


@dataclass
class Draft:
    """One file's entries, what it says about them, and what is wrong with it so far."""

    options: ReadOptions
    purpose: Purpose
    format: str = ""
    name: str = ""
    nodes: list[NodeEntry] = field(default_factory=list)
    links: list[LinkEntry] = field(default_factory=list)
    demands: list[DemandEntry] = field(default_factory=list)

    axes: Literal["degrees", "plane", "unstated", "unordered"] = "unstated"
    """What the file calls its coordinates. If "unordered", not even which is x."""
    link_lines: Literal["links", "fibres", "arrows", "unstated"] = "unstated"
    """Whether an entry is a whole link, one direction of one, or an edge of a directed graph."""
    links_name_nodes: bool = False
    """True where the file need not list its nodes."""
    directed_demands: bool = False
    """True where the file states that its demands run only as listed."""
    point_is_usual: bool = True
    """False where 1.234 may well be a thousand and more."""

    wanted_nodes: set[str] = field(default_factory=set)
    """The names, in lower case, that links use. They show which column of a node list is meant."""
    encoding_doubt: str = ""
    """A guessed encoding may be why a name is unknown, so errors repeat this warning."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    known_nodes: tuple[str, ...] = ()
    """Those of the network that the file's demands are for, if that has been read already."""
    two_way_demands: bool = False
    """True where the file or its format states that each demand runs both ways."""
    amplifier_sites: set[str] = field(default_factory=set)
    """In lower case. They are listed like nodes, but no demand can end there."""
    ignored_lists: dict[str, object] = field(default_factory=dict)
    """The lists that were not read, by name, one of which may hold the real nodes."""

    def add_node(self, node: NodeEntry) -> None:
        self.nodes.append(node)
        limits.check_count(len(self.nodes), limits.MAX_NODES, "nodes")

    def add_link(self, link: LinkEntry) -> None:
        self.links.append(link)
        limits.check_count(len(self.links), limits.MAX_LINKS, "links")

    def add_demand(self, demand: DemandEntry) -> None:
        self.demands.append(demand)
        limits.check_count(len(self.demands), limits.MAX_DEMANDS, "demands")

    def warn_of(self, items: Sequence[str], warning: str, noun: str = "") -> None:
        """If there are any. `{some}` stands for the first few, and `{count}` for "3 nouns"."""
        if items:
            self.warnings.append(warning.format(some=some(items), count=count(len(items), noun)))

    def fail(self, place: str, problem: str) -> None:
        """Record a problem and carry on, so that one pass finds them all."""
        if len(self.problems) == limits.MAX_PROBLEMS:
            raise InputError(
                [*self.problems, f"reading stopped after {len(self.problems):,} problems"]
            )
        self.problems.append(f"{place}: {problem}" if place else problem)
