"""The signal quality of every lightpath of a design, and where one lightpath's noise comes from."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from optimizer.design import Design, Lightpath
from optimizer.errors import InputError
from optimizer.grid import GRIDS, Grid, choose
from optimizer.library import DEFAULT_LIBRARY, Library, Mode
from optimizer.network import Fibre, Network
from optimizer.planning import noise
from optimizer.planning.line import Line, Role
from optimizer.planning.packed import Places
from optimizer.planning.rooted import Numbers, Reals
from optimizer.problem import Problem
from optimizer.wiring import Tracer

_MOST_BINS = 24

Kind = Literal["transmitter", "interference", "side branch", "upstream"] | Role


@dataclass(frozen=True, slots=True)
class Source:
    """One share of a lightpath's noise."""

    kind: Kind
    place: str
    """In words."""
    ratio: float
    """Noise over signal, in 0.1 nm."""
    fibre: Fibre | None = None
    """An amplifier's own, or the feeder that brings noise from off the route."""
    node: str | None = None
    gain_db: float | None = None

    @property
    def on_route(self) -> bool:
        return self.kind not in ("side branch", "upstream")


@dataclass(frozen=True)
class Noise:
    """One lightpath's sources, in the order in which it meets them. They sum to the whole."""

    lightpath: Lightpath
    route: tuple[Fibre, ...]
    sources: tuple[Source, ...]

    @property
    def ratio(self) -> float:
        return math.fsum(source.ratio for source in self.sources)

    @property
    def gsnr_db(self) -> float:
        return -10 * math.log10(self.ratio)

    @property
    def route_gsnr_db(self) -> float:
        """What a tool finds that follows only the route."""
        return -10 * math.log10(math.fsum(each.ratio for each in self.sources if each.on_route))

    @property
    def off_route_db(self) -> float:
        """What side branches and upstream fibres take from the GSNR."""
        return self.route_gsnr_db - self.gsnr_db


@dataclass(frozen=True, slots=True)
class Bin:
    """The lightpaths whose margin is at least `from_db`, and less than `to_db`."""

    from_db: int
    to_db: int
    count: int


