"""The usual names of columns and attributes, and the units written into them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from optimizer.formats.shared import quantities
from optimizer.formats.shared.names import tidy, unaccented
from optimizer.formats.shared.quantities import length_unit, traffic_unit

Role = Literal[
    "source", "target", "other end", "id", "name", "town", "type", "unit",
    "longitude", "latitude", "position", "x", "y",
    "source longitude", "source latitude", "target longitude", "target latitude",
    "length", "traffic", "capacity", "requests", "count", "services", "",
]  # fmt: skip
Measure = Literal["length", "traffic"]

_WORDS: dict[Role, str] = {
    "source": "source src from origin orig start a 1 u s ingress "
    "von quelle de origine depart origen origem desde da van od",
    "target": "target tgt dst dest destination to sink b z 2 v t d egress "
    "nach ziel vers cible arrivee destino hasta hacia destinazione naar do",
    "longitude": "longitude lon long lng langengrad laengengrad longitud longitudine",
    "latitude": "latitude lat breitengrad breite latitud latitudine",
    "x": "x easting",
    "y": "y northing",
    "type": "type kind role typ tipo",
    "unit": "unit units einheit unite unidad",
    "length": "length len distance dist mileage lange laenge entfernung distanz longueur "
    "distancia lunghezza distanza comprimento lengte afstand dlugosc odleglosc",
    "traffic": "traffic demand demands volume value amount flow load "
    "verkehr bedarf trafic demande trafico demanda traffico",
    "capacity": "capacity bandwidth bw rate bitrate datarate speed throughput size weight "
    "kapazitat bandbreite debit capacite capacidad",
    "requests": "requests wavelengths lambdas lightpaths channels waves",
    "count": "count quantity qty circuits services connections anzahl cantidad",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_PAIRS: dict[frozenset[str], Role] = {
    frozenset(("source", "longitude")): "source longitude",
    frozenset(("source", "latitude")): "source latitude",
    frozenset(("target", "longitude")): "target longitude",
    frozenset(("target", "latitude")): "target latitude",
    frozenset(("longitude", "latitude")): "position",
    frozenset(("longitude", "x")): "longitude",
    frozenset(("latitude", "y")): "latitude",
    frozenset(("length", "unit")): "unit",
    frozenset(("traffic", "unit")): "unit",
    frozenset(("capacity", "unit")): "unit",
    frozenset(("traffic", "capacity")): "traffic",
    frozenset(("traffic", "count")): "count",
    frozenset(("requests", "count")): "requests",
}


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_IDS = word_set("id uid code clli")
_NAMES = word_set(
    "name label node site pop vertex station office facility roadm router ne device host "
    "knoten standort noeud nœud extremite nodo nom nombre"
)
_TOWNS = word_set("city town location loc place stadt ort ville ciudad citta")
_LINKS = word_set("link edge fibre fiber cable span section route segment path faser strecken")
_FILLERS = word_set(
    "end endpoint point side in of total physical optical offered required requested bit data "
    "number num no nb coord coordinate pos position deg degree degrees decimal dd gps wgs 84 en "
    "actual estimated measured approx otdr peak forecast"
)
NODE_WORDS = _IDS | _NAMES | _TOWNS | _FILLERS
"""They say no more of a column than that it holds nodes."""

_POSITIONS = word_set("coordinates coords gps wkt geometry geom")
_SINGULARS = word_set("request wavelength")
"""Alone, such a column holds a request's number or a wavelength in nm, not how many there are."""
_NOUNS = _IDS | _NAMES | _TOWNS | _LINKS | word_set("end coord pos km")
_GLUED = _NOUNS | word_set("a b z x y") | {word for word in _ROLES if len(word) > 1}

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_OTHER_LENGTHS = re.compile(
    r"(?:db|ps|nm|[€$£]) ?[/_]|per[ _]|max|reach|limit|spacing|slack|offset|radius|marker", re.I
)
_FACTOR = re.compile(
    r"(?:(?:x|×) ?\d+|(?<![\d.,])10[0,. ]*(?:\^\d)?|thousands?(?: of)?) ?([a-z/]+)\b", re.I
)
_SERVICE = re.compile(r"(?<![\w.])(\d[\d.]*) ?(?:g|ge|gbe|gb/s|gbps|gbit/s)\b", re.I)
_CLAUSE_END = re.compile(r"[,;] *| and ")
_YEAR = re.compile(r"(?:19|20)\d\d")
_WORD = re.compile(r"\b[kmgt]?(?:b|bits?)[/_ ]s\b|[^\W\d_]+|\d+")
_LONGEST_HEADER = 80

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


