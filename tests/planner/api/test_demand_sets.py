import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.planner.api.conftest import errors
from tests.planner.api.test_topologies import TRIANGLE, upload


@pytest.fixture
def add(api, topology):
    return lambda kind, **body: api.post(
        "demand-sets/", {"topology": topology.pk, "kind": kind, **body}
    )


def requests_of(api, response):
    assert response.status_code == 201, response.content
    return api.get(f"demand-sets/{response.json()['id']}/requests/").json()["requests"]


def test_uniform_has_one_request_per_ordered_pair(api, add):
    assert [request["count"] for request in requests_of(api, add("uniform"))] == [1] * 12


def test_random_follows_its_seed(api, add):
    first, again, other = (requests_of(api, add("random", seed=seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert {request["count"] for request in first} == {1, 2, 3}


def test_a_list_runs_only_as_listed(api, add):
    listed = add("list", requests=[{"source": "A", "target": "C"}])
    assert requests_of(api, listed) == [{"source": "A", "target": "C", "count": 1}]


def test_a_file_attaches_to_a_topology(api, topology):
    body = {"topology": topology.pk, "kind": "file", "capacity": 5, "direction": "listed"}
    for path in ("demand-sets/preview/", "demand-sets/"):
        file = SimpleUploadedFile("june.txt", TRIANGLE)
        response = api.post(path, body | {"file": file}, "multipart")
    assert requests_of(api, response) == [{"source": "A", "target": "B", "count": 5}]
    assert topology.demand_sets.get().name == "june"


def test_a_topologys_own_file_can_be_read_again(api):
    body = {"topology": upload(api).json()["id"], "kind": "file", "capacity": 5}
    assert [r["count"] for r in requests_of(api, api.post("demand-sets/", body))] == [5, 5]


@pytest.mark.parametrize(
    ("kind", "body", "field", "words"),
    [
        ("even", {}, "kind", "not a valid choice"),
        ("uniform", {"topology": 999}, "topology", "does not exist"),
        ("uniform", {"topology": 10**30}, "topology", "does not exist"),
        ("uniform", {"seed": 1}, "seed", "no such field"),
        ("random", {"low": 3, "high": 2}, "high", "from 3 to 2"),
        ("random", {"low": 50_000, "high": 50_000}, "high", "500,000"),
        ("list", {"requests": []}, "requests", "no "),
        ("list", {"requests": [{"source": "A", "target": "Z"}]}, "requests", "Z"),
        ("list", {"requests": [{"source": "A"}]}, "requests[0].target", "required"),
        ("file", {}, "file", "no demands"),
    ],
)
def test_bad_input_names_its_field(add, kind, body, field, words):
    assert words in errors(add(kind, **body))[field]


def test_an_unknown_node_is_named_by_its_place_in_the_list(add):
    ends = ["AB", "aC", "BA", "AZ"]
    refusal = errors(add("list", requests=[{"source": a, "target": b} for a, b in ends]))
    assert refusal["requests"].startswith('requests[3]: demand "A→Z" names the unknown node "Z"')
