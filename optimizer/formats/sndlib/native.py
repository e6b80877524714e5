"""SNDlib's native format: sections such as `NODES ( … )`, with one entry a line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from optimizer.formats import sndlib
from optimizer.formats.shared import limits
from optimizer.formats.shared.draft import DemandEntry, Draft, LinkEntry, NodeEntry, Value
from optimizer.formats.shared.quantities import is_number
from optimizer.formats.shared.text import numbered_lines
from optimizer.formats.shared.wording import quote, suggestion

LABEL = "SNDlib native"

_SECTIONS = ("META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS")
_SIGNS = re.compile(
    r"^[ \t]*(?:\?SNDlib|(?:META|NODES|LINKS|DEMANDS|LINK-CONFIGURATIONS)\s*\((?![^\n]*[,;])"
    r"|(?:LINK|DEMAND|ROUTING)_MODEL\s*=)",
    re.I | re.M,
)
_KINDS = {
    "model": re.compile(r"\?SNDlib.*type:\s*model|\w+_MODEL\s*=", re.I),
    "solution": re.compile(r"\?SNDlib.*type:\s*solution|LINK-CONFIGURATIONS|ROUTINGS\b", re.I),
}
_COMMENT = re.compile(r"(?<![^\s)])(?:#|//)")
_TOKEN = re.compile(r'"[^"]*"|[()]|[^\s()]+')
_OPENING = re.compile(r"([A-Za-z][-\w]*)\s*(?:\((.*))?")
_MODULES = re.compile(r"[0-9.\s]*\)?")
_LONGEST_WRAPPED = 5_000
_SHAPES = {
    "NODES": "a node, such as: Berlin ( 13.4 52.5 )",
    "LINKS": "a link, such as: L1 ( Berlin Bonn ) 0 0 0 0 ( )",
    "DEMANDS": "a demand, such as: D1 ( Berlin Bonn ) 1 40 UNLIMITED",
}


def recognises(head: str) -> bool:
    return bool(_SIGNS.search(head))


def parse(text: str, draft: Draft) -> None:
    draft.format, draft.axes = LABEL, "degrees"
    parser = _Parser(draft)
    for section, place, line in parser.entries(text):
        parser.read_entry(section, place, line)
    parser.finish()


@dataclass
class _Parser:
    draft: Draft
    comments: list[tuple[str, str]] = field(default_factory=list)
    unit: str = ""
    sections: dict[str, None] = field(default_factory=dict)
    stray_text: list[str] = field(default_factory=list)
    node_extras: list[str] = field(default_factory=list)
    hop_limits: int = 0
    paths: bool = False
    headed: bool = False

    def entries(self, text: str) -> Iterator[tuple[str, str, str]]:
        """Each line inside a section, with the section's name and its own place."""
        section, opened, depth = "", "", 0
        for place, line in self._statements(text):
            if depth and line.endswith("(") and line[:-1].strip().upper() in _SECTIONS:
                self.draft.fail(opened, f'the {section} section has no closing ")"')
                depth = 0
            if not depth:
                if not (opening := self._opening(place, line)):
                    continue
                (section, line), opened, depth = opening, place, 1
            if section == "META" and "=" in line:
                yield section, place, line  # Free text, whose brackets need not match.
                continue
            depth += line.count("(") - line.count(")")
            if depth <= 0 and line.endswith(")"):
                line, depth = line[:-1].rstrip(), 0
            elif section in _SHAPES or depth <= 0:
                depth = 1  # An entry is one line, so a slip in its brackets ends with it.
            if line:
                yield section, place, line
        if depth:
            self.draft.fail(
                opened, f'the {section} section has no closing ")"; is the file cut off?'
            )

    def _statements(self, text: str) -> Iterator[tuple[str, str]]:
        """Lines without comments, joined where one continues another."""
        held: tuple[str, str] | None = None
        for number, line in numbered_lines(text):
            place = f"line {number}"
            if ("#" in line or "//" in line) and (comment := _COMMENT.search(line)):
                self._keep_comment(place, line[comment.end() :].strip())
                line = line[: comment.start()]
            if not (line := line.rstrip()):
                continue
            if held and _continues(held[1], line):
                place, line = held[0], f"{held[1]} {line}"
            elif held:
                yield held
            held = place, line
        if held:
            yield held

    def _keep_comment(self, place: str, comment: str) -> None:
        if comment.startswith(sndlib.EXTRA):
            self.comments.append((place, comment))
            limits.check_count(len(self.comments), limits.MAX_NODES + limits.MAX_LINKS, "comments")
        elif not self.sections and comment.lower().startswith("network "):
            self.draft.name = self.draft.name or comment[8:].split(",")[0]

    def _opening(self, place: str, line: str) -> tuple[str, str] | None:
        """The section that this line opens, and the rest of the line."""
        for kind, sign in _KINDS.items():
            if sign.match(line[:200]):
                sndlib.refuse(kind)
        if (match := _OPENING.fullmatch(line)) and match[2] is not None:
            name, rest = match[1].upper(), match[2].strip()
            if name in _SECTIONS or rest in ("", ")"):
                if name not in _SECTIONS and (hint := suggestion(name, _SHAPES, cutoff=0.8)):
                    self.draft.fail(place, f"the section {quote(match[1])} is unknown{hint}")
                self.sections[name] = None
                limits.check_count(len(self.sections), limits.MAX_DEPTH, "sections")
                return name, rest
        if self.sections or len(self.stray_text) >= limits.MAX_DEPTH:
            self.draft.fail(place, f"{quote(line)} stands outside any section")
        elif line.startswith("?"):
            self.headed = True
        else:
            self.stray_text.append(f"{quote(line)} ({place})")
        return None

    def read_entry(self, section: str, place: str, line: str) -> None:
        if section == "ADMISSIBLE_PATHS":
            self.paths = True
        elif section == "META":
            key, _, value = line.partition("=")
            if key.strip().lower() == "unit":
                self.unit = value.strip()
        elif section in _SHAPES:
            read = {"NODES": self._node, "LINKS": self._link, "DEMANDS": self._demand}[section]
            parts = _split(line)
            if not (parts and read(place, *parts)):
                self.draft.fail(place, f"{quote(line)} is not {_SHAPES[section]}")
                if section == "NODES":  # Its links are not at fault, so let them find it.
                    self._node(place, line.replace("(", " ").split(" ")[0] or "?", [], [])

    def _node(self, place: str, name: str, inside: list[str], after: list[str]) -> bool:
        after = _without_empty_lists(after)
        if len(inside) == 1 or "(" in after:
            return False
        if inside[2:] or after:
            self.node_extras.append(f"{quote(' '.join(inside[2:] + after))} ({place})")
        x, y = (Value(inside[0], place), Value(inside[1], place)) if inside else (None, None)
        self.draft.add_node(NodeEntry(place, name, x, y))
        return True

    def _link(self, place: str, name: str, ends: list[str], after: list[str]) -> bool:
        if len(ends) != 2 or _without_empty_lists(after).count("(") > 1:
            return False
        spans: tuple[Value, ...] = ()
        # SNDlib's links have four figures or none, so a lone one can only be a length.
        if len(after) == 1 or (len(after) == 2 and after[1].isalpha()):
            spans = (Value(" ".join(after), place),)
        elif not all(token in "()" or is_number(token) for token in after):
            return False
        self.draft.add_link(LinkEntry(place, name, ends[0], ends[1], spans))
        return True

    def _demand(self, place: str, name: str, ends: list[str], after: list[str]) -> bool:
        after = _without_empty_lists(after)
        if len(ends) != 2 or not 1 <= len(after) <= 3:
            return False
        if len(after) == 3 and after[2].upper() != "UNLIMITED":
            if not is_number(after[2]):
                return False
            self.hop_limits += 1
        unit, value = after[:2] if after[1:] else ("1", after[0])
        factor = None if unit == "1" else Value(unit, place)
        source, target = ends
        self.draft.add_demand(DemandEntry(place, name, source, target, Value(value, place), factor))
        return True

    def finish(self) -> None:
        draft = self.draft
        draft.warn_of(self.stray_text, "Ignored text above the first section: {some}.")
        unknown = [quote(name) for name in self.sections if name not in _SECTIONS]
        draft.warn_of(unknown, "Ignored unknown sections: {some}.")
        if self.headed and draft.purpose == "network" and "DEMANDS" not in self.sections:
            draft.warnings.append("The file has no DEMANDS section. If it had one, it is cut off.")
        draft.warn_of(self.node_extras, "Ignored text after a node's coordinates: {some}.")
        if any(link.spans for link in draft.links):
            draft.warnings.append("The lone number after a link is read as its length.")
        sndlib.report_ignored(draft, self.hop_limits, self.paths)
        sndlib.set_unit(draft, self.unit)
        sndlib.apply_extras(draft, self.comments)


