"""The tables of a design's signal quality, and of one lightpath's noise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from optimizer.planning.optics import Noise, Optics, Source
from optimizer.result import Shortfall
from planner.survey import Survey
from planner.tables import wording
from planner.tables.design import Column, Table, figure_column, lightpath_table
from planner.tables.lightpaths import Numbered

_NAMING = ("number", "role", "source", "target", "wavelength", "km")
_GROUPS = {
    "transmitter": "Transmitter",
    "interference": "Interference",
    "side branch": "Side branches",
    "upstream": "Upstream of the source",
}


def margin_column(optics: Optics) -> Column[Numbered]:
    title = f"Margin at {optics.mode.name} (dB)"
    return figure_column("margin", title, wording.hundredths, lambda: optics.margin_db, digits=2)


def quality_table(survey: Survey, optics: Optics, search: str = "") -> Table[Numbered]:
    """The lightpaths that `lightpath_table` finds, with their figures in the mode of `optics`."""

    def decibels(key: str, values: Callable[[], NDArray[Any]]) -> Column[Numbered]:
        return figure_column(key, f"{key.upper()} (dB)", wording.hundredths, values, digits=2)

    @cache
    def rates() -> NDArray[np.float64]:
        by_name = {None: 0.0} | {mode.name: mode.rate_gbps for mode in optics.modes}
        return np.array([by_name[name] for name in optics.best_modes])

    table = lightpath_table(survey, search)
    columns = [
        *(column for column in table.columns if column.key in _NAMING),
        decibels("osnr", lambda: optics.osnr_db),
        decibels("gsnr", lambda: optics.gsnr_db),
        margin_column(optics),
        Column(
            "mode",
            "Fastest mode",
            lambda row: optics.best_modes[row[0] - 1],
            keys=rates,
            missing="none closes",
        ),
    ]
    return replace(table, columns=columns)


def shortfall_table(pairs: Sequence[Shortfall]) -> Table[Shortfall]:
    columns: list[Column[Shortfall]] = [
        Column("source", "Source", lambda each: each.source),
        Column("target", "Target", lambda each: each.target),
        Column("db", "Short by (dB)", lambda each: max(each.db, 0.01), wording.hundredths),
    ]
    return Table(columns, pairs)


def source_table(noise: Noise, on_route: bool) -> Table[Source]:
    """What it meets on its route, in order. Or what joins it from elsewhere, the loudest first."""
    whole = noise.ratio
    gain: Column[Source] = Column("gain", "Gain (dB)", lambda each: each.gain_db, wording.tenths)
    columns: list[Column[Source]] = [
        Column("kind", "Source", lambda each: each.kind.capitalize()),
        Column("place", "Where", lambda each: each.place),
        *[gain] * on_route,
        Column("share", "Share", lambda each: each.ratio / whole, wording.share),
    ]
    table = Table(columns, [each for each in noise.sources if each.on_route == on_route])
    return table if on_route else table.ordered("-share")


def noise_shares(noise: Noise) -> dict[tuple[str, bool], float]:
    """Of the whole, by the kind of source and whether it is on the route."""
    shares: dict[tuple[str, bool], float] = {}
    whole = noise.ratio
    for each in sorted(noise.sources, key=lambda each: not each.on_route):
        key = _GROUPS.get(each.kind, "Amplifiers on the route"), each.on_route
        shares[key] = shares.get(key, 0.0) + each.ratio / whole
    return shares
