"""The design document and its cuts, as the schema describes them."""

from typing import Literal, NotRequired, TypedDict

from optimizer.result import Ending, Exposure, Fit, Goal, Status
from planner.models.doubts import Doubt


class LowerBound(TypedDict):
    value: int
    method: str
    proof: str


class MasterLp(TypedDict):
    value: float
    converged: bool


class Stage(TypedDict):
    name: str
    seconds: float
    columns: int
    wavelengths_saved: int


Fibre = TypedDict("Fibre", {"link": str, "from": str, "to": str})


class Overflow(Fibre):
    useful: int
    waste: int
    beyond: int


class Budget(TypedDict):
    channels: int
    fit: Fit
    overflow: list[Overflow]


class Restrictions(TypedDict):
    trees: int
    lightpaths: int
    new_trees: bool
    sentence: str


class Filtered(TypedDict):
    wavelengths: int
    flow_bound: int


class FewestRoadms(TypedDict):
    found: int | None
    at_least: int
    goal: NotRequired[Goal]
    mode: NotRequired[str]
    proven: bool
    sentence: str


class Shortfall(TypedDict):
    source: str
    target: str
    db: float


class Protection(TypedDict):
    protected: int
    unprotected: int
    unprotectable: int


class Requests(TypedDict):
    source: str
    target: str
    count: int


class WithoutBackup(Requests):
    kind: Exposure
    reason: str


class WorstCut(TypedDict):
    link: str
    lost: int
    switched: int


class Cut(TypedDict):
    link: NotRequired[str]
    node: NotRequired[str]
    lost: int
    switched: int
    ending: NotRequired[int]
    lost_requests: NotRequired[list[Requests]]
    switched_requests: NotRequired[list[Requests]]
    ending_requests: NotRequired[list[Requests]]


class Cuts(TypedDict):
    cuts: list[Cut]


class Grid(TypedDict):
    key: str
    spacing_ghz: int
    channels: int
    first_thz: float


class Subnetwork(TypedDict):
    id: int
    fibres: list[Fibre]


class Lightpath(TypedDict):
    source: str
    target: str
    subnetwork: int
    wavelength: int
    route: list[str]
    links: NotRequired[list[str]]
    request: NotRequired[int]
    role: NotRequired[Literal["working", "backup"]]
    frequency_thz: NotRequired[float | None]


class Design(TypedDict):
    format: Literal["dfop-design/1", "dfop-design/2"]
    roadms: NotRequired[list[str]]
    subnetworks: list[Subnetwork]
    lightpaths: list[Lightpath]


class DesignDocument(Design):
    status: Status
    reason: str | None
    ending: Ending | None
    wavelengths: int | None
    lp_bound: float | None
    lp_gap: float | None
    lp_converged: bool
    lower_bound: LowerBound | None
    gap: float | None
    master_lp: MasterLp | None
    restrictions: Restrictions | None
    budget: Budget | None
    filtered: Filtered | None
    fewest_roadms: NotRequired[FewestRoadms]
    shortfall: NotRequired[list[Shortfall]]
    protection: NotRequired[Protection]
    without_backup: NotRequired[list[WithoutBackup]]
    grid: Grid
    new_lightpaths: NotRequired[list[int]]
    grid_warning: NotRequired[str]
    stages: list[Stage]
    doubt: NotRequired[Doubt]
