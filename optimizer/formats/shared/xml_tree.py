"""XML as a tree that knows its line numbers, built without entities and within the limits."""

import re
from collections.abc import Collection
from typing import NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from optimizer.errors import InputError
from optimizer.formats.shared import limits
from optimizer.formats.shared.text import line_at
from optimizer.formats.shared.wording import quote

_CHUNK = limits.MB
_LONGEST_TAG = 8 * limits.MB
_MOST_NAMES = 10_000
_PLACE = " place"  # No attribute of a file can have this name.
_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}>", re.I)
_CUT_OFF = {
    expat.errors.codes[error]
    for error in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class Tree(NamedTuple):
    root: Element
    comments: list[tuple[str, str]]
    """Each with its place."""
    skipped: set[str]
    """The bulky elements that had content."""


def place(element: Element) -> str:
    return element.attrib[_PLACE]


def child_text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def parse(text: str, bulk: Collection[str]) -> Tree:
    """Tags lose their prefix, and what is inside the elements named in `bulk` is left out.

    Tags and attribute names become lower case, except in GraphML, which networkx decodes.
    """
    builder = _Builder(bulk)
    try:
        builder.feed(text)
    except expat.ExpatError as error:
        fault = f"line {error.lineno}: the XML is broken ({expat.ErrorString(error.code)})"
        if error.code in _CUT_OFF:
            raise InputError(f"{fault}; is the file cut off?") from None
        near = line_at(text, error.lineno)[max(0, error.offset - 30) :]
        raise InputError(f"{fault} at {quote(near.strip())}") from None
    return Tree(builder.tree.close(), builder.comments, builder.skipped)


class _Builder:
    def __init__(self, bulk: Collection[str]) -> None:
        self.bulk = bulk
        self.tree = TreeBuilder()
        self.open: list[str] = []
        self.comments: list[tuple[str, str]] = []
        self.skipped: set[str] = set()
        self.skipped_depth = self.kept = 0
        self.keep_case = False
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.CommentHandler = self._comment
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.SkippedEntityHandler = self._refuse_entities
        self._keep()

    def feed(self, text: str) -> None:
        fed = 0
        for start in range(0, len(text), _CHUNK):
            chunk = text[start : start + _CHUNK]
            if not start:  # The text is decoded already, and people put comments above this.
                chunk = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), chunk, 1)
            data = chunk.encode(errors="replace")
            self.parser.Parse(data, False)
            fed += len(data)
            limits.check_size(fed - self.parser.CurrentByteIndex, _LONGEST_TAG, "an XML tag")
            limits.check_count(len(self.parser.intern), _MOST_NAMES, "kinds of XML element")
        self.parser.Parse(b"", True)

    def _here(self) -> str:
        return f"line {self.parser.CurrentLineNumber}"

    def _doctype(self, _name: str, _system: object, _public: object, has_subset: int) -> None:
        if has_subset:
            self._refuse_entities()

    def _refuse_entities(self, *_: object) -> NoReturn:
        raise InputError(f"{self._here()}: XML entities are not read; remove the DOCTYPE")

    def _count(self, number: int) -> None:
        self.kept += number
        limits.check_count(self.kept, limits.MAX_ELEMENTS, "XML elements and attributes")

    def _comment(self, text: str) -> None:
        self._count(1)
        self.comments.append((self._here(), text))

    def _keep(self) -> None:
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.tree.data

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._count(1 + len(attributes))
        limits.check_count(len(self.open), limits.MAX_DEPTH, "levels of XML")
        tag = name.rpartition(":")[2]
        if not self.open:
            self.keep_case = tag == "graphml"
        if not self.keep_case:
            tag, attributes = tag.lower(), {key.lower(): v for key, v in attributes.items()}
        attributes[_PLACE] = self._here()
        self.tree.start(tag, attributes)
        self.open.append(tag)
        if tag in self.bulk:
            self.parser.StartElementHandler = self._skip_start
            self.parser.EndElementHandler = self._skip_end
            self.parser.CharacterDataHandler = None

    def _end(self, _name: str) -> None:
        self.tree.end(self.open.pop())

    def _skip_start(self, _name: str, _attributes: object) -> None:
        self.skipped_depth += 1
        if self.skipped_depth == 1:
            self.skipped.add(self.open[-1])
        elif self.skipped_depth > limits.MAX_DEPTH:
            limits.check_count(self.skipped_depth, limits.MAX_DEPTH, "levels of XML")

    def _skip_end(self, name: str) -> None:
        if self.skipped_depth:
            self.skipped_depth -= 1
        else:
            self._keep()
            self._end(name)
