import re

import pytest

from optimizer.demands import Demand
from planner.charts.axes import round_ticks
from planner.charts.heatmap import heat_map
from planner.charts.runs import columns_chart
from planner.charts.spectrum import spectrum_grid
from planner.charts.steps import Series, step_chart
from planner.diagrams.figure import Key
from planner.survey import Survey
from planner.tables import wording
from tests.planner.pages.markup import of_class

KEY = Key("W", "#123456")


def line_of(figure):
    return re.search(r'<path d="([^"]*)" fill="none" stroke="#123456"', figure.svg)[1]


@pytest.mark.parametrize(
    ("word", "value", "text"),
    [
        (wording.bound, 68.59, "68.5"),
        (wording.bound, 68.9999999999, "69.0"),
        (wording.gap, 0.00001, "0.1%"),
        (wording.gap, 0.0, "0%"),
        (wording.number, 1500.0, "1,500"),
        (wording.number, None, "–"),
        (wording.duration, 0.01, "< 0.1 s"),
        (wording.duration, 150, "2 min 30 s"),
        (wording.duration, 86_400, "24 h"),
    ],
)
def test_rounding_never_flatters_a_bound_or_a_gap(word, value, text):
    assert word(value) == text


@pytest.mark.parametrize("high", [0, 1, 4, 73, 130, 7467, 500_000])
def test_a_few_ticks_cover_the_values(high):
    ticks = round_ticks(high)
    assert ticks[0] == 0 and ticks[-1] >= high and 2 <= len(ticks) <= 7


def test_a_bound_that_no_longer_holds_leaves_a_gap_in_its_line():
    figure = step_chart("", "", [Series(KEY, [(0, 5), (1, None), (2, 4)], 3)])
    assert line_of(figure).count("M") == 2


def test_a_long_history_makes_a_small_picture():
    points = [(second, 100_000 - second) for second in range(50_000)]
    figure = step_chart("", "", [Series(KEY, points, 50_000)])
    assert len(figure.svg) < 20_000
    assert "hours" in figure.svg


def test_there_is_no_chart_of_nothing():
    assert step_chart("", "", [Series(KEY, [(0, None)], 1)]) is None


def test_columns_are_charted_by_pricer(two_trees):
    legend = [key.text.lower() for key in columns_chart(two_trees).legend]
    assert sorted(legend) == ["colouring pricer", "fsn pricer"]


def test_the_grid_has_a_cell_for_each_lit_wavelength(two_trees):
    survey = Survey.of(two_trees)
    svg = spectrum_grid(survey, range(1, 13)).svg

    def widths(kind):
        return [sum(map(int, re.findall(r"h(\d+)", row.get("d")))) for row in of_class(svg, kind)]

    cell = widths("dark")[0] / 12
    assert len(widths("dark")) == survey.fibres_used
    assert sum(widths("useful")) == cell * sum(len(use.useful) for use in survey.fibres)
    assert sum(widths("waste")) == cell * sum(len(use.waste) for use in survey.fibres)


def test_the_heat_map_names_each_pair_and_its_shades():
    figure = heat_map("ABC", [Demand("A", "B", 1), Demand("B", "A", 3), Demand("C", "A", 40)])
    assert [key.text for key in figure.legend] == ["None", "1", "3", "40"]
    assert "<title>C → A: 40</title>" in figure.svg


def test_a_step_at_the_last_moment_is_drawn():
    svg = step_chart(
        "Bound", "wavelengths", [Series(Key("Bound", "red"), [(0, 4), (10, 8)], 10)]
    ).svg
    dot = re.search(r'<circle cx="[\d.]+" cy="([\d.]+)"', svg)[1]
    assert f"V{float(dot):.1f}" in svg


@pytest.mark.parametrize(("until", "cut_off"), [(1, True), (30, False)])
def test_a_crude_first_value_leaves_the_scale(until, cut_off):
    svg = step_chart("", "W", [Series(KEY, [(0, 900), (until, 70), (40, 68)], 60)]).svg
    assert ("off the scale, up to 900" in svg) == (">1,000<" not in svg) == cut_off
