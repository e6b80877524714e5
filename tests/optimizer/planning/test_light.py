from optimizer.design import Design
from optimizer.planning.light import Light
from tests.optimizer.cases import STAR_DESIGN, fibre, lightpath


def test_a_flood_runs_past_the_target_and_never_back():
    assert Light(STAR_DESIGN).flood(lightpath("AC", 1)) == set(map(fibre, ["AC", "CB", "CD", "CE"]))


def test_a_load_tells_useful_wavelengths_from_waste():
    load = Light(STAR_DESIGN).loads()[fibre("CB")]
    assert (list(load.useful), list(load.waste)) == ([2, 3], [1])
    assert (load.useful.count_above(2), load.waste.count_above(2)) == (1, 0)


def test_the_busiest_fibre_has_the_most_wavelengths_lit():
    busiest, load = Light(STAR_DESIGN).busiest()
    assert (busiest, len(load.useful), len(load.waste)) == (fibre("CE"), 1, 3)
    assert Light(Design(())).busiest() is None
