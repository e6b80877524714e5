"""The one way in: bytes and options become a network, its demands, and how they were read."""

import re
from dataclasses import dataclass
from typing import Literal

from optimizer.demands import Demand
from optimizer.errors import InputError
from optimizer.formats import detect, geography, node_names
from optimizer.formats.flows import build_traffic
from optimizer.formats.links import build_links
from optimizer.formats.shared import amplifiers
from optimizer.formats.shared.draft import Draft, NodeEntry
from optimizer.formats.shared.names import printable, storable, tidy
from optimizer.formats.shared.options import ReadOptions
from optimizer.formats.shared.traffic import Traffic, to_demands
from optimizer.formats.shared.wording import count
from optimizer.formats.values import Numbers
from optimizer.network import Network

_DEFAULTS = ReadOptions()


@dataclass(frozen=True)
class Reading:
    """`notes` say how the file was read; `warnings`, what was guessed, dropped or doubtful."""

    network: Network
    traffic: Traffic
    demands: tuple[Demand, ...]
    direction: Literal["both", "listed"]
    format: str
    name: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_network(
    data: bytes,
    options: ReadOptions = _DEFAULTS,
    nodes: bytes | None = None,
    *,
    with_demands: bool = True,
) -> Reading:
    """Read a network in any format. `nodes` is a second file, with the nodes' coordinates.

    A caller that brings its own demands can leave the file's out, and their warnings with them.
    Raises InputError with every problem found.
    """
    draft = Draft(options, "network")
    detect.parse(data, draft)
    if not draft.links:
        raise InputError(_in_file_order(draft.problems) or _why_no_network(draft))
    if not (draft.nodes or draft.links_name_nodes):
        draft.fail("", f"this file ({draft.format}) has links, but lists no nodes")
    if nodes is not None:
        _add_node_list(draft, nodes)
    if not draft.nodes:
        node_names.refuse_port_ends(draft)
    amplifiers.fold_amplifier_sites(draft)

    entries = node_names.declared_nodes(draft) or node_names.nodes_of_links(draft)
    directory = node_names.Directory(draft, {name: node.key for name, node in entries.items()})
    numbers = Numbers(draft)
    points = geography.read_points(draft, entries, numbers)
    links = build_links(draft, directory, numbers)
    traffic = build_traffic(draft, directory, numbers) if with_demands else Traffic()
    directory.report()
    if not draft.problems:  # Link ids are certain only once every link has been read.
        geography.check_given_lengths(draft, links)
    if not (links or draft.problems):
        draft.fail("", "every link of the file runs from a node to itself")
    _raise_problems(draft)

    linked = {end for link in links for end in (link.a, link.b)}
    alone = [name for name in entries if name not in linked]
    draft.warn_of(alone, "No link reaches {count}: {some}.", "node")
    return _reading(draft, geography.locate(draft, list(entries), points, links), traffic)


def read_demands(data: bytes, network: Network, options: ReadOptions = _DEFAULTS) -> Reading:
    """Read the demands of a file in any format, between the nodes of `network`.

    Raises InputError with every problem found.
    """
    draft = Draft(options, "demands", known_nodes=network.names)
    detect.parse(data, draft)
    amplifiers.note_amplifier_sites(draft)
    own = {node.key: name for name, node in node_names.declared_nodes(draft).items()}
    _rename_ends(draft, own)
    ends = {end for entry in draft.demands for end in (entry.source, entry.target)}
    _rename_ends(draft, node_names.match_placeholders(draft, {*own.values(), *ends}))
    directory = node_names.Directory(draft, {name: name for name in network.names})
    traffic = build_traffic(draft, directory, Numbers(draft))
    directory.report()
    _raise_problems(draft)
    reading = _reading(draft, network, traffic)
    if not reading.demands:
        reason = "all are zero or run from a node to itself" if traffic.flows else "it lists none"
        raise InputError(f"this file ({draft.format}) has no demands: {reason}")
    return reading


