import pytest

from optimizer.errors import InputError
from optimizer.grid import GRIDS, choose


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_every_channel_is_on_the_itu_grid_and_in_the_c_band(grid):
    step_ghz = grid.spacing_ghz if grid.spacing_ghz in (50, 100) else 6.25  # The flexible grid.
    for channel in range(1, grid.channels + 1):
        steps = (grid.frequency_thz(channel) - 193.1) * 1000 / step_ghz
        assert steps == pytest.approx(round(steps), abs=1e-6)
        assert 1528 < grid.wavelength_nm(channel) < 1567


def test_channels_count_up_from_the_lowest_frequency():
    grid = GRIDS["c96"]
    assert [grid.frequency_thz(n) for n in (0, 1, 36, 96, 97)] == [None, 191.35, 193.1, 196.1, None]
    assert (grid.wavelength_nm(36), grid.wavelength_nm(97)) == (1552.52, None)
    assert grid.label == "96 channels at 50 GHz (191.350 to 196.100 THz)"


@pytest.mark.parametrize(
    ("channels", "grid", "chosen"),
    [
        (None, None, (None, "c96")),
        ("", "", (None, "c96")),
        (" C40", None, (40, "c40")),
        (80, None, (80, "c80")),
        ("10", None, (10, "c96")),
        ("c40", "c80", (40, "c80")),
        (None, "C48", (None, "c48")),
    ],
)
def test_a_budget_and_a_grid_are_chosen(channels, grid, chosen):
    budget, found = choose(channels, grid)
    assert (budget, found.key) == chosen


@pytest.mark.parametrize(
    ("channels", "grid", "message"),
    [
        ("4.5", None, "whole number or one of c40"),
        (None, "l", "grid is 'l'"),
        (41, "c40", "has 40"),
    ],
)
def test_a_bad_choice_is_refused(channels, grid, message):
    with pytest.raises(InputError, match=message):
        choose(channels, grid)
