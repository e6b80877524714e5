"""Whatever a release offered to browsers, scripts and programs is still there."""

import json
from pathlib import Path

import pytest

from tests.stored import interface
from tests.stored.interface import breaks, parameters

RELEASES = sorted(Path(interface.__file__).parent.glob("interface-*.json"))
NEVER_CALLABLE = ("optimizer.planning.assignment", "optimizer.planning.balancing")
"""Every call into them took the solver's internal `Instance`, so only their import is pinned."""


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem.removeprefix("interface-"))
def released(request):
    return json.loads(request.param.read_text())


def test_a_release_is_pinned():
    assert RELEASES


@pytest.mark.parametrize("part", [interface.pages, interface.api, interface.commands])
def test_released_routes_and_flags_hold(released, part):
    found = breaks(released[part.__name__], part())
    assert not found, "\n".join(found)


def test_released_python_names_and_signatures_hold(released):
    pins = {
        path: [] if path in NEVER_CALLABLE else facts
        for path, facts in released["python"].items()
        if path in NEVER_CALLABLE or path.partition(":")[0] not in NEVER_CALLABLE
    }
    found = breaks(pins, interface.python({path: pins[path] for path in pins if ":" not in path}))
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a=(), b=1: 0, True),
        (lambda a: 0, False),
        (lambda a, b: 0, False),
        (lambda a, b=2: 0, False),
        (lambda z, b=1: 0, False),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, /, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
    ],
)
def test_a_signature_may_only_grow(later, compatible):
    found = breaks({"f": parameters(lambda a, b=1: 0)}, {"f": parameters(later)})
    assert (found == []) == compatible


def call(sent, given, required=()):
    def content(fields, **more):
        return {"content": {"application/json": {"schema": {"properties": fields, **more}}}}

    operation = {
        "requestBody": content(sent, required=required),
        "responses": {"200": content(given)},
    }
    return interface.api({"paths": {"/runs/": {"post": operation}}})


NUMBER, TEXT = {"type": "number"}, {"type": "string"}
A, NULLABLE_A = {"a": NUMBER}, {"a": NUMBER | {"nullable": True}}


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (call(A | {"b": TEXT}, A | {"b": TEXT}), True),
        (call(A | {"b": {"properties": A, "required": ["a"]}}, A), True),
        (call(NULLABLE_A, A), True),
        (call(A, NULLABLE_A), False),
        (call(A, A, required=["a"]), False),
        (call({"a": TEXT}, A), False),
        (call(A, {"a": TEXT}), False),
        (call({}, A), False),
        (call(A, {}), False),
        ({}, False),
    ],
)
def test_a_call_may_only_grow(later, compatible):
    assert (breaks(call(A, A), later) == []) == compatible
