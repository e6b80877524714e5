"""The JSON of `dfop optics`, `dfop parts` and a line for GNPy, and the queries that ask for it."""

from typing import Any, TypedDict

from rest_framework import serializers

from optimizer.grid import GRIDS
from optimizer.planning.line import Role
from optimizer.planning.parts import Kind
from planner.api.serializers.designs import Fibre
from planner.api.serializers.strict import Strict
from planner.models import Library


class PartsQuery(Strict):
    mode = serializers.CharField(
        required=False, allow_blank=True, help_text="Without it: the run's, or else the slowest."
    )
    library = serializers.PrimaryKeyRelatedField(
        queryset=Library.objects.all(), required=False, help_text="Without it: the run's own."
    )


class OpticsQuery(PartsQuery):
    grid = serializers.ChoiceField(list(GRIDS), required=False, help_text="Without it: the run's.")


class GnpyQuery(OpticsQuery):
    lightpath = serializers.IntegerField(
        min_value=1, required=False, help_text="Its number, from 1. Without it: the worst."
    )


class Setting(TypedDict):
    library: str
    mode: str
    grid: str
    required_gsnr_db: float


class Quality(TypedDict):
    lightpath: int
    source: str
    target: str
    wavelength: int
    backup: bool
    km: float
    osnr_db: float
    gsnr_db: float
    margin_db: float
    closes: bool
    best_mode: str | None


class Spread(TypedDict):
    worst: float
    median: float
    best: float


class ModeCount(TypedDict):
    mode: str | None
    count: int


class Bin(TypedDict):
    from_db: int
    to_db: int
    count: int


class Optics(Setting):
    count: int
    failing: int
    osnr_db: Spread | None
    gsnr_db: Spread | None
    margin_db: Spread | None
    best_modes: list[ModeCount]
    histogram: list[Bin]
    notes: list[str]
    lightpaths: list[Quality]


class Source(TypedDict):
    kind: str
    place: str
    on_route: bool
    node: str | None
    fibre: Fibre | None
    gain_db: float | None
    ratio: float
    share: float


class Noise(Setting, Quality):
    route: list[str]
    route_gsnr_db: float
    off_route_db: float
    sources: list[Source]


class GnpyLine(TypedDict):
    command: str
    note: str
    gsnr_db: float
    route_gsnr_db: float
    off_route_db: float
    network: dict[str, Any]
    equipment: dict[str, Any]


class Part(TypedDict):
    part: str
    kind: Kind
    count: int
    price: float | None
    cost: float | None


class Bill(TypedDict):
    parts: list[Part]
    cost: float | None
    partial: bool
    line_cost: float | None
    line_partial: bool
    transceiver_cost: float | None
    unpriced: list[str]


class NodeBill(Bill):
    node: str


class LinkBill(Bill):
    link: str


Amplifier = TypedDict(
    "Amplifier",
    {
        "role": Role,
        "node": str | None,
        "link": str,
        "from": str,
        "to": str,
        "km": float,
        "gain_db": float,
    },
)


class Parts(Bill):
    library: str
    price_unit: str
    mode: str
    all_roadms: Bill
    saving: float | None
    nodes: list[NodeBill]
    links: list[LinkBill]
    amplifiers: list[Amplifier]