def _rename_ends(draft: Draft, new: dict[str, str]) -> None:
    draft.demands = [
        d._replace(source=new.get(d.source, d.source), target=new.get(d.target, d.target))
        for d in draft.demands
    ]


def _why_no_network(draft: Draft) -> str:
    start = f"this file ({draft.format}) has no links"
    if draft.demands:
        return (
            f"{start}: it is a demand matrix or list, with {count(len(draft.demands), 'demand')}. "
            f"Read its network first, then attach this file as the demands. "
            f'If its numbers are the lengths of links, head them "km"'
        )
    if draft.nodes:
        return (
            f"{start} and no demands, only {count(len(draft.nodes), 'node')}: it is a node list, "
            f"an empty demand matrix, or cut off. A node list goes together with a file of links"
        )
    return f"{start} and no nodes: it is empty or cut off"


def _add_node_list(draft: Draft, data: bytes) -> None:
    """The list supplies the nodes of a file that has none, and otherwise their coordinates."""
    ends = {tidy(end) for link in draft.links for end in (link.a, link.b)}
    extra = Draft(draft.options, "nodes")
    own_names = {node.label or node.key for node in draft.nodes}
    extra.wanted_nodes = {name.casefold() for name in own_names or ends}
    try:
        detect.parse(data, extra)
    except InputError as error:
        raise InputError([*draft.problems, *(f"node list: {p}" for p in error.problems)]) from None
    listed = node_names.declared_nodes(extra)
    if not listed:
        extra.fail("", f"this file ({extra.format}) lists no nodes")
    draft.problems += [f"node list: {problem}" for problem in extra.problems]
    draft.warnings += [f"Node list: {warning}" for warning in extra.warnings]
    draft.axes = extra.axes
    draft.encoding_doubt = draft.encoding_doubt or extra.encoding_doubt
    entries = [_in_node_list(node) for node in listed.values()]
    if not draft.nodes:
        # Nodes keep the names that the links use, since a demand file will use those too.
        by_key = not ends.isdisjoint(node.key for node in entries)
        draft.nodes = [node._replace(label="") if by_key else node for node in entries]
        return
    own = node_names.declared_nodes(draft)
    directory = node_names.Directory(draft, {name: node.key for name, node in own.items()})
    for entry in entries:
        if name := directory.find(entry.label or entry.key, entry.place, "the entry"):
            own[name] = own[name]._replace(place=entry.place, x=entry.x, y=entry.y)
    directory.report()
    draft.nodes = [node._replace(label=name) for name, node in own.items()]


def _in_node_list(node: NodeEntry) -> NodeEntry:
    x, y = (v and v._replace(place=f"node list, {v.place}") for v in (node.x, node.y))
    return node._replace(place=f"node list, {node.place}", x=x, y=y)


def _in_file_order(problems: list[str]) -> list[str]:
    def position(problem: str) -> tuple[str, int]:
        place = re.match(r"([^:]*?)(?:line |row |cell [A-Z]+|\[)([0-9]{1,9})", problem)
        return (place[1], int(place[2])) if place else ("", 0)

    return sorted(dict.fromkeys(problems), key=position)


def _raise_problems(draft: Draft) -> None:
    if draft.problems:
        garbled = draft.encoding_doubt and any("unknown node" in p for p in draft.problems)
        raise InputError(
            _in_file_order(draft.problems) + ([draft.encoding_doubt] if garbled else [])
        )


def _reading(draft: Draft, network: Network, traffic: Traffic) -> Reading:
    conversion = to_demands(traffic, draft.options.direction, draft.options.capacity)
    return Reading(
        network,
        traffic,
        conversion.demands,
        conversion.direction,
        draft.format,
        printable(draft.name),
        notes=storable((*draft.notes, *conversion.notes)),
        warnings=storable((*draft.warnings, *conversion.warnings)),
    )
