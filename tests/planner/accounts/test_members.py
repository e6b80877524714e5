import pytest
from django.contrib.auth.models import User
from django.test import Client

from planner.actions import members
from planner.models import ApiToken
from tests.planner.accounts.test_sign_in import is_signed_in
from tests.planner.accounts.test_tokens import status_with


@pytest.fixture
def in_charge(administrator):
    client = Client()
    client.get(members.issue_sign_in_path(administrator))
    return client


def change(client, member, word):
    response = client.post(f"/accounts/members/{member.pk}/{word}/", follow=True)
    member.refresh_from_db()
    return response


def test_a_new_member_comes_in_by_link_and_has_no_password(in_charge, client):
    page = in_charge.post("/accounts/members/", {"username": "chloé"})
    client.get(page.context["link"])
    assert is_signed_in(client)
    added = User.objects.get(username="chloé")
    assert not (added.has_usable_password() or added.is_staff)


@pytest.mark.parametrize(
    ("name", "words"), [("ada", "already exists"), ("ADA", "called ada"), ("a b", "valid username")]
)
def test_a_taken_or_bad_name_is_refused(in_charge, member, name, words):
    assert words in in_charge.post("/accounts/members/", {"username": name}).text
    assert User.objects.count() == 2


def test_disabling_shuts_every_door_and_keeps_the_work(in_charge, member, signed_in, queued_run):
    token, path = ApiToken.issue(member, name="scripts"), members.issue_sign_in_path(member)
    change(in_charge, member, "disable")
    assert not is_signed_in(signed_in)
    assert (status_with(token), Client().get(path).status_code) == (401, 410)
    assert in_charge.get(f"/api/v1/runs/{queued_run.pk}/").json()["owner"] == "ada"
    change(in_charge, member, "enable")
    assert status_with(token) == 200


def test_the_last_administrator_stays(in_charge, administrator, member):
    for word in ("disable", "demote"):
        assert "the only administrator" in change(in_charge, administrator, word).text
    change(in_charge, member, "appoint")
    assert change(in_charge, administrator, "demote").status_code == 200
    assert (administrator.is_staff, member.is_staff) == (False, True)
