"""C-band channel plans on the frequency grid of ITU-T G.694.1, which is anchored at 193.1 THz."""

from dataclasses import dataclass

from optimizer.errors import InputError
from optimizer.library import Mode

_LIGHT_NM_THZ = 299_792.458


@dataclass(frozen=True, slots=True)
class Grid:
    """Wavelength n is channel n, counted up from the lowest frequency."""

    key: str
    spacing_ghz: int
    channels: int
    first_thz: float

    @property
    def label(self) -> str:
        return (
            f"{self.channels} channels at {self.spacing_ghz} GHz "
            f"({self.first_thz:.3f} to {self.frequency_thz(self.channels):.3f} THz)"
        )

    def suits(self, mode: Mode) -> bool:
        return mode.slot_ghz <= self.spacing_ghz

    def frequency_thz(self, wavelength: int) -> float | None:
        """The channel's central frequency; None where the grid has no such channel."""
        if not 1 <= wavelength <= self.channels:
            return None
        return round(self.first_thz + (wavelength - 1) * self.spacing_ghz / 1000, 5)

    def wavelength_nm(self, wavelength: int) -> float | None:
        """The same channel as a wavelength in vacuum."""
        frequency = self.frequency_thz(wavelength)
        return None if frequency is None else round(_LIGHT_NM_THZ / frequency, 2)


GRIDS = {
    grid.key: grid
    for grid in (
        Grid("c40", 100, 40, 192.1),
        Grid("c48", 100, 48, 191.4),
        Grid("c64", 75, 64, 191.375),
        Grid("c80", 50, 80, 192.1),
        Grid("c96", 50, 96, 191.35),
    )
}


def choose(
    channels: int | str | None, grid: str | None = None, mode: Mode | None = None
) -> tuple[int | None, Grid]:
    """The budget and grid for `channels`, which is a number or the key of a preset.

    With no `grid` it is the preset that has that many channels, or else the one with the most
    that suits the `mode`. A grid that is too narrow for the mode is refused.
    """
    budget = _budget(channels) if isinstance(channels, str) else channels
    chosen = _named(grid, budget) if grid else GRIDS.get(f"c{budget}")
    if mode is None:
        return budget, chosen or GRIDS["c96"]
    wide = sorted((g for g in GRIDS.values() if g.suits(mode)), key=lambda g: -g.channels)
    needs = f"the mode {mode.name!r} needs a slot of {mode.slot_ghz:g} GHz"
    if not wide:
        raise InputError(f"{needs}, and no grid is that wide")
    if chosen and not chosen.suits(mode):
        raise InputError(
            f"{needs}, but grid {chosen.key} has a spacing of {chosen.spacing_ghz} GHz: "
            f"choose one of {', '.join(each.key for each in wide)}"
        )
    if not chosen and wide[0].key != "c96" and (budget or 0) > wide[0].channels:
        raise InputError(
            f"{needs}, which leaves room for {wide[0].channels} channels (grid {wide[0].key}), "
            f"but the channel budget is {budget}"
        )
    return budget, chosen or wide[0]


def _named(grid: str, budget: int | None) -> Grid:
    if (chosen := GRIDS.get(grid.strip().lower())) is None:
        raise InputError(f"the grid is {grid!r:.60}; choose one of {', '.join(GRIDS)}")
    if budget is not None and budget > chosen.channels:
        raise InputError(
            f"the budget of {budget} channels does not fit on grid {chosen.key}, "
            f"which has {chosen.channels}"
        )
    return chosen


def _budget(text: str) -> int | None:
    key = text.strip().lower()
    if key in GRIDS:
        return GRIDS[key].channels
    try:
        return int(key) if key else None
    except ValueError:
        raise InputError(
            f"the channel budget is {text!r:.60}; give a whole number or one of {', '.join(GRIDS)}"
        ) from None
