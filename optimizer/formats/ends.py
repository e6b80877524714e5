"""Finds the two columns of a header that hold the ends of links or demands."""

from collections.abc import Iterator, Sequence

from optimizer.formats.columns import NODE_WORDS, Column, classify, measures, word_set, words_of

_OPPOSITES = [
    (word_set(sources), word_set(targets))
    for sources, targets in (
        (
            "source src origin orig originating ingress quelle origine origen origem",
            "target tgt dst dest destination sink terminating term egress ziel cible destino "
            "destinazione",
        ),
        ("from von de desde da van od", "to nach vers hasta hacia naar do a"),
        ("a", "b z"),
        ("start begin depart anfangs", "end stop ziel arrivee"),
        ("near local upstream", "far remote downstream"),
        ("1 u s i first", "2 v t d j second"),
    )
]
"""The surest first. The last also numbers other things, as in Address 1 and Address 2."""
_NO_NODES = word_set(
    "port slot card shelf interface ip date time year country state region address zip power loss"
)


def classify_header(
    texts: Sequence[str], length_column: str = "", strict: bool = False
) -> list[Column]:
    """Each column's meaning, with at most one source and one target among them.

    The ends are two headers that differ only in a pair of opposites, as Router A and Router Z do.
    So "Data source" or "S.No" beside "From" and "To" is not taken for one. If `strict`, their
    other words must be known ones, since "Hut A, Hut B" could as well be a link.
    """
    columns = [classify(text, length_column) for text in texts]
    roles = [column.role for column in columns]
    placed = {"longitude", "latitude"} <= set(roles)
    best = min(_pairs(texts, columns, only_known=strict or placed), default=None)
    if best:
        ends = best[-2:]
    elif "source" in roles and "target" in roles:
        ends = _plainest(texts, roles, "source"), _plainest(texts, roles, "target")
    else:
        return columns
    columns = [Column("other end") if c.role in ("source", "target") else c for c in columns]
    columns[ends[0]], columns[ends[1]] = Column("source"), Column("target")
    return columns


def _plainest(texts: Sequence[str], roles: Sequence[str], role: str) -> int:
    columns = [index for index, found in enumerate(roles) if found == role]
    return min(columns, key=lambda index: len(words_of(texts[index])))


def _pairs(
    texts: Sequence[str], columns: Sequence[Column], only_known: bool
) -> Iterator[tuple[bool, int, int, int]]:
    """Each candidate as its rank, lowest best, followed by its two columns."""
    headers = {i: set(words_of(text)) for i, text in enumerate(texts) if not columns[i].unit}
    for rank, (source_words, target_words) in enumerate(_OPPOSITES):
        sources: dict[frozenset[str], int] = {}
        for index, words in headers.items():
            if len(words & source_words) == 1:
                sources.setdefault(frozenset(words - source_words), index)
        for index, words in headers.items() if sources else ():
            rest = frozenset(words - target_words)
            if len(words & target_words) != 1 or sources.get(rest, index) == index:
                continue
            unknown = rest - NODE_WORDS
            doubtful = only_known or rank == len(_OPPOSITES) - 1
            if not (unknown and (doubtful or rest & _NO_NODES or any(map(measures, unknown)))):
                yield bool(unknown), rank, sources[rest], index
