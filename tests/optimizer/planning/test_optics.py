import math
from dataclasses import replace

import pytest

from optimizer import closing
from optimizer.design import Design
from optimizer.errors import InputError
from optimizer.library import DEFAULT_LIBRARY, Mode
from optimizer.planning.gnpy_line import gnpy_line
from optimizer.planning.optics import Optics
from optimizer.verify import verify
from tests.optimizer.cases import serving
from tests.optimizer.lit import FORK, fork
from tests.optimizer.switched import lit_design

OTHER = replace(DEFAULT_LIBRARY, span_km=65, coupler_excess_db=1, roadm_loss_db=9, margin_db=4)


def stretched(km):
    return replace(FORK, links=tuple(replace(link, km=km) for link in FORK.links))


@pytest.mark.parametrize(
    ("roadms", "osnr", "gsnr"),
    [
        ("", [35.20, 30.12, 30.12, 30.12], [29.82, 26.76, 26.57, 28.64]),
        ("B", [35.20, 32.49, 30.32, 33.76], [29.82, 27.69, 26.65, 30.88]),
    ],
)
def test_the_worked_example(roadms, osnr, gsnr):
    optics = Optics(FORK, fork(roadms))
    assert (optics.mode.name, optics.grid.key) == ("100G", "c96")
    assert optics.osnr_db.tolist() == pytest.approx(osnr, abs=0.05)
    assert optics.gsnr_db.tolist() == pytest.approx(gsnr, abs=0.05)
    assert optics.margin_db.tolist() == pytest.approx([each - 13.5 for each in gsnr], abs=0.05)


@pytest.mark.parametrize("setting", [{"mode": "100G"}, {"mode": "400G", "library": OTHER}])
def test_the_verifier_and_each_lightpaths_sources_give_the_same_figures(setting):
    for seed in range(40):
        net, design, _ = lit_design(seed)
        problem = serving(net, design, roadm_sites=design.roadms, **setting)
        optics = Optics.of(problem, design)
        assert optics.margin_db.tolist() == pytest.approx(closing.margins(problem, design))
        summed = [optics.noise(place).gsnr_db for place in range(len(design.lightpaths))]
        assert summed == pytest.approx(optics.gsnr_db.tolist())


def test_the_verifier_names_just_the_lightpaths_that_do_not_close():
    problem = serving(stretched(400.0), fork(), mode="400G")
    rows = Optics.of(problem, fork()).rows()
    assert [row["closes"] for row in rows] == [True, False, False, False]
    named = [str(each) for each in verify(problem, fork()).violations]
    for row, fault in zip(rows[1:], named, strict=True):
        assert f"{row['source']}→C does not close in mode 400G" in fault
        assert f"{-row['margin_db']:.2f} dB short" in fault


@pytest.mark.parametrize(
    ("roadms", "place", "off_route"),
    [
        ("", 0, []),
        ("", 1, [("side branch", "D")]),
        ("", 3, [("upstream", "A"), ("upstream", "D")]),
        ("B", 1, []),
    ],
)
def test_noise_from_off_the_route_is_set_apart(roadms, place, off_route):
    found = Optics(FORK, fork(roadms)).noise(place)
    assert sorted((e.kind, e.fibre.tail) for e in found.sources if not e.on_route) == off_route
    assert (found.off_route_db > 0) == bool(off_route)


def test_the_fastest_mode_falls_with_length_and_needs_a_wide_grid():
    best = [Optics(stretched(km), fork(), grid="c64").best_modes[0] for km in (80, 1e3, 3e3, 2e4)]
    assert best == ["400G", "300G", "200G", None]
    narrow = Optics(FORK, fork())
    assert set(narrow.best_modes) == {"100G"}
    assert narrow.notes == ["Too wide for grid c96, and so not considered: 200G, 300G, 400G."]


def test_the_summary_counts_every_lightpath_once():
    summary = Optics(stretched(400.0), fork(), "400G").summary()
    assert (summary["count"], summary["failing"], summary["library"]) == (4, 3, "Default")
    assert sum(each["count"] for each in summary["histogram"] if each["to_db"] <= 0) == 3
    assert sum(each["count"] for each in summary["histogram"]) == 4
    assert sum(each["count"] for each in summary["best_modes"]) == 4


def test_a_design_with_no_lightpaths_has_no_figures():
    document = Optics(FORK, Design(fork().subnetworks, ())).document()
    assert (document["lightpaths"], document["histogram"], document["margin_db"]) == ([], [], None)


def test_a_length_in_the_wrong_unit_is_evaluated_but_not_listed():
    optics = Optics(stretched(1e8), fork())
    assert all(-math.inf < margin < 0 for margin in optics.margin_db)
    with pytest.raises(InputError, match=r"more than 200,000 amplifiers .* AB, has"):
        optics.noise(0)


WIDE = replace(DEFAULT_LIBRARY, modes=(Mode("800G", 800, 118, 150, 27, 4),))


@pytest.mark.parametrize(
    ("net", "setting", "said"),
    [
        (stretched(None), {}, "placing amplifiers needs .*length.*AB"),
        (FORK, {"mode": "400G", "grid": "c96"}, "slot of 75 GHz, but grid c96 has a spacing of 50"),
        (FORK, {"mode": "1T"}, "the mode is '1T'; the library 'Default' has 100G, 200G"),
        (FORK, {"library": WIDE}, "slot of 150 GHz, and no grid is that wide"),
        (FORK, {"grid": "c7"}, "the grid is 'c7'"),
    ],
)
def test_what_cannot_be_evaluated_is_refused(net, setting, said):
    with pytest.raises(InputError, match=said):
        Optics(net, fork(), **setting)


def test_the_line_for_gnpy_is_a_chain_that_says_what_it_leaves_out():
    line = gnpy_line(Optics(FORK, fork()), 1)
    kinds = [each["type"] for each in line.network["elements"][1:-1]]
    assert kinds == ["Fiber", "Edfa", "Fiber", "Edfa", "Fused", "Edfa", "Fiber", "Edfa"]
    assert list(line.left_out) == ["5 node B"]
    assert "leaves out side branches" in line.note
    assert f"by {line.noise.off_route_db:.2f} dB" in line.note
