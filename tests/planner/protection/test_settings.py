"""Asking for duplex and protection, and verifying designs that have them."""

import pytest

from planner import actions
from planner.models import DemandSet, Run, Study
from tests.planner.api.conftest import errors
from tests.planner.pages.markup import fields, selected, text_of, value


@pytest.fixture
def uneven(member, topology):
    requests = [{"source": "A", "target": "C", "count": 3}, {"source": "C", "target": "A"}]
    return actions.add_listed_demands(member, topology, requests, name="<i>June")


def test_uneven_traffic_is_refused_and_rounded_up(api, uneven):
    asked = {"demand_set": uneven.pk, "duplex": True}
    assert "A→C has 3 and C→A has 1" in errors(api.post("runs/", asked))["duplex"]
    copy = api.post(f"demand-sets/{uneven.pk}/symmetric/").json()
    assert (copy["name"], copy["request_count"]) == ("<i>June, rounded up", 6)
    run = api.post("runs/", asked | {"demand_set": copy["id"]}).json()
    assert (run["duplex"], run["protect"], run["protection"]) == (True, False, None)


def test_the_run_form_takes_the_copy_and_keeps_the_settings(signed_in, uneven):
    sent = fields(uneven, duplex="on", reach_km=900)
    refused = signed_in.post("/runs/new/", sent)
    assert "In “<i>June”, duplex needs" in text_of(refused) and "<i>" not in refused.text
    assert "Save a rounded-up copy" in refused.text
    again = signed_in.post("/runs/new/", sent | {"round_up": "on"})
    assert selected(again, "demand_set") == str(DemandSet.objects.latest("id").pk) != str(uneven.pk)
    assert "Each of the 6 requests" in text_of(again) and value(again, "reach_km") == "900"
    assert not Run.objects.exists()


def test_the_study_form_rounds_up_only_the_uneven_sets(signed_in, demand_set, uneven):
    sent = {"topology": uneven.topology_id, "demand_sets": [demand_set.pk, uneven.pk]}
    sent |= {"duplex": "on", "method": "auto", "time_limit_s": 1}
    assert "Save a rounded-up copy" in signed_in.post("/studies/new/check/", sent).text
    form = signed_in.post("/studies/new/", sent | {"round_up": "on"}).context["form"]
    chosen = {each.name for each in form.cleaned_data["demand_sets"]}
    assert chosen == {"Uniform", "<i>June, rounded up"} and not Study.objects.exists()


@pytest.mark.parametrize(
    ("asked", "field", "words"),
    [
        ({"duplex": True, "method": "paper"}, "method", "use 'auto' for duplex"),
        ({"protect": True, "method": "paper"}, "method", "plans no backups"),
        ({"duplex": True, "fewest_roadms": True}, "fewest_roadms", "or ask for protection"),
    ],
)
def test_clashes_are_refused_before_queueing(api, demand_set, asked, field, words):
    assert words in errors(api.post("runs/", {"demand_set": demand_set.pk} | asked))[field]


def test_backups_are_kept_only_under_protection(api, partly):
    asked = {"demand_set": partly.demand_set_id, "fix": {"run": partly.pk}}
    assert api.post("runs/", asked).status_code == 201
    asked["keep_lightpaths"] = True
    assert "include backups" in errors(api.post("runs/", asked))["fix"]
    run = Run.objects.get(pk=api.post("runs/", asked | {"protect": True}).json()["id"])
    assert run.problem.fixed.lightpaths == partly.design.lightpaths


def test_verification_counts_backups_and_names_a_breach(api, partly):
    design = api.get(f"runs/{partly.pk}/design/").json()
    asked = {"demand_set": partly.demand_set_id, "design": design, "duplex": True}
    verdict = api.post("verification/", asked).json()
    assert verdict["valid"] and verdict["without_backup"] == design["without_backup"]
    assert verdict["protection"] == {"protected": 2, "unprotected": 2, "unprotectable": 2}
    design["lightpaths"][0]["wavelength"] = 9
    verdict = api.post("verification/", asked).json()
    assert {each["rule"] for each in verdict["violations"]} == {8} and not verdict["protection"]