class Column(NamedTuple):
    """`unit` is also a coordinate's side, W or S, or the rate of the services that are counted."""

    role: Role
    unit: str | None = None


def classify(header: str, length_column: str = "") -> Column:
    """What a header means. A user's `length_column` is the only one that holds lengths."""
    column = _classify(header) if len(header) <= _LONGEST_HEADER else Column("")
    if not length_column:
        return column
    if tidy(header).casefold() == tidy(length_column).casefold():
        return Column("length", _stated_unit(header, "length"))
    return Column("") if column.role == "length" else column


def title_unit(title: str, kind: Measure) -> str | None:
    """The unit in a title such as "Distances in miles" or "Traffic (Gbit/s)"."""
    if kind == "length":
        title = "; ".join(filter(_may_give_length_unit, _CLAUSE_END.split(title)))
    phrases = [*_BRACKETS.findall(title), *re.findall(r"(?:\bin|:) +([\w/]+)", title), title]
    # Elsewhere in a title, "100 Gbps" is a line rate and "last mile" no unit.
    loose = [w for w in re.findall(r"(?<!\d )(?<![\w/])[a-z][a-z/]+", title.lower()) if w != "mi"]
    if kind == "traffic":
        phrases += [word for word in loose if len(word) > 3 and not word.startswith("request")]
    elif any(_ROLES.get(word.removesuffix("s")) == "length" for word in loose):
        phrases += [word for word in loose if word != "mile"]
    unit_of = length_unit if kind == "length" else traffic_unit
    return next((unit for phrase in phrases if (unit := unit_of(phrase.strip()))), None)


def _may_give_length_unit(clause: str) -> bool:
    """Not "Speeds (M)" or "Costs in M", where the letter stands for a million."""
    roles = {_ROLES.get(word) or _ROLES.get(word.removesuffix("s")) for word in words_of(clause)}
    if "length" in roles or not (letter := re.search(r"\bm\b", clause, re.I)):
        return True
    return letter[0] == "m" and roles.isdisjoint(("traffic", "capacity"))


@lru_cache(maxsize=1024)
def words_of(header: str) -> tuple[str, ...]:
    """A header's words in lower case, also where they are glued: fromNode, FROMNODE."""
    text = unaccented(header[:_LONGEST_HEADER]).replace("ł", "l")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    found = _WORD.findall(text.lower().replace("_", " "))
    return tuple(part for word in found for part in _unglued(word))


def measures(word: str) -> bool:
    """Whether a word names a quantity or its unit, and so no node."""
    role = _ROLES.get(word, "source")
    return role not in ("source", "target") or bool(length_unit(word) or _rate(word))


def _unglued(word: str) -> tuple[str, ...]:
    if word not in _ROLES and word not in NODE_WORDS:
        for parts in ((word[:cut], word[cut:]) for cut in range(1, len(word))):
            if _GLUED.issuperset(parts) and not _NOUNS.isdisjoint(parts):
                return parts
    return (word,)


def _rate(word: str) -> str | None:
    """A lone letter is a unit only in brackets: "Node B" is not in bit/s."""
    return traffic_unit(word.replace(" ", "/")) if len(word) > 2 else None


def _stated_unit(header: str, kind: Measure) -> str | None:
    """With a factor, as in "1000 km", the unit is kept as written, and so converts to no other."""
    unit_of = length_unit if kind == "length" else _rate
    if (factor := _FACTOR.search(header)) and unit_of(factor[1].lower()):
        return factor[0]
    worded = next(filter(None, map(unit_of, words_of(header))), None)
    if not worded and kind == "length" and "mileage" in words_of(header):
        return "mi"
    return worded or title_unit(header[-40:] if "(" in header else "", kind)


