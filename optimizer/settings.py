"""A run's settings, declared once. Columns, API fields, form fields, facts and flags follow."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from optimizer.grid import GRIDS
from optimizer.options import Options

LARGEST_INTEGER = 2**31 - 1  # What every database's integer column holds.
LONGEST_S = 7 * 24 * 3600
METHODS = {"auto": "Automatic", "paper": "The paper's algorithm"}


@dataclass(frozen=True)
class Setting:
    name: str  # Of its column, its API field, and its field in `Problem` or `Options`.
    kind: type  # int, float, bool, str, or list for node names.
    label: str
    flag: str  # With the placeholder for its value, if it shows one.
    help: str = ""
    flag_help: str = ""  # Where the command line says it otherwise.
    default: Any = None  # False for a bool, and () for a list.
    range: tuple[float, float] = (1, LARGEST_INTEGER)  # What the service accepts of a number.
    unit: str = ""
    choices: Mapping[str, str] | Callable[[], Mapping[str, str]] | None = None
    scenario: bool = False  # Runs that differ in it do not compete for the best W.
    rule: bool = False  # A finished design can be checked against it.


def grid_labels() -> dict[str, str]:
    """A function, so that a new grid needs no migration."""
    return {key: grid.label for key, grid in GRIDS.items()}


# fmt: off
LIMITS = (  # Fields of `Problem`.
    Setting("trees", int, "Limit on trees", "--trees N",
            "The most subnetworks that a design may have. Empty: no limit.",
            "The most subnetworks allowed.", scenario=True, rule=True),
    Setting("reach_km", float, "Reach", "--reach KM",
            "The longest route that a lightpath may take. Empty: no limit.",
            "The longest route allowed.", range=(0.001, 1e9), unit="km", scenario=True, rule=True),
    Setting("channels", int, "Channel budget", "--channels N",
            "The wavelengths that the equipment offers. Empty: no budget.",
            f"The channel budget, or a C-band preset: {', '.join(GRIDS)}.", rule=True),
    Setting("mode", str, "Transceiver mode", "--mode NAME",
            "Every lightpath must close in this mode of the equipment library. Empty: none.",
            "Every lightpath must close in this transceiver mode.", scenario=True, rule=True),
    Setting("roadms", int, "ROADM nodes", "--roadms N",
            "The most ROADM nodes, which the solver places. Empty: only the named sites.",
            "The most ROADM nodes allowed, the named ones included.",
            range=(0, LARGEST_INTEGER), scenario=True, rule=True),
    Setting("roadm_sites", list, "ROADM sites", "--roadm-at NODE",
            "These nodes are ROADMs. They count toward the most allowed.",
            "This node is a ROADM. Repeat it for more.", (), scenario=True, rule=True),
    Setting("fewest_roadms", bool, "Fewest ROADM nodes", "--fewest-roadms",
            "Place the fewest ROADM nodes that fit the channel budget, and protect all that can be "
            "protected if that is asked for.",
            "Place the fewest ROADM nodes that meet --channels, --protect and --mode.", False,
            scenario=True),
    Setting("duplex", bool, "Duplex", "--duplex",
            "Both directions of a service share links and wavelength. Traffic must be symmetric.",
            "Both directions share links and wavelength.", False, scenario=True, rule=True),
    Setting("protect", bool, "1+1 protection", "--protect",
            "Give each request a backup that shares no link with its working lightpath.",
            "1+1 protection, on routes that share no link.", False, scenario=True, rule=True),
)
SEARCH = (  # Fields of `Options`.
    Setting("method", str, "Method", "--method", flag_help="'paper' is the published algorithm.",
            default=Options.method, choices=METHODS),
    Setting("time_limit_s", float, "Time limit", "--time-limit S",
            "Wall-clock time. A run ends sooner once it is proven optimal.",
            "Wall-clock seconds for a run.", Options.time_limit_s, (0.1, LONGEST_S), "seconds"),
    Setting("seed", int, "Seed", "--seed N", "", "Seeds the search.", 0, (0, LARGEST_INTEGER)),
    Setting("work_limit", int, "Work limit", "--work-limit N",
            "Rounds of search. A run that ends on this limit gives one design per seed.",
            "Rounds of search: one seed, one design.", unit="rounds"),
    Setting("patience_s", float, "Patience", "--patience S",
            "Stop when nothing has improved for this long.",
            "Stop after this long with no improvement.", range=(0.1, LONGEST_S), unit="seconds"),
)
BUILT = (  # What to do with a design to keep.
    Setting("keep_lightpaths", bool, "Its lightpaths", "--keep-lightpaths",
            "Keep the fixed design's lightpaths, and add only new traffic.",
            "Keep its lightpaths too.", False),
    Setting("new_trees", bool, "New trees", "--new-trees",
            "Let new subnetworks use the fibres that the fixed ones leave.",
            "Let new trees use the free fibres.", False, scenario=True),
)
GRID = Setting("grid", str, "Frequency grid", "--grid NAME",
               "Gives each wavelength its frequency. Empty: the one that suits the channels.",
               f"The grid of the frequencies: {', '.join(GRIDS)}.", "", choices=grid_labels)
# fmt: on
SETTINGS = {each.name: each for each in (*LIMITS[:2], *SEARCH, *LIMITS[2:], GRID, *BUILT)}
"""In the order of the API's fields."""
RULES = tuple(each for each in LIMITS if each.rule)
SCENARIO_LIMITS = tuple(each.name for each in LIMITS if each.scenario)


def arguments(settings: Iterable[Setting], value_of: Callable[[str], Any]) -> dict[str, Any]:
    """Their values as `Problem` and `Options` take them: node names are sorted, and once each."""
    return {each.name: _argument(each, value_of(each.name)) for each in settings}


def _argument(setting: Setting, value: Any) -> Any:
    if setting.kind is list:
        return tuple(sorted(set(value or ())))
    return None if value == "" and setting.default is None else value
