from django.test import Client

from planner.models import ApiToken


def status_with(token):
    return Client().get("/api/v1/runs/", headers={"Authorization": f"Token {token}"}).status_code


def test_a_token_is_shown_once_and_works_until_it_is_revoked(signed_in):
    page = signed_in.post("/accounts/tokens/", {"name": "<b>scripts"})
    secret, token = page.context["new_token"], ApiToken.objects.get()
    assert secret in page.text
    assert "&lt;b&gt;scripts" in page.text
    assert secret not in str(ApiToken.objects.values().get()) + signed_in.get("/accounts/").text
    assert (status_with(secret), status_with(token.digest)) == (200, 401)
    assert ApiToken.objects.get().last_used_on
    signed_in.post(f"/accounts/tokens/{token.pk}/revoke/")
    assert status_with(secret) == 401


def test_a_token_needs_a_name(signed_in):
    assert "required" in signed_in.post("/accounts/tokens/", {"name": ""}).text
    assert not ApiToken.objects.exists()
