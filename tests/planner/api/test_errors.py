"""Every refusal has the same shape."""

import pytest
from django.db import OperationalError
from django.test import Client
from rest_framework.throttling import UserRateThrottle

from planner import actions, limits
from tests.planner.api.conftest import errors


@pytest.mark.parametrize(
    "body",
    ["{", "[1]", "null", '{"trees": NaN}', "[" * 100_000, '{"\\ud800": 1}', b"\xff"],
    ids=lambda body: repr(body[:15]),
)
def test_a_body_that_is_no_json_object(api, body):
    assert errors(api.post("runs/", body, content_type="application/json"))


def test_a_wrong_content_type_method_or_path(api):
    assert "text/plain" in errors(api.post("runs/", "{}", content_type="text/plain"), 415)[None]
    assert "PUT" in errors(api.put("runs/1/", {}), 405)[None]
    assert "slash" in errors(api.post("runs", {}), 404)[None]
    assert errors(api.get("runs/999/"), 404)
    assert errors(api.get(f"runs/{10**30}/"), 404)


@pytest.mark.parametrize("header", ["", "Token", "Token wrong", "Token é", "Bearer x"])
def test_a_missing_or_wrong_token(api, header):
    api.credentials(HTTP_AUTHORIZATION=header)
    assert errors(api.get("runs/"), 401)


def test_a_large_body_is_refused_unread(api):
    response = api.post("topologies/", {}, CONTENT_LENGTH=str(100 * limits.MB))
    assert errors(response, 413)[None].startswith("That is 100 MB; this service takes at most 64")


def test_too_many_calls_are_told_how_long_to_wait(api, monkeypatch):
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "2/minute")
    responses = [api.get("runs/") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert errors(responses[-1], 429)
    assert 0 < int(responses[-1]["Retry-After"]) <= 60


@pytest.mark.parametrize(("fault", "status"), [(OperationalError, 503), (KeyError, 500)])
def test_a_fault_of_the_server_gives_nothing_away(api, demand_set, monkeypatch, fault, status):
    def fail(*args, **options):
        raise fault("secret")

    monkeypatch.setattr(actions, "start_run", fail)
    assert "secret" not in errors(api.post("runs/", {"demand_set": demand_set.pk}), status)[None]


def test_a_browsers_call_that_fails_the_csrf_check_is_logged(member, caplog):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(member)
    assert errors(browser.post("/api/v1/runs/", headers={"Origin": "http://b.example"}), 403)
    assert "http://b.example does not match any trusted origins" in caplog.text


@pytest.mark.parametrize(
    ("charset", "status"), [("latin-1", 200), ("punycode", 400), ("bz2_codec", 400)]
)
def test_a_body_in_another_character_set(api, topology, charset, status):
    kind = f"application/json; charset={charset}"
    body = '{"name": "Köln"}'.encode("latin-1")
    answer = api.generic("PATCH", f"topologies/{topology.pk}/", body, kind)
    assert (answer.status_code, answer.json().get("name", "Köln")) == (status, "Köln")
