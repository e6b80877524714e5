"""The usual names of columns and attributes, and the units written into them."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from optimizer.formats.names import tidy, unaccented
from optimizer.formats.quantities import length_unit, traffic_unit

Role = Literal[
    "source", "target", "id", "name", "town", "type", "unit",
    "longitude", "latitude", "x", "y",
    "source longitude", "source latitude", "target longitude", "target latitude",
    "length", "traffic", "capacity", "requests", "count", "",
]  # fmt: skip

_WORDS: dict[Role, str] = {
    "source": "source src from origin orig start a 1 u s ingress "
    "von quelle de origine depart origen desde da van od",
    "target": "target tgt dst dest destination to sink b z 2 v t d egress "
    "nach ziel vers cible arrivee destino hasta hacia destinazione naar do",
    "longitude": "longitude lon long lng langengrad laengengrad longitud longitudine",
    "latitude": "latitude lat breitengrad breite latitud latitudine",
    "x": "x easting",
    "y": "y northing",
    "type": "type kind role typ tipo",
    "unit": "unit units einheit unite unidad",
    "length": "length len distance dist lange laenge entfernung distanz longueur distancia "
    "lunghezza distanza comprimento lengte afstand dlugosc odleglosc",
    "traffic": "traffic demand demands volume value amount flow load "
    "verkehr bedarf trafic demande trafico demanda traffico",
    "capacity": "capacity bandwidth bw rate bitrate datarate speed throughput size weight "
    "kapazitat bandbreite debit capacite capacidad",
    "requests": "requests wavelengths lambdas lightpaths channels waves",
    "count": "count quantity qty anzahl cantidad",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_IDS = _set("id uid code clli")
_NAMES = _set("name label node site pop vertex station knoten standort noeud nœud nodo nom nombre")
_TOWNS = _set("city town location place stadt ort ville ciudad citta")
_LINKS = _set("link edge fibre fiber cable span section route segment path")
_FILLERS = _set(
    "end endpoint point side in of total physical optical offered required requested bit data "
    "number num no nb coord coordinate pos position deg degree degrees decimal gps wgs 84 en"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PER_LENGTH = re.compile(r"(?:db|ps|nm|[€$£]) ?[/_]|per[ _]|max|reach|limit", re.I)
_WORD = re.compile(r"\b[kmgt]?(?:b|bits?)[/_ ]s\b|[^\W\d_]+|\d+")


class Column(NamedTuple):
    role: Role
    unit: str | None = None


def classify(header: str, length_column: str = "") -> Column:
    """What a header means. A user's `length_column` is the only one that holds lengths."""
    column = _classify(header) if len(header) <= 80 else Column("")
    if not length_column:
        return column
    if tidy(header).casefold() == tidy(length_column).casefold():
        return Column("length", _stated_unit(header, "length"))
    return Column("") if column.role == "length" else column


def title_unit(title: str, kind: Literal["length", "traffic"]) -> str | None:
    """The unit in a title such as "Distances in miles" or "Traffic (Gbit/s)"."""
    phrases = [*_BRACKETS.findall(title), *re.findall(r"(?:\bin|:) +([\w/]+)", title), title]
    unit_of = length_unit if kind == "length" else traffic_unit
    return next((unit for phrase in phrases if (unit := unit_of(phrase.strip()))), None)


def _words(text: str) -> list[str]:
    spaced = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])", " ", unaccented(text).replace("ł", "l")
    )
    spaced = re.sub(r"^(node|site)(?=[abz]$)|^([xy])(?=coord|pos)", r"\1\2 ", spaced.lower())
    return _WORD.findall(spaced.replace("_", " "))


def _stated_unit(header: str, kind: Literal["length", "traffic"]) -> str | None:
    words = [word.replace(" ", "/") for word in _words(header)]
    if kind == "length":
        units = map(length_unit, words)
    else:  # A lone letter is a unit only in brackets: "Node B" is not in bit/s.
        units = map(traffic_unit, (word for word in words if len(word) > 2))
    return next(filter(None, units), None) or title_unit(
        header[-40:] if "(" in header else "", kind
    )


@lru_cache(maxsize=1024)
def _classify(header: str) -> Column:
    remarks = [remark.strip() for remark in _BRACKETS.findall(header)]
    words = set(_words(_BRACKETS.sub(" ", header)))
    unit = None if _PER_LENGTH.search(header) else _stated_unit(header, "length")
    if unit and _is_length(words, remarks, unit):
        return Column("length", unit)
    if rate := _stated_unit(header, "traffic"):
        words = {w for w in words if w in _ROLES or len(w) < 3 or not _stated_unit(w, "traffic")}
    role = _role(words) if words or not rate else "traffic"
    if role == "length" and remarks:
        return Column("")  # The remark may be a unit that we do not know.
    return Column(role, rate if role in ("traffic", "capacity", "requests") else None)


def _is_length(words: set[str], remarks: list[str], unit: str) -> bool:
    """Whether a header with a unit of length is a link's length, and not a height or an x."""
    rest = {word for word in words if not length_unit(word)} - _FILLERS - _LINKS
    roles = {_ROLES.get(word, "") for word in rest}
    in_km = unit in ("km", "mi") and roles <= {"", "longitude"} and (remarks or len(rest) == 1)
    return bool(in_km) or "length" in roles or not rest


def _role(words: set[str]) -> Role:
    if words in ({"end"}, *({"end", word} for word in _NAMES | _TOWNS | {"point"})):
        return "target"
    rest = words - _FILLERS - _IDS - _NAMES - _TOWNS - _LINKS
    roles = {_ROLES.get(word, "") for word in rest}
    if words & _IDS and roles <= {"traffic"}:
        return "id"
    if not rest:
        return "name" if words & (_NAMES | _LINKS) else "town" if words & _TOWNS else ""
    if len(roles) == 1:
        return "name" if roles == {"traffic"} and words & _NAMES else roles.pop()
    return _PAIRS.get(frozenset(roles), "")


_PAIRS: dict[frozenset[str], Role] = {
    frozenset(("source", "longitude")): "source longitude",
    frozenset(("source", "latitude")): "source latitude",
    frozenset(("target", "longitude")): "target longitude",
    frozenset(("target", "latitude")): "target latitude",
    frozenset(("length", "unit")): "unit",
    frozenset(("traffic", "unit")): "unit",
    frozenset(("capacity", "unit")): "unit",
    frozenset(("traffic", "capacity")): "traffic",
    frozenset(("requests", "count")): "requests",
}
