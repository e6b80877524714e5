"""The pages of topologies and demand sets."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from optimizer import catalogue
from optimizer.formats import TEMPLATES
from planner.models import DemandSet, Topology
from tests.planner.pages.markup import text_of

SNDLIB = b"""?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 8 50 )
  B ( 11 54 )
  C ( 11 50 )
)
LINKS (
  L1 ( A B ) 0 0 0 0 ( )
  L2 ( B C ) 0 0 0 0 ( )
)
DEMANDS (
  D1 ( A C ) 1 250 UNLIMITED
  D2 ( B B ) 1 10 UNLIMITED
)
"""


def upload(client, content=SNDLIB, address="/topologies/upload/", **fields):
    return client.post(address, {"file": SimpleUploadedFile("net.txt", content), **fields}).url


def requests_of(demand_set):
    return {d.source + d.target: d.count for d in demand_set.demands}


def test_the_preview_shows_the_reading_and_saves_nothing(signed_in):
    response = signed_in.get(upload(signed_in))
    text = text_of(response)
    assert "Nodes 3 Links 2 Pairs with demand 2 Requests 2" in text
    assert "The format is SNDlib native" in text
    assert "Map of 3 nodes and 2 links" in response.text
    warnings = response.context["reading"].warnings
    assert warnings and all(warning in text for warning in warnings)
    assert not Topology.objects.exists()


def test_corrections_show_in_the_preview_and_are_saved(signed_in):
    preview = upload(signed_in)
    corrections = {"capacity": 100, "direction": "listed", "coordinates": "plane"}
    corrections |= {"km_per_unit": 10, "km:L2": "77.5"}
    assert "Pairs with demand 1 Requests 3" in text_of(signed_in.post(preview, corrections))
    signed_in.post(preview, corrections | {"save": 1, "name": "Mine"})
    topology = Topology.objects.get(name="Mine", coordinates="plane")
    assert [link.km for link in topology.network.links] == [50, 77.5]
    assert requests_of(topology.demand_sets.get()) == {"AC": 3}


@pytest.mark.parametrize(
    "wrong", [{"km:L1": "far"}, {"km:L1": "-5"}, {"km:L1": "nan"}, {"capacity": 0}], ids=str
)
def test_a_bad_correction_loses_no_other(signed_in, wrong):
    response = signed_in.post(upload(signed_in), {"km:L2": "77.5", "save": 1, **wrong})
    assert 'role="alert"' in response.text.split('id="preview"')[1]
    assert 'value="77.5"' in response.text
    assert not Topology.objects.exists()


@pytest.mark.parametrize("content", [b"", b"\x00\x01\x02", SNDLIB.replace(b"( B C )", b"( B Z )")])
def test_an_unreadable_file_says_what_to_do(signed_in, content):
    text = text_of(signed_in.get(upload(signed_in, content)))
    assert "The file could not be read" in text and "upload it again" in text


def test_a_node_list_places_the_nodes_of_a_link_list(signed_in):
    preview = upload(signed_in, b"from,to\nA,B\n")
    nodes = SimpleUploadedFile("nodes.csv", b"name,longitude,latitude\nA,8,50\nB,9,50\n")
    kept = signed_in.post(preview, {"node_file": nodes}).context["node_upload"]
    signed_in.post(preview, {"node_upload": kept.pk, "save": 1})
    assert Topology.objects.get().network.links[0].km == pytest.approx(71.5, abs=0.1)


def test_the_catalogue_is_searched_and_imports_in_one_step(signed_in):
    found = signed_in.get("/topologies/catalogue/?q=germany17").context["entries"]
    assert found == (catalogue.get("nobel-germany"),)
    response = signed_in.post("/topologies/catalogue/nobel-germany/", follow=True)
    assert "17 nodes, 26 links" in text_of(response)
    assert signed_in.post("/topologies/catalogue/atlantis/").status_code == 404


def test_uniform_and_seeded_random_demand(signed_in, topology):
    address = f"/topologies/{topology.pk}/demand-sets/new/"
    response = signed_in.post(address, {"kind": "uniform"}, follow=True)
    assert "Requests 12" in text_of(response) and "Heat map" in response.text
    for seed in (4, 4, 5):
        signed_in.post(address, {"kind": "random", "low": 1, "high": 3, "seed": seed})
    first, again, other = map(requests_of, DemandSet.objects.filter(kind="random").order_by("id"))
    assert first == again != other
    assert set(first.values()) == {1, 2, 3}
    refused = signed_in.post(address, {"kind": "random", "low": 3, "high": 1, "seed": 0})
    assert refused.context["random_form"].errors


def test_a_demand_file_is_previewed_and_saved(signed_in, topology):
    address = f"/topologies/{topology.pk}/demand-sets/new/"
    preview = upload(signed_in, b"source,target,traffic\nA,C,250\n", address, kind="file")
    assert "Requests 6" in text_of(signed_in.post(preview, {"capacity": 100}))
    signed_in.post(preview, {"capacity": 100, "save": 1})
    assert requests_of(DemandSet.objects.get()) == {"AC": 3, "CA": 3}


@pytest.mark.parametrize(
    ("query", "good", "bad", "message"),
    [
        ("", {"count-0-2": " 4", "count-1-0": "0"}, {"count-0-1": "1.5"}, "A → B: “1.5”"),
        (
            "?as=list",
            {"lines": "source,target,requests\nA,C,4"},
            {"lines": "from,to\nA,Zed"},
            "Zed",
        ),
    ],
    ids=["matrix", "list"],
)
def test_an_edited_copy_leaves_the_original(signed_in, demand_set, query, good, bad, message):
    address = f"/demand-sets/{demand_set.pk}/copy/{query}"
    assert message in signed_in.post(address, bad).context["form"].non_field_errors()[0]
    signed_in.post(address, good)
    copy, original = DemandSet.objects.all()
    assert requests_of(copy) == {"AC": 4}
    assert original.request_count == 12


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_downloads(signed_in, name):
    response = signed_in.get(f"/topologies/templates/{name}")
    assert response.content and name in response.headers["Content-Disposition"]


def test_a_preview_with_too_many_requests_takes_another_capacity(signed_in):
    preview = upload(signed_in)
    refused = signed_in.post(preview, {"capacity": "100k", "save": 1})
    assert "5,000,000 requests" in text_of(refused)
    assert 'value="100k"' in refused.text
    signed_in.post(preview, {"capacity": "100 Gbit/s", "save": 1})
    assert requests_of(DemandSet.objects.get()) == {"AC": 3, "CA": 3}
