"""From a draft's entries to named nodes, and finding the node that a link or demand means."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from operator import itemgetter

from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import Draft, NodeEntry
from optimizer.formats.shared.names import checked, distinct, in_numeric_order, tidy, unaccented
from optimizer.formats.shared.wording import count, quote, some, suggestion

_COMPARISONS = 100_000
"""Suggestions compare a typo with every name; this bounds that work for one file."""
_PLACEHOLDER = re.compile(r"node[ _-]?([0-9]{1,9})", re.I)

_PORT = re.compile(r"(.+?)(?:[/:#|]|[-_. ](?=port|eth))[^\s:]*\d", re.I)


def declared_nodes(draft: Draft) -> dict[str, NodeEntry]:
    """The nodes that the file lists, by their distinct names."""
    by_key: dict[str, NodeEntry] = {}
    repeats = []
    for node in draft.nodes:
        key = checked(draft, node.place, "the node name", node.key)
        if not key:
            draft.fail(node.place, "the node has no name")
        elif key not in by_key:
            by_key[key] = node._replace(key=key)
        elif _content(node) == _content(by_key[key]):
            repeats.append(f"{key} ({node.place})")
        else:
            draft.fail(node.place, f"node {quote(key)} is already listed, at {by_key[key].place}")
    draft.warn_of(repeats, "Ignored {count}: {some}.", "repeated node")
    nodes = list(by_key.values())
    labels = [checked(draft, n.place, "the node name", n.label) or n.key for n in nodes]
    # All who share a label get their key added, so the bare label cannot find the wrong one.
    sharing = Counter(labels)
    pairs = zip(labels, nodes, strict=True)
    names = distinct([f"{label} ({n.key})" if sharing[label] > 1 else label for label, n in pairs])
    renamed = [name for name, label in zip(names, labels, strict=True) if name != label]
    draft.warn_of(renamed, "Different nodes share a name, so ids are added: {some}.")
    return dict(zip(names, nodes, strict=True))


def nodes_of_links(draft: Draft) -> dict[str, NodeEntry]:
    """The nodes of a file that lists none: each name at the end of a link."""
    nodes: dict[str, NodeEntry] = {}
    for link in draft.links:
        for end in (link.a, link.b):
            if (name := tidy(end)) and name.casefold() not in nodes:
                checked(draft, link.place, "the node name", name)
                nodes[name.casefold()] = NodeEntry(link.place, name)
    limits.check_count(len(nodes), limits.MAX_NODES, "nodes")
    alike = _lookalikes(node.key for node in nodes.values())
    draft.warn_of(alike, "These are read as different nodes; is one a typo? {some}.")
    return {node.key: node for node in nodes.values()}


class Directory:
    """Finds nodes by key, else by name. Only letter case is forgiven, and that with a warning."""

    def __init__(self, draft: Draft, keys: Mapping[str, str]) -> None:
        """`keys` gives each name the key that the file refers to it by."""
        self.draft = draft
        self.names = {name: name for name in keys} | {key: name for name, key in keys.items()}
        self.folded: dict[str, set[str]] = defaultdict(set)
        for key, name in self.names.items():
            self.folded[key.casefold()].add(name)
        self.recased: dict[str, str] = {}
        self.hints: dict[str, str] = {}

    def find(self, text: str, place: str, owner: str) -> str | None:
        """The name of the node that `owner`, a link or demand, calls `text`."""
        if name := self.names.get(text) or self.names.get(text := tidy(text)):
            return name
        if len(matches := self.folded.get(text.casefold(), set())) == 1:
            return self.recased.setdefault(text, next(iter(matches)))
        if not text:
            fault = "lacks a node at one end"
        elif text.casefold() in self.draft.amplifier_sites:
            fault = (
                f"ends at {quote(text)}, an amplifier site, which adds and drops no traffic; "
                f"give that site the type ROADM, or move the end"
            )
        else:
            if text not in self.hints and len(self.hints) * len(self.names) < _COMPARISONS:
                self.hints[text] = suggestion(text, self.names)
            fault = f"names the unknown node {quote(text)}{self.hints.get(text, '')}"
        self.draft.fail(place, f"{owner} {fault}")
        return None

    def report(self) -> None:
        pairs = [f"{quote(text)} as {quote(name)}" for text, name in self.recased.items()]
        self.draft.warn_of(pairs, "Names differ only in letter case; read {some}.")


def _content(node: NodeEntry) -> tuple[object, ...]:
    return node.label, node.x and node.x.raw, node.y and node.y.raw


def _lookalikes(names: Iterable[str]) -> list[str]:
    """Pairs that differ in accents, punctuation, leading zeros, or one letter of a long word."""
    seen: dict[str, str] = {}
    pairs = {}
    for name in names:
        core = re.sub(r"[\W_]+|(?<!\d)0+(?=\d)", "", unaccented(name).casefold()) or name
        forms = [core]
        if 6 <= len(core) <= 30:
            # The last letter is spared, since it often tells siblings apart: Site A, Site B.
            forms += [core[:i] + core[i + 1 :] for i, c in enumerate(core[:-1]) if c.isalpha()]
        for form in forms:
            if (other := seen.setdefault(form, name)) != name:
                pairs[name] = f"{quote(other)} and {quote(name)}"
    return list(pairs.values())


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
    matched = {name: ordered[n - first] for name, n in sorted(numbers.items(), key=itemgetter(1))}
    pairs = [f"{quote(name)} as {quote(node)}" for name, node in matched.items()]
    draft.warn_of(pairs, "The file only numbers its nodes, so they go by position: {some}.")
    return matched


def refuse_port_ends(draft: Draft) -> None:
    if _are_ports(draft):
        first, lists = draft.links[0], some([quote(name) for name in draft.ignored_lists])
        unread = f", and {lists} is no known list of nodes" if lists else ""
        draft.fail(
            first.place,
            f"ends such as {quote(first.a)} seem to be ports{unread}; "
            f'name the node at each end of a link, or list the ends as "nodes" if they are',
        )


def _are_ports(draft: Draft) -> bool:
    pairs = {frozenset((link.a, link.b)) for link in draft.links if link.a and link.b}
    degrees = Counter(end for pair in pairs for end in pair)
    devices = [port[1] for end in degrees if (port := _PORT.fullmatch(end[:200]))]
    like_ports = bool(devices) and len(devices) == len(degrees)
    if like_ports:
        listed = _texts(draft.ignored_lists)
        if not listed.isdisjoint(devices) and not listed.issuperset(degrees):
            return True
    # A port ends just one link, so a network of ports falls apart into single links.
    single = sum(all(degrees[end] == 1 for end in pair) for pair in pairs)
    shared = like_ports and len(set(devices)) < len(devices)
    return 2 * single > len(pairs) > 1 and (shared or bool(draft.ignored_lists))


def _texts(document: object) -> set[str]:
    """Every key and plain value, at any depth."""
    texts, waiting = set(), [document]
    while waiting:
        if isinstance(value := waiting.pop(), dict):
            waiting += [*value, *value.values()]
        elif isinstance(value, list):
            waiting += value
        else:
            texts.add(str(value))
    return texts