class Optics:
    """Of a verified design with known lengths. Arrays and places follow its lightpaths, from 0.

    Without a `mode`, margins are those of the slowest mode that the grid allows. `grid` and
    `channels` choose the grid as they do in a `Problem`.
    """

    def __init__(
        self,
        network: Network,
        design: Design,
        mode: str | None = None,
        library: Library | None = None,
        grid: str | None = None,
        channels: int | None = None,
    ) -> None:
        self.library = library or DEFAULT_LIBRARY
        self.mode, self.grid = _mode_and_grid(self.library, mode, grid, channels)
        self.line = Line(network, design, self.library)
        self.design = packed = self.line.design
        self._gathered: dict[Fibre, float] = {}
        """The gains of all amplifiers whose noise reaches the end of each fibre."""
        for fibre, section in self.line.sections.items():
            fed = sum(map(self._gathered.__getitem__, section.feeders))
            self._gathered[fibre] = noise.gains(section) + fed
        fibres = packed.trees.fibres
        at_ends = np.array([self._gathered[fibre] for fibre in fibres])[packed.segments["last"]]
        self._gains = np.add.reduceat(at_ends, packed.starts[:-1])
        self._spans = packed.totals([noise.long_spans(self.line.sections[f]) for f in fibres])

    @classmethod
    def of(cls, problem: Problem, design: Design) -> Self:
        given = problem.mode, problem.library, problem.grid, problem.channels
        return cls(problem.network, design, *given)

    @cached_property
    def osnr_db(self) -> Reals:
        return -10 * np.log10(self._linear_noise(self.mode))

    @cached_property
    def gsnr_db(self) -> Reals:
        return self._gsnr_db(self.mode)

    @cached_property
    def margin_db(self) -> Reals:
        """Beyond the mode's OSNR and the library's margin: a lightpath closes from 0 up."""
        return self.margins_in(self.mode)

    def margins_in(self, mode: Mode) -> Reals:
        """At that mode's own launch power and symbol rate."""
        return self._gsnr_db(mode) - mode.osnr_db - self.library.margin_db

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """Those that the grid allows, slowest first."""
        return tuple(filter(self.grid.suits, self.library.slowest_first))

    @cached_property
    def best_modes(self) -> list[str | None]:
        """The name of the fastest of `modes` that closes, or None."""
        best = np.full(len(self._gains), None, object)
        for mode in sorted(self.modes, key=lambda each: (each.rate_gbps, -each.osnr_db)):
            best[self.margins_in(mode) >= 0] = mode.name
        return best.tolist()

    @cached_property
    def worst_first(self) -> Numbers:
        """The places of the lightpaths, by margin."""
        return np.argsort(self.margin_db, kind="stable")

    @cached_property
    def histogram(self) -> tuple[Bin, ...]:
        """Of the margins, in whole dB. 0 dB is always an edge."""
        if not len(self.margin_db):
            return ()
        width = math.ceil(float(np.ptp(self.margin_db) + 1) / (_MOST_BINS - 1))
        steps = (self.margin_db // width).astype(np.int64)
        counts = enumerate(np.bincount(steps - steps.min()).tolist(), int(steps.min()))
        return tuple(Bin(step * width, (step + 1) * width, count) for step, count in counts)

    @property
    def notes(self) -> list[str]:
        """What a reader of the figures should know about the grid."""
        notes, grid = [], self.grid
        if wider := [mode.name for mode in self.library.modes if not grid.suits(mode)]:
            named = ", ".join(wider[:5]) + (f" and {len(wider) - 5} more" if wider[5:] else "")
            notes.append(f"Too wide for grid {grid.key}, and so not considered: {named}.")
        if (highest := int(self.design.rows["wavelength"].max(initial=0))) > grid.channels:
            notes.append(
                f"The design uses wavelength {highest:,}, but grid {grid.key} has {grid.channels} "
                "channels, and interference is that of a full grid."
            )
        return notes

    def noise(self, place: int) -> Noise:
        if place not in range(count := len(self._gains)):
            raise InputError(f"there is no lightpath {place + 1}; the design has {count:,}")
        [lightpath] = self.design.take([place])
        route = Tracer(self.design).route(lightpath)
        self.line.require_listable(route)
        return Noise(lightpath, route, tuple(self._sources(route)))

    def summary(self) -> dict[str, Any]:
        """`document` without its lightpaths."""
        margins, best = self.margin_db, self.best_modes

        def spread(values: Reals) -> dict[str, float] | None:
            found = _rounded(np.percentile(values, [0, 50, 100])) if len(values) else []
            return dict(zip(("worst", "median", "best"), found, strict=False)) or None

        names = [*(mode.name for mode in reversed(self.modes)), None]
        return self._setting() | {
            "count": len(margins),
            "failing": int((margins < 0).sum()),
            "osnr_db": spread(self.osnr_db),
            "gsnr_db": spread(self.gsnr_db),
            "margin_db": spread(margins),
            "best_modes": [{"mode": name, "count": best.count(name)} for name in names],
            "histogram": [asdict(each) for each in self.histogram],
            "notes": self.notes,
        }

    def rows(self, places: Places = slice(None)) -> list[dict[str, Any]]:
        """Some lightpaths' figures, ready for JSON. `lightpath` is the place counted from 1."""
        packed, chosen = self.design, np.arange(len(self._gains))[places]
        rows, fibres = packed.rows[chosen], packed.trees.fibres
        columns = {
            "lightpath": (chosen + 1).tolist(),
            "source": [fibres[first].tail for first in rows["first"].tolist()],
            "target": [fibres[last].head for last in rows["last"].tolist()],
            "wavelength": rows["wavelength"].tolist(),
            "backup": packed.is_backup[chosen].tolist(),
            "km": _rounded(self.line.equipment.lengths_km[chosen]),
            "osnr_db": _rounded(self.osnr_db[chosen]),
            "gsnr_db": _rounded(self.gsnr_db[chosen]),
            "margin_db": _rounded(self.margin_db[chosen]),
            "closes": (self.margin_db[chosen] >= 0).tolist(),
            "best_mode": [self.best_modes[place] for place in chosen.tolist()],
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def document(self) -> dict[str, Any]:
        return self.summary() | {"lightpaths": self.rows()}

    def noise_document(self, place: int) -> dict[str, Any]:
        found = self.noise(place)
        whole = found.ratio
        sources = [
            {
                "kind": each.kind,
                "place": each.place,
                "on_route": each.on_route,
                "node": each.node,
                "fibre": each.fibre and each.fibre.as_json(),
                "gain_db": None if each.gain_db is None else round(each.gain_db, 2),
                "ratio": each.ratio,
                "share": each.ratio / whole,
            }
            for each in found.sources
        ]
        return {
            **self._setting(),
            **self.rows([place])[0],
            "route": list(found.lightpath.route),
            "route_gsnr_db": round(found.route_gsnr_db, 2),
            "off_route_db": round(found.off_route_db, 2),
            "sources": sources,
        }

    def _setting(self) -> dict[str, Any]:
        needed = round(self.mode.osnr_db + self.library.margin_db, 2)
        names = {"library": self.library.name, "mode": self.mode.name, "grid": self.grid.key}
        return names | {"required_gsnr_db": needed}

    def _linear_noise(self, mode: Mode) -> Reals:
        transmitter = noise.linear(-self.library.transmitter_osnr_db)
        return transmitter + noise.per_gain(self.library, mode) * self._gains

    def _gsnr_db(self, mode: Mode) -> Reals:
        interference = noise.per_long_span(self.library, mode, self.grid) * self._spans
        return -10 * np.log10(self._linear_noise(mode) + interference)

    def _sources(self, route: tuple[Fibre, ...]) -> Iterator[Source]:
        per_gain, source = noise.per_gain(self.library, self.mode), route[0].tail
        transmitter = noise.linear(-self.library.transmitter_osnr_db)
        yield Source("transmitter", f"at {source}", transmitter, node=source)
        sections = [self.line.sections[fibre] for fibre in route]
        for before, section in zip((None, *route), sections, strict=False):
            for feeder in section.feeders:
                if feeder != before:
                    kind: Kind = "side branch" if before else "upstream"
                    place, ratio = f"{feeder}, joins at {feeder.head}", self._gathered[feeder]
                    yield Source(kind, place, per_gain * ratio, feeder, feeder.head)
            for each in section.amplifiers():
                place, ratio = f"{each.fibre}, at {each.site}", noise.linear(each.gain_db)
                yield Source(
                    each.role, place, per_gain * ratio, each.fibre, each.node, each.gain_db
                )
        per_span = noise.per_long_span(self.library, self.mode, self.grid)
        spans = sum(map(noise.long_spans, sections))
        yield Source("interference", "along the route", per_span * spans)


def _mode_and_grid(
    library: Library, name: str | None, grid: str | None, channels: int | None
) -> tuple[Mode, Grid]:
    if (mode := library.mode(name)) is None:
        usual = choose(channels, grid)[1]
        if mode := next(filter(usual.suits, library.slowest_first), None):
            return mode, usual
        # A wider grid serves if none was asked for. Otherwise this mode is refused, with the cause.
        mode = min(library.slowest_first, key=lambda m: not any(g.suits(m) for g in GRIDS.values()))
    return mode, choose(channels, grid, mode)[1]


def _rounded(values: Reals) -> list[float]:
    return (values.round(2) + 0.0).tolist()  # The sum turns -0.0 into 0.0.
