"""Growth, hubs, editing both ways, and the upload with no capacity."""

import pytest
from django.core.files.base import ContentFile

from optimizer.formats import ReadOptions
from planner import actions
from planner.models import DemandSet
from tests.planner.api.conftest import errors
from tests.planner.pages.markup import text_of, value

TRAFFIC = b"source,target,traffic\nA,B,30\nA,C,90\nB,C,5000\n"


def counts(pk):
    return {d.source + d.target: d.count for d in DemandSet.objects.get(pk=pk).demands}


@pytest.fixture
def measured(member, topology):
    upload = actions.receive(member, ContentFile(TRAFFIC, name="traffic.csv"))
    options = ReadOptions(capacity=100, direction="listed")
    return actions.import_demands(member, topology, upload, options)


def grow(api, pk, percent):
    return api.post(f"demand-sets/{pk}/grow/", {"percent": percent}).json()


def test_growth_applies_before_rounding_and_compounds(api, measured):
    assert counts(grow(api, measured.pk, 10)["id"]) == {"AB": 1, "AC": 1, "BC": 55}
    grown = grow(api, measured.pk, 20)
    assert (grown["name"], grown["warnings"]) == ("traffic +20%", [])
    assert counts(grown["id"]) == {"AB": 1, "AC": 2, "BC": 60}
    assert counts(grow(api, grown["id"], 50)["id"]) == {"AB": 1, "AC": 2, "BC": 90}
    listed = api.get(f"demand-sets/{grown['id']}/requests/").json()["requests"]
    assert listed[0] == {"source": "A", "target": "B", "count": 1}


def test_traffic_survives_copying_and_rounding_up(api, copy_of, measured):
    [brought] = copy_of(measured.topology, rename_nodes={"A": "X"})["demand_sets"]
    even = api.post(f"demand-sets/{brought}/symmetric/").json()
    assert counts(grow(api, even["id"], 20)["id"]).items() >= {"BX": 1, "CX": 2}.items()


def test_where_only_requests_are_known_growth_says_so(api, signed_in, demand_set):
    page = signed_in.post(demand_set.get_absolute_url(), {"percent": 20}, follow=True)
    assert "Only requests are known for 12 pairs" in text_of(page)
    again = grow(api, page.context["demand_set"].pk, 20)
    assert (again["request_count"], len(again["warnings"])) == (24, 1)
    assert "above -100" in text_of(signed_in.post(demand_set.get_absolute_url(), {"percent": -100}))


def test_growth_past_the_limit_is_refused(api, measured):
    huge = grow(api, measured.pk, 100_000)
    refusal = api.post(f"demand-sets/{huge['id']}/grow/", {"percent": 100_000})
    assert "smaller growth" in errors(refusal)["percent"]


@pytest.mark.parametrize(
    ("to", "pairs"), [("nearest", "AB BA CD DC"), ("all", "AB AC AD BA BC CA CB CD DA DC")]
)
def test_hub_traffic(api, signed_in, topology, to, pairs):
    asked = {"kind": "hub", "hubs": ["A", "C"], "to": to, "count": 2}
    made = api.post("demand-sets/", asked | {"topology": topology.pk}).json()
    assert counts(made["id"]) == dict.fromkeys(pairs.split(), 2)
    signed_in.post(f"/topologies/{topology.pk}/demand-sets/new/", asked)
    assert counts(made["id"] + 1) == counts(made["id"])


@pytest.mark.parametrize(
    ("hubs", "words"), [([], "at least one"), (["Q"], "'Q' is not a node"), (["A"], "from 'E'")]
)
def test_hubs_that_will_not_do(api, copy_of, topology, hubs, words):
    asked = {"topology": copy_of(topology, add_nodes=["E"])["id"], "kind": "hub", "hubs": hubs}
    assert words in errors(api.post("demand-sets/", asked))["hubs"]


def test_a_change_both_ways_leaves_other_pairs_alone(api, signed_in, measured):
    address = f"/demand-sets/{measured.pk}/copy/"
    cells = {"count-0-1": "4", "count-0-2": "1", "count-1-2": "", "both_ways": "on"}
    made = signed_in.post(address, cells, follow=True).context["demand_set"]
    assert counts(made.pk) == {"AB": 4, "BA": 4, "AC": 1}
    assert made.loads == {("A", "C"): 0.9}
    refused = signed_in.post(address, cells | {"count-1-0": "5"})
    assert "A→B is set to 4 and B→A to 5" in text_of(refused)
    assert value(refused, "count-1-0") == "5"
    asked = {"topology": measured.topology_id, "kind": "list", "both_ways": True}
    listed = api.post("demand-sets/", asked | {"requests": [{"source": "A", "target": "D"}]})
    assert counts(listed.json()["id"]) == {"AD": 1, "DA": 1}


def test_no_capacity_is_the_first_warning_and_one_press_mends_it(signed_in, topology):
    sent = {"kind": "file", "file": ContentFile(b"source,target,traffic\nA,B,198\n", name="t.csv")}
    address = signed_in.post(f"/topologies/{topology.pk}/demand-sets/new/", sent).url
    text = text_of(signed_in.get(address))
    assert text.index("even that with 198 units") < text.index("Pairs with demand")
    assert "100 would make 4 requests. Use a capacity of 100" in text
    mended = signed_in.post(address, {"use_capacity": "100"})
    assert (mended.context["requests"], value(mended, "capacity")) == (4, "100")
    assert "No capacity per wavelength" not in mended.text
