from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from planner.actions import members
from planner.models import SignInLink

PASSWORD = "lasing-ring-42"
NEW_PASSWORD = {"new_password1": "passive-tree-7", "new_password2": "passive-tree-7"}


@pytest.fixture
def ada(member):
    member.set_password(PASSWORD)
    member.save()
    return member


def sign_in(client, password=PASSWORD, **fields):
    return client.post("/accounts/sign-in/", {"username": "ada", "password": password, **fields})


def is_signed_in(client):
    return client.get("/accounts/").status_code == 200


def test_a_password_signs_in_and_leads_back_to_the_page(client, ada):
    assert sign_in(client, next="/topologies/").url == "/topologies/"
    client.post("/accounts/sign-out/")
    assert not is_signed_in(client)
    assert sign_in(client, next="https://example.com/").url == "/"


def test_five_wrong_passwords_lock_the_name_but_not_its_links(client, ada):
    statuses = [sign_in(client, "guess").status_code for _ in range(5)]
    assert statuses == [200, 200, 200, 200, 429]
    assert "Too many attempts" in sign_in(client).text
    assert not is_signed_in(client)
    client.get(members.issue_sign_in_path(ada))
    assert is_signed_in(client)


def test_a_link_works_once_and_is_stored_hashed(client, member):
    path = members.issue_sign_in_path(member)
    assert SignInLink.objects.get().digest not in path
    assert client.head(path).status_code == 405  # Link checkers do not spend it.
    assert client.get(path).url == "/"
    assert is_signed_in(client)
    latecomer = Client()
    assert latecomer.get(path).status_code == 410
    assert not is_signed_in(latecomer)


def test_a_link_expires(client, member):
    path = members.issue_sign_in_path(member)
    SignInLink.objects.update(created_at=timezone.now() - timedelta(days=3, seconds=1))
    assert client.get(path).status_code == 410


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(client, ada):
    elsewhere = Client()
    sign_in(client), sign_in(elsewhere)
    assert client.post("/accounts/password/", NEW_PASSWORD).status_code == 200
    assert client.post("/accounts/password/", NEW_PASSWORD | {"old_password": PASSWORD}).url
    assert is_signed_in(client)
    assert not is_signed_in(elsewhere)


def test_a_link_stands_in_for_a_forgotten_password(client, ada):
    client.get(members.issue_sign_in_path(ada))
    weak = client.post("/accounts/password/", dict.fromkeys(NEW_PASSWORD, "password"))
    assert "too common" in weak.text
    client.post("/accounts/password/", NEW_PASSWORD)
    assert sign_in(Client(), "passive-tree-7").status_code == 302
    assert "old_password" in client.get("/accounts/").text