@lru_cache(maxsize=1024)
def _classify(header: str) -> Column:
    remarks = [remark.strip() for remark in _BRACKETS.findall(header)]
    words = set(words_of(_BRACKETS.sub(" ", header)))
    unit = None if _OTHER_LENGTHS.search(header) else _stated_unit(header, "length")
    if unit and _is_length(words, remarks, unit):
        return Column("length", unit)
    if words & _SINGULARS and words <= _SINGULARS | _FILLERS | _IDS:
        return Column("id" if "request" in words else "")
    if place := _coordinate(header, words):
        return place
    if not header.isalpha() and (bits := _signal(header)):
        return Column("services", f"{bits / quantities.BITS_PER['Gbit/s']:g} Gbit/s")
    if service := _SERVICE.search(header):
        rest = set(words_of(_SERVICE.sub(" ", header))) - _FILLERS
        if (counted := {_ROLES.get(word) for word in rest}) <= {"count", "requests"}:
            whole = "requests" in counted  # A 100G wave is one request, whatever the capacity.
            return Column("requests") if whole else Column("services", f"{service[1]} Gbit/s")
        return Column("traffic", service[0]) if counted == {"traffic"} else Column("")
    if rate := _stated_unit(header, "traffic"):
        words = {word for word in words if word in _ROLES or not _rate(word)}
    undated = {word for word in words if not _YEAR.fullmatch(word)}
    role = _role(undated) if undated - _FILLERS or not rate else "traffic"
    if role in ("traffic", "capacity", "requests"):
        counted_demands = role == "traffic" and words & {"number", "no", "nb"} and "of" in words
        return Column("count") if counted_demands else Column(role, rate)
    if role == "length" and remarks:
        return Column("")  # The remark may be a unit that we do not know.
    return Column(_role(words))


def _signal(header: str) -> float | None:
    """The rate of a header such as OTU4 or STM-64. "1 M" or "2B" could be anything."""
    return None if quantities.is_number(header) else quantities.bits_per_second(header)


def _is_length(words: set[str], remarks: list[str], unit: str) -> bool:
    """Whether a header with a unit of length is a link's length, and not a height or an x."""
    rest = {word for word in words if not length_unit(word)} - _FILLERS - _LINKS - {"weight"}
    roles = {_ROLES.get(word, "") for word in rest}
    in_km = unit in ("km", "mi") and roles <= {"", "longitude"} and (remarks or len(rest) == 1)
    return bool(in_km) or "length" in roles or not rest


def _coordinate(header: str, words: set[str]) -> Column | None:
    """Headers such as "Y (lat)", "Longitude W" and "Coordinates"."""
    every = set(words_of(header))
    sides = every & word_set("n e w north east west south") | (every - words) & {"s"}
    role = _role(every - sides - _POSITIONS)
    if role not in ("longitude", "latitude", "position"):
        role = _role(words - sides)
    if role in ("longitude", "latitude", "position"):
        side = "".join(word[0].upper() for word in sides)
        return Column(role, side if side in ("W", "S") else None)
    return Column("position") if words & _POSITIONS and words <= _POSITIONS | _FILLERS else None


def _role(words: set[str]) -> Role:
    if "end" in words and len(words) <= 2 and words <= _NAMES | _TOWNS | {"end", "point"}:
        return "target"
    rest = words - NODE_WORDS - _LINKS
    roles = {_ROLES.get(word, "") for word in rest}
    if words & _IDS and roles <= {"traffic"}:
        return "id"
    if not rest:
        return "name" if words & (_NAMES | _LINKS) else "town" if words & _TOWNS else ""
    if len(roles) == 1:
        return "name" if roles == {"traffic"} and words & _NAMES else roles.pop()
    return _PAIRS.get(frozenset(roles), "")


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
    if best := min(_pairs(texts, columns, only_known=strict or placed), default=None):
        source, target = best[-2:]
    elif "source" in roles and "target" in roles:
        plainest = sorted(range(len(texts)), key=lambda index: len(words_of(texts[index])))
        source, target = (next(i for i in plainest if roles[i] == r) for r in ("source", "target"))
    else:
        return columns
    return with_ends(columns, source, target, others="other end")


def with_ends(columns: list[Column], source: int, target: int, others: Role = "") -> list[Column]:
    """With these two as the only ends. Any that were called so take the role `others`."""
    columns = [Column(others) if c.role in ("source", "target") else c for c in columns]
    columns[source], columns[target] = Column("source"), Column("target")
    return columns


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
