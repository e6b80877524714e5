"""Sorting and searching the packed rows gives what doing so on their cells would."""

import math

import pytest

from planner.survey import Survey
from planner.tables.design import Table, lightpath_table
from planner.tables.wording import natural
from tests.optimizer.planning.test_packed import drawn


@pytest.fixture(params=[0, 7])
def survey(request):
    return Survey(*drawn(request.param), grid="c40")


def test_every_column_sorts_as_its_cells_do(survey):
    table = lightpath_table(survey, "n1")
    plain = Table(table.columns, list(table.rows))
    for ordering in (sign + column.key for column in table.columns[:-1] for sign in ("", "-")):
        assert list(table.ordered(ordering).rows) == plain.ordered(ordering).rows, ordering
    by_route = sorted(plain.rows, key=lambda row: list(map(natural, row[1].route)))
    assert list(table.ordered("route").rows) == by_route


def test_a_search_looks_for_every_word_in_both_ends(survey):
    numbered = enumerate(survey.design.lightpaths, start=1)
    wanted = [
        (n, p) for n, p in numbered if all(w in f"{p.source} {p.target}" for w in ("N1", "2"))
    ]
    assert wanted and list(lightpath_table(survey, "n1 2").rows) == wanted
    assert not lightpath_table(survey, "nowhere").rows


def test_a_row_has_the_figures_of_its_trace(survey):
    for number, *_, thz, hops, km, loss, _ in lightpath_table(survey).values():
        trace = survey.trace(number)
        assert (thz, hops) == (trace.frequency_thz, trace.figures.hops)
        assert km == trace.figures.km or math.isclose(km, trace.figures.km, abs_tol=6e-4)
        assert math.isclose(loss, trace.figures.loss_db, abs_tol=6e-3)
