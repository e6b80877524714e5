"""The two sources of noise on a line, as noise over signal in 0.1 nm. See `docs/optics.md`."""

import math

import numpy as np

from optimizer.grid import Grid
from optimizer.library import Library, Mode
from optimizer.planning.line import Section

CARRIER_HZ, REFERENCE_HZ = 193.7e12, 12.5e9
_PLANCK_J_S, _LIGHT_M_S = 6.62607015e-34, 299_792_458


def linear(db: float) -> float:
    return 10 ** (db / 10)


def allowance(library: Library, mode: Mode, short_db: float = 0) -> float:
    """The noise that a line may add before a lightpath falls short by more than this."""
    needed_db = mode.osnr_db + library.margin_db - short_db
    return linear(-needed_db) - linear(-library.transmitter_osnr_db)


def short_db(library: Library, mode: Mode, noise: float) -> float:
    """By how much a lightpath falls short if the line adds this noise."""
    total = noise + linear(-library.transmitter_osnr_db)
    return mode.osnr_db + library.margin_db + 10 * math.log10(total)


def per_gain(library: Library, mode: Mode) -> float:
    """An amplifier adds this times its gain."""
    floor_mw = 1e3 * _PLANCK_J_S * CARRIER_HZ * REFERENCE_HZ
    return floor_mw * linear(library.noise_figure_db - mode.launch_dbm)


def gains(section: Section) -> float:
    """The sum over its amplifiers."""
    booster = linear(section.booster_db) if section.booster_db else 0
    return booster + section.spans * linear(section.span_db)


def per_long_span(library: Library, mode: Mode, grid: Grid) -> float:
    """The interference of an endless span on the middle channel, with every channel lit.

    The incoherent GN model: Poggiolini and others, arXiv:1209.0394, equations 120 and 123.
    """
    reach_m = 1e4 / (library.loss_db_per_km * math.log(10))
    beta2 = 1e-6 * library.dispersion_ps_nm_km * _LIGHT_M_S / (2 * math.pi * CARRIER_HZ**2)
    baud, power_w = 1e9 * mode.baud_gbd, 1e-3 * linear(mode.launch_dbm)
    offsets = 1e9 * grid.spacing_ghz * (np.arange(grid.channels) - grid.channels // 2)
    stretch = math.pi**2 * beta2 * reach_m * baud
    upper, lower = (np.arcsinh(stretch * (offsets + edge)) for edge in (baud / 2, -baud / 2))
    widths = float(np.where(offsets, 2, 1) @ (upper - lower))
    phase = 1e-3 * library.gamma_per_w_km * power_w
    return 4 / 27 * phase**2 * reach_m * widths * REFERENCE_HZ / (math.pi * beta2 * baud**3)


def long_spans(section: Section) -> float:
    """How many endless spans would interfere as much as its own do."""
    return section.spans * (1 - linear(-section.span_db)) ** 2
