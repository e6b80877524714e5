"""C-band channel plans on the frequency grid of ITU-T G.694.1, which is anchored at 193.1 THz."""

from dataclasses import dataclass

from optimizer.errors import InputError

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


def choose(channels: int | str | None, grid: str | None = None) -> tuple[int | None, Grid]:
    """The budget and grid for `channels`, which is a number or the key of a preset.

    With no `grid` it is the preset that has that many channels, or else the one with the most.
    """
    budget = _budget(channels) if isinstance(channels, str) else channels
    if not grid:
        return budget, GRIDS.get(f"c{budget}", GRIDS["c96"])
    if (chosen := GRIDS.get(grid.strip().lower())) is None:
        raise InputError(f"the grid is {grid!r:.60}; choose one of {', '.join(GRIDS)}")
    if budget is not None and budget > chosen.channels:
        raise InputError(
            f"the budget of {budget} channels does not fit on grid {chosen.key}, "
            f"which has {chosen.channels}"
        )
    return budget, chosen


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
