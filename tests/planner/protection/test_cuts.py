"""What a failure does, on its page and in the API."""

import pytest

from optimizer.planning.cuts import Cuts
from planner import actions, limits
from tests.planner.api.conftest import errors
from tests.planner.pages.designs import PATH, run_on
from tests.planner.pages.markup import section, text_of


def test_the_api_answers_as_the_command_does(api, partly):
    def cuts(query=""):
        return api.get(f"runs/{partly.pk}/cuts/?{query}").json()

    found = Cuts(partly.topology.network, partly.design)
    assert (cuts(), cuts("by=node")) == (found.document(), found.document("node"))
    assert cuts("link=AH&requests=false") == {"cuts": [{"link": "AH", "lost": 0, "switched": 2}]}
    assert cuts("node=K")["cuts"][0]["lost_requests"][0] == {
        "source": "H",
        "target": "S",
        "count": 1,
    }


@pytest.mark.parametrize(
    ("query", "field"),
    [
        *(("link=XY", "link"), ("node=", "node"), ("link=AH&node=A", "node")),
        *(("by=fibre", "by"), ("by=node&link=AH", "by"), ("", "requests")),
    ],
)
def test_the_api_refuses_what_it_cannot_answer(api, partly, monkeypatch, query, field):
    monkeypatch.setattr(limits, "CUT_PAIRS", 7)
    assert list(errors(api.get(f"runs/{partly.pk}/cuts/?{query}"))) == [field]


def test_the_map_shows_the_backups_that_take_over(signed_in, partly):
    text = text_of(section(signed_in, f"/runs/{partly.pk}/cuts/?link=AH", "failure"))
    assert "0 requests lost , 2 switched to a backup" in text
    assert "A → H, link AH: down, 1 switched away" in text
    assert "K → H, link HK: 1 taking over" in text and "A H Switches to its backup 1" in text
    text = text_of(signed_in.get(f"/runs/{partly.pk}/cuts/?node=K"))
    assert "2 requests lost" in text and "the 2 that start or end here" in text


def test_a_passive_design_opens_on_its_worst_cut(signed_in, member, demand_set):
    run = run_on(member, demand_set, {1: PATH})
    assert "The worst cut, of link BC, loses 8 requests." in text_of(
        signed_in.get(f"/runs/{run.pk}/")
    )
    text = text_of(signed_in.get(f"/runs/{run.pk}/cuts/"))
    assert "Without link BC, B – C 8 requests lost" in text and "A → B, link AB: 2 lost" in text
    assert "BC B – C 8 0 AB A – B 6 0 CD C – D 6 0 DA D – A 0 0" in text
    assert signed_in.get(f"/runs/{run.pk}/cuts/?link=XY").status_code == 404


def test_a_run_with_no_design_has_no_cuts(api, signed_in, queued_run):
    assert signed_in.get(f"/runs/{queued_run.pk}/cuts/").status_code == 404
    assert "has no design" in errors(api.get(f"runs/{queued_run.pk}/cuts/"), 404)[None]


def test_names_stay_text(signed_in, member):
    a, link = '<b x="&', "=<u>#1"
    topology = actions.import_json(member, {"links": [{"id": link, "a": a, "b": "B"}]})
    run = run_on(member, actions.add_uniform_demands(member, topology), {1: [(a, "B"), ("B", a)]})
    for page, query in (("", {}), ("cuts/", {"node": a}), ("cuts/", {"link": link})):
        answer = signed_in.get(f"/runs/{run.pk}/{page}", query)
        assert link in text_of(answer) and "<b x" not in answer.text and "<u>" not in answer.text
    assert "cuts/?link=%3D%3Cu%3E%231" in answer.text
    assert f"'{link}" in signed_in.get(f"/runs/{run.pk}/export/cuts.csv").text
