"""A body's size is checked before its content. `benchmarks/bodies.py` has the times."""

import json

import pytest
from rest_framework import serializers
from rest_framework.fields import empty

from optimizer import bulk_json
from planner.api.errors import MOST_ERRORS
from planner.api.serializers import drawings, reading
from planner.api.serializers.entries import Entries, NamedEntries
from planner.api.serializers.strict import Strict
from tests.planner.api.conftest import errors


def descendants(shape):
    return [shape, *(each for child in shape.__subclasses__() for each in descendants(child))]


def test_every_list_and_mapping_of_a_request_has_a_limit(api):
    api.get("runs/")  # Imports every serializer.
    shapes = [s for s in descendants(Strict) if not hasattr(s, "Meta") or s.Meta.fields]
    for name, field in (pair for shape in shapes for pair in shape().fields.items()):
        while hasattr(field, "child"):
            assert isinstance(field, Entries | NamedEntries), name
            assert field.max_length, name
            field = field.child


@pytest.mark.parametrize(
    ("path", "body", "field", "words"),
    [
        ("topologies/", {"links": [{}] * 5_001}, "links", "5,001 entries"),
        ("topologies/", {"positions": dict.fromkeys(range(1_001))}, "positions", "1,001 entries"),
        ("topologies/", {"positions": {"A": [None] * 3}}, "positions.A", "3 entries"),
        ("topologies/", {"warnings": ["x" * 10_001]}, "warnings[0]", "10000 characters"),
        ("topologies/", {"nodes": [{"name": "A", "x": [[0] * 600]}]}, "nodes[0]", "603 values"),
        ("verification/", {"design": dict.fromkeys(range(1_001))}, "design", "1,001 entries"),
        ("studies/", {"seeds": [-1] * 101}, "seeds", "101 entries"),
        ("drawings/", {"subnetworks": [{"fibres": [{}] * 5_001}] * 2}, "subnetworks", "10,002"),
        ("drawings/", {"subnetworks": [{}] * 10_001}, "subnetworks", "10,001 entries"),
        ("demand-sets/", {"kind": "x" * 10_001}, "kind", "10000 characters"),
        ("runs/", {"x" * 10_000: 1}, "x" * 200 + "…", "no such field"),
    ],
    ids=range(11),
)
def test_too_much_is_one_error(api, path, body, field, words):
    refusal = errors(api.post(path, body))
    assert words in refusal[field]
    assert not any(other.startswith(f"{field}[") for other in refusal)


def test_validation_stops_when_the_answer_is_full():
    trees = [{"id": 1, "fibres": [None] * 900}] * 10
    shape = drawings.NewDrawing(data={"subnetworks": trees})
    assert not shape.is_valid()
    assert sum(len(tree["fibres"]) for tree in shape.errors["subnetworks"].values()) <= MOST_ERRORS
    shape = Strict(data=dict.fromkeys(map(str, range(5_000))))
    assert not shape.is_valid()
    assert len(shape.errors) == MOST_ERRORS


@pytest.mark.parametrize(
    ("entry", "count", "words"),
    [("{}", 1_200_000, "1,200,003 objects and lists"), ("0", 500_001, "than 500,000 entries")],
)
def test_a_body_is_counted_before_it_is_parsed(api, monkeypatch, entry, count, words):
    monkeypatch.delattr(bulk_json, "jiter")
    body = f'{{"design": {{"lightpaths": [{",".join([entry] * count)}]}}}}'
    assert words in errors(api.post("verification/", body, content_type="application/json"))[None]


def test_punctuation_in_names_is_not_counted():
    names = ["\\", '"', '\\"' + "[{" * 700_000, "," * 600_000]
    assert bulk_json.parse(json.dumps(names).encode()) == names


@pytest.mark.parametrize(
    "value", [" A ", " ", "", "\0", "\ud800", 0, -1, 2.0, 1e308, True], ids=repr
)
@pytest.mark.parametrize(
    ("shape", "sound"),
    [
        (reading.Requests, {"source": "A", "target": "B", "count": 2}),
        (reading.Link, {"id": "L", "a": "A", "b": "B", "km": 2}),
        (drawings.Fibre, {"link": "L", "from": "A", "to": "B"}),
    ],
)
def test_an_entry_in_a_list_is_judged_as_it_is_alone(shape, sound, value):
    def outcome(validate, data):
        try:
            return validate(data)
        except serializers.ValidationError as error:
            return error.detail

    for name in sound:
        for given in (value, None, empty):
            entry = {k: v for k, v in (sound | {name: given}).items() if v is not empty}
            listed = outcome(Entries(child=shape()).run_validation, [entry])
            assert listed[0] == outcome(shape().run_validation, entry)