def _continues(above: str, line: str) -> bool:
    """A bracket below a lone word, or more of a link's list of modules."""
    if line[0] not in "()0123456789" or len(above) > _LONGEST_WRAPPED:
        return False
    if line[0] == "(":
        return "(" not in above and ")" not in above
    return (above.count("("), above.count(")")) == (2, 1) and bool(_MODULES.fullmatch(line))


def _without_empty_lists(tokens: list[str]) -> list[str]:
    end = len(tokens)
    while end >= 2 and tokens[end - 2 : end] == ["(", ")"]:
        end -= 2
    return tokens[:end]


def _split(line: str) -> tuple[str, list[str], list[str]] | None:
    """An entry's name, the words in its first brackets, and the words after them."""
    tokens = _TOKEN.findall(line)
    if tokens.count("(") != tokens.count(")"):
        return None
    if "(" not in tokens:
        return (tokens[0].strip('"'), [], []) if len(tokens) == 1 else None
    start, end = tokens.index("("), tokens.index(")")
    inside = tokens[start + 1 : end]
    if end < start or "(" in inside:
        return None
    # The format's own description separates the two coordinates with a comma.
    if len(inside) == 1 and inside[0].count(",") == 1 and not is_number(inside[0]):
        inside = inside[0].split(",")
    inside = [token.removesuffix(",").strip('"') for token in inside if token != ","]
    return " ".join(tokens[:start]).strip('"'), inside, tokens[end + 1 :]
