"""Node names: tidying them, and finding the node that a link or demand means."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from optimizer.formats import limits
from optimizer.formats.draft import Draft, NodeEntry
from optimizer.formats.wording import count, quote, some, suggestion

FORMULA_ERROR = re.compile(
    r"#(?:N/[AD]|NV|[¡¿]?(?:NAME|NOM|NOME|NOMBRE)\?|¡?(?:REF|RIF|BEZUG|VALUE|VALEUR|VALORE?|WERT"
    r"|NULL?|NUM|ZAHL|NOMBRE|DIV/0|SPILL|CALC|FIELD|ERROR|UNCALCULATED)!)|Err:\d{3}"
)
MEND_FORMULA = "is a spreadsheet's error; mend the formula, let it calculate, and save again"

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_UNUSABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_READ = 50 * limits.MAX_NAME_LENGTH
_COMPARISONS = 100_000
"""Suggestions compare a typo with every name; this bounds that work for one file."""


def tidy(text: str) -> str:
    """One spelling for what looks the same: accents composed, spaces single and plain."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text[:_READ])).split())


def printable(text: str) -> str:
    """A title or unit from a file, fit to be stored and shown."""
    return _UNUSABLE.sub("", tidy(text))[: limits.MAX_NAME_LENGTH]


def storable(messages: Iterable[str]) -> tuple[str, ...]:
    """Each message once, without characters that a database or terminal refuses."""
    return tuple(dict.fromkeys(_UNUSABLE.sub("\ufffd", message) for message in messages))


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def checked(draft: Draft, place: str, what: str, text: str) -> str:
    """The tidied name, which must be fit to be stored and shown."""
    name = tidy(text)
    if len(name) > limits.MAX_NAME_LENGTH:
        draft.fail(place, f"{what} {quote(name)} is over {limits.MAX_NAME_LENGTH} characters long")
    elif _UNUSABLE.search(name):
        draft.fail(place, f"{what} {quote(name)} holds a control character")
    elif FORMULA_ERROR.fullmatch(name):
        draft.fail(place, f"{what} {quote(name)} {MEND_FORMULA}")
    return name


def distinct(wanted: Sequence[str], pattern: str = "{} ({})") -> list[str]:
    """The same names, with each repeat numbered: London, London (2)."""
    taken = set(wanted)
    seen: Counter[str] = Counter()
    names = []
    for name in wanted:
        seen[name] += 1
        if seen[name] > 1:
            while pattern.format(name, seen[name]) in taken:
                seen[name] += 1
            name = pattern.format(name, seen[name])
            taken.add(name)
        names.append(name)
    return names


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
    if repeats:
        draft.warnings.append(f"Ignored {count(len(repeats), 'repeated node')}: {some(repeats)}.")
    nodes = list(by_key.values())
    labels = [checked(draft, n.place, "the node name", n.label) or n.key for n in nodes]
    # All who share a label get their key added, so the bare label cannot find the wrong one.
    sharing = Counter(labels)
    pairs = zip(labels, nodes, strict=True)
    names = distinct([f"{label} ({n.key})" if sharing[label] > 1 else label for label, n in pairs])
    if renamed := [name for name, label in zip(names, labels, strict=True) if name != label]:
        draft.warnings.append(f"Different nodes share a name, so ids are added: {some(renamed)}.")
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
    if alike := _lookalikes(node.key for node in nodes.values()):
        draft.warnings.append(f"These are read as different nodes; is one a typo? {some(alike)}.")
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
            self.draft.fail(place, f"{owner} lacks a node at one end")
            return None
        if text.casefold() in self.draft.amplifier_sites:
            self.draft.fail(
                place,
                f"{owner} ends at {quote(text)}, an amplifier site, which adds and drops no "
                f"traffic; give that site the type ROADM, or move the end",
            )
            return None
        if text not in self.hints and len(self.hints) * len(self.names) < _COMPARISONS:
            self.hints[text] = suggestion(text, self.names)
        hint = self.hints.get(text, "")
        self.draft.fail(place, f"{owner} names the unknown node {quote(text)}{hint}")
        return None

    def report(self) -> None:
        if pairs := [f"{quote(text)} as {quote(name)}" for text, name in self.recased.items()]:
            self.draft.warnings.append(f"Names differ only in letter case; read {some(pairs)}.")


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
