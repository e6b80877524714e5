"""Walks every URL as a stranger, a viewer and another member. A new URL is walked too."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver

from optimizer.library import DEFAULT_LIBRARY
from planner import actions
from planner.backups import KEPT
from planner.models import ApiToken, Project, Viewer

PUBLIC = {"healthz", "sign-in", "sign-in-link"}
OWN_ACCOUNT = {"sign-in", "sign-out", "set-password", "revoke-token"}
METHODS = ("get", "post", "put", "patch", "delete")
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<\w+:(\w+)>")
WORDS = {"change": "disable", "secret": "0" * 64, "key": "design.json", "name": "design.json"}


def routes(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern).strip("^$")
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, route)
        elif entry.name:
            yield entry.name, route


@pytest.fixture
def urls(member, finished_run, queued_run, drawing, study):
    """Every route, aimed at things of `member`'s that exist."""
    ApiToken.issue(member, name="ada's")
    topology = queued_run.topology
    ids = {
        "/upload/": topology.upload_id,
        "/topologies/": topology.pk,
        "/demand-sets/": queued_run.demand_set_id,
        "/drawings/": drawing.pk,
        "/libraries/": actions.add_library(member, DEFAULT_LIBRARY).pk,
        "/projects/": topology.project_id,
        "/studies/": study.pk,
        "/cancel/": queued_run.pk,
        "/runs/": finished_run.pk,
        "/tokens/": ApiToken.objects.get().pk,
        "/members/": member.pk,
    }

    def fill(route):
        pk = next((pk for part, pk in ids.items() if part in route), None)
        words = WORDS | ({"key": "star"} if "/catalogue/" in route else {})
        return PARAMETER.sub(lambda m: words.get(m[1] or m[2]) or str(pk), route)

    found = [(name, fill(route)) for name, route in routes()]
    assert len(found) > 50
    assert not [url for _, url in found if "None" in url]
    return found


def stored():
    """Every row, as a set."""
    return {(model, str(row)) for model in KEPT for row in model.objects.values_list()}


def call(client, method, url):
    body = {"name": "changed", "notes": "changed"}
    if method != "get" and url.startswith("/api/"):
        return getattr(client, method)(url, body, content_type="application/json")
    return getattr(client, method)(url, body if method == "post" else {})


def test_a_stranger_gets_nowhere(client, urls):
    before = stored()
    for name, url in urls:
        for method in METHODS if name not in PUBLIC else ():
            response = call(client, method, url)
            sent_away = response.status_code == 302 and response.url.startswith(
                "/accounts/sign-in/"
            )
            assert sent_away or response.status_code == 401, (method, url)
    assert stored() == before


def test_another_member_sees_everything_and_changes_nothing(client, other_member, urls):
    client.force_login(other_member, "django.contrib.auth.backends.ModelBackend")
    before, refused = stored(), set()
    for name, url in urls:
        for method in METHODS if name != "sign-out" else ():
            status = call(client, method, url).status_code
            assert status < 500, (method, url)
            if status == 403:
                refused.add((method, name))
    assert {row for row in before if row[0] is not Project} <= stored()  # Any member approves.
    assert all(name.endswith(("edit", "delete", "members")) for m, name in refused if m == "get")
    assert refused >= {
        *(("post", name) for name in ("run-cancel", "api-run-cancel", "members", "change-member")),
        *(("post", name) for name in ("study-cancel", "api-study-cancel")),
        ("post", "library-modes"),
        *(
            ("post", f"{item}-{verb}")
            for item in ("topology", "demand-set", "drawing", "library", "run", "study")
            for verb in ("edit", "delete")
        ),
        *(
            (method, f"api-{item}-detail")
            for item in ("topology", "demandset", "drawing", "library", "run", "study")
            for method in ("patch", "delete")
        ),
    }


def test_a_viewer_reads_everything_and_every_write_is_refused(signed_in, member, urls):
    """The viewer owns all there is, so that only the role can be what refuses."""
    Viewer.objects.create(user=member)
    by_token = Client(headers={"Authorization": f"Token {ApiToken.issue(member, name='x')}"})
    by_token.get("/api/v1/runs/")  # Notes that the token was used today.
    before, closed, links = stored(), set(), set()
    for name, url in urls:
        for client in (signed_in, by_token) if url.startswith("/api/v1/") else (signed_in,):
            for method in METHODS[1:] if name not in OWN_ACCOUNT else ():
                refusal = 405 if url in ("/api/schema/", "/api/docs/") else 403
                assert call(client, method, url).status_code == refusal, (method, url)
        page = signed_in.get(url)
        assert page.status_code < 500, url
        if page.status_code == 403:
            closed.add(url)
        elif page.status_code == 200 and page["Content-Type"].startswith("text/html"):
            links |= set(re.findall(r'href="(/[^"?#]*)', page.text))
            buttons = re.findall(r'<form[^>]*method="post"[^>]*>(.*?)</form>', page.text, re.S)
            assert name == "account" or sum("<button" in form for form in buttons) <= 1, url
    assert stored() == before
    assert all(re.search("/(new|edit|delete|copy|upload|preview|members)/", url) for url in closed)
    assert not links & closed


def test_no_change_is_made_without_a_csrf_token(administrator, urls):
    client = Client(enforce_csrf_checks=True)
    client.force_login(administrator, "django.contrib.auth.backends.ModelBackend")
    before = stored()
    for _, url in urls:
        for method in METHODS[1:]:
            assert client.generic(method.upper(), url).status_code == 403, (method, url)
    assert stored() == before


def test_every_answer_forbids_foreign_and_inline_scripts(signed_in, urls):
    for _, url in urls:
        policy = signed_in.get(url)["Content-Security-Policy"]
        assert "default-src 'self'" in policy.split("; "), url
        assert "script-src" not in policy, url
        assert "unsafe" not in policy or url == "/api/docs/", url
