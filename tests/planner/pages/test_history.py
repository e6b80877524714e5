import pytest

from planner import actions
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import text_of


@pytest.fixture
def history(member, other_member, demand_set):
    run_on(member, demand_set, {1: PATH}, {"wavelengths": 14}, trees=1, name="worse")
    run_on(member, demand_set, {1: PATH}, trees=1, name="better", notes="for the board")
    run_on(other_member, demand_set, {1: PATH}, {"wavelengths": 13}, trees=2, name="other")
    actions.start_run(member, demand_set, name="waiting")


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("", "waiting other better worse"),
        ("q=BOARD", "better"),
        ("owner=bob", "other"),
        ("state=queued&topology=", "waiting"),
        ("best=true", "other better"),
        ("ordering=wavelengths", "better other worse waiting"),
        ("ordering=-wavelengths&page=99", "worse other better waiting"),
    ],
)
def test_the_address_holds_the_state(signed_in, history, query, names):
    assert " ".join(run.name for run in signed_in.get(f"/runs/?{query}").context["runs"]) == names


def test_the_best_of_a_scenario_does_not_depend_on_the_filter(signed_in, history):
    assert signed_in.get("/runs/").text.count("badge best") == 1  # The other has no rival.
    assert "badge best" not in signed_in.get("/runs/?q=worse").text


def test_a_row_has_the_run_at_a_glance(signed_in, history):
    text = text_of(signed_in.get("/runs/?q=better"))
    assert "for the board Finished Ring Uniform 1 any Best 12 4.5 gap 162.1% 2 83.4%" in text
    assert "auto, seed 0 just now ada" in text


def test_paging_and_sorting_keep_the_filters(signed_in, member, demand_set):
    for _ in range(26):
        actions.start_run(member, demand_set)
    page = signed_in.get("/runs/?state=queued&ordering=name").text
    assert 'href="/runs/?state=queued&amp;ordering=name&amp;page=2"' in page
    assert 'href="/runs/?state=queued&amp;ordering=-name"' in page


@pytest.mark.parametrize("query", ["topology=x", "ordering=secret", "q=%00", "demand_set=-1"])
def test_a_senseless_filter_is_named_and_ignored(signed_in, history, query):
    text = text_of(signed_in.get(f"/runs/?{query}"))
    assert f"“{query.split('=')[0]}” that was ignored" in text
    assert "Runs 1–4 of 4" in text


def test_no_match_offers_a_way_back(signed_in, history):
    assert "Clear the filters" in text_of(signed_in.get("/runs/?q=nothing"))
