import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planner import limits
from planner.models import DemandSet, Topology, Upload
from tests.factories import RING
from tests.planner.api.conftest import errors
from tests.shared_data import shared_file

TRIANGLE = b"""?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 8.5 50.0 )
  B ( 9.5 50.0 )
  C ( 9.5 51.0 )
)
LINKS (
  L1 ( A B ) 0.00 0.00 0.00 0.00 ( )
  L2 ( B C ) 0.00 0.00 0.00 0.00 ( )
  L3 ( C A ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( A B ) 1 25.0 UNLIMITED
  D2 ( A A ) 1 5.0 UNLIMITED
)
"""


def upload(api, content=TRIANGLE, path="topologies/", filename="triangle.txt", **fields):
    return api.post(path, {"file": SimpleUploadedFile(filename, content), **fields}, "multipart")


def test_a_file_gives_a_topology_and_its_demands(api):
    response = upload(api)
    topology = response.json()
    assert (response.status_code, response["Location"]) == (201, topology["url"])
    assert (topology["name"], topology["owner"], topology["link_count"]) == ("triangle", "ada", 3)
    assert any("itself" in warning for warning in topology["warnings"])
    [demand_set] = topology["demand_sets"]
    assert api.get(f"demand-sets/{demand_set}/").json()["request_count"] == 2
    assert api.get(f"topologies/{topology['id']}/exports/original/").content == TRIANGLE


def test_reading_options_apply_and_are_kept(api):
    topology = upload(api, capacity="10", direction="listed", lengths='{"L2": 7}').json()
    assert topology["options"]["capacity"] == 10
    requests = api.get(f"demand-sets/{topology['demand_sets'][0]}/requests/").json()["requests"]
    assert requests == [{"source": "A", "target": "B", "count": 3}]
    assert api.get(f"topologies/{topology['id']}/network/").json()["links"][1]["km"] == 7


@pytest.mark.parametrize(
    ("field", "value"),
    [("capacity", "0"), ("capacity", "nan"), ("direction", "up"), ("lengths", "[1]"), ("x", "1")],
)
def test_a_bad_option_is_named(api, field, value):
    assert errors(upload(api, **{field: value})).keys() == {field}


def test_a_broken_file_names_its_line_and_leaves_nothing(api):
    problem = errors(upload(api, TRIANGLE.replace(b"( B C )", b"( B X )")))["file"]
    assert "line 9" in problem
    assert "X" in problem
    assert not Upload.objects.exists()


def test_too_many_requests_leave_nothing_half_imported(api):
    assert "500,000" in errors(upload(api, capacity="0.00001"))["file"]
    assert not any(model.objects.exists() for model in (Upload, Topology, DemandSet))


def test_a_preview_saves_nothing(api):
    preview = upload(api, path="topologies/preview/", capacity="10").json()
    assert [request["count"] for request in preview["requests"]] == [3, 3]
    assert not Upload.objects.exists()


def test_a_preview_can_be_posted_back_as_json(api):
    preview = upload(api, path="topologies/preview/", lengths='{"L1": 7, "L2": 8, "L3": 9}').json()
    topology = api.post("topologies/", preview | {"name": "Copy"}).json()
    network = api.get(f"topologies/{topology['id']}/network/").json()
    assert (topology["name"], topology["source"]) == ("Copy", "json")
    assert all(network[part] == preview[part] for part in ("nodes", "links", "positions"))
    requests = api.get(f"demand-sets/{topology['demand_sets'][0]}/requests/").json()["requests"]
    assert requests == preview["requests"]


def test_json_needs_only_links(api):
    topology = api.post("topologies/", {"links": [{"a": "A", "b": "B"}]}).json()
    assert (topology["node_count"], topology["has_lengths"]) == (2, False)


def test_an_error_in_json_names_its_path(api):
    body = json.loads(json.dumps(RING))
    body["links"][2]["km"] = -1
    del body["links"][3]["b"]
    assert errors(api.post("topologies/", body)).keys() == {"links[2].km", "links[3].b"}


def test_too_many_nodes_are_refused(api):
    links = [{"a": "hub", "b": f"n{i}"} for i in range(limits.NODES)]
    refused = errors(api.post("topologies/", {"links": links}))
    assert refused == {None: "That is 1,001 nodes; this service takes at most 1,000."}


def test_the_catalogue_is_searched_and_imported(api):
    assert [entry["key"] for entry in api.get("catalogue/?q=polska").json()] == ["polska"]
    topology = api.post("catalogue/polska/import/").json()
    kinds = [api.get(f"demand-sets/{pk}/").json()["kind"] for pk in topology["demand_sets"]]
    assert (topology["node_count"], kinds) == (12, ["file", "uniform"])
    assert errors(api.post("catalogue/atlantis/import/"), 404)


def test_a_name_stays_text_in_the_download(api):
    topology = upload(api, filename='Málaga; "Sur".txt').json()
    assert topology["name"] == 'Málaga; "Sur"'
    disposition = api.get(f"topologies/{topology['id']}/exports/original/")["Content-Disposition"]
    assert disposition == "attachment; filename*=utf-8''M%C3%A1laga%3B%20%22Sur%22.txt"


def test_the_largest_real_network_is_within_the_limits(api):
    topology = upload(api, shared_file("sndlib/native/brain.txt").read_bytes()).json()
    uniform = api.post("demand-sets/", {"topology": topology["id"], "kind": "uniform"}).json()
    assert uniform["request_count"] == 25_760


@pytest.mark.parametrize("name", ["network.txt", "network.xml", "network.json"])
def test_an_exported_demand_set_imports_as_it_was(api, demand_set, name):
    exported = api.get(f"demand-sets/{demand_set.pk}/exports/{name}/").content
    copy = Topology.objects.get(pk=upload(api, exported).json()["id"])
    assert copy.network == demand_set.topology.network
    assert set(copy.demand_sets.get().demands) == set(demand_set.demands)


def test_a_template_imports_as_it_is(api):
    assert upload(api, api.get("templates/links.csv/").content).json()["has_lengths"]
    assert "links.csv" in errors(api.get("templates/x/"), 404)[None]


@pytest.mark.parametrize("capacity", [10, 10.0, "10G", "0.01 Tbit/s"])
def test_a_capacity_is_a_number_or_a_rate(api, capacity):
    topology = upload(api, capacity=capacity).json()
    assert topology["options"]["capacity"] == capacity
    body = {"topology": topology["id"], "kind": "file", "capacity": capacity}
    assert api.post("demand-sets/", body, "json").json()["request_count"] == 6
    assert errors(api.post("demand-sets/", body | {"capacity": True}, "json")).keys() == {
        "capacity"
    }


def test_a_file_that_counts_too_many_requests_still_gives_its_topology(api):
    content = b"from,to,km\nA,B,5\n\nsource,target,requests\nA,B,1000000\n"
    topology = upload(api, content).json()
    assert (topology["link_count"], topology["demand_sets"]) == (1, [])
    assert "2,000,000 requests" in topology["warnings"][-1]
