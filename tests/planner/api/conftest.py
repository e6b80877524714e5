import pytest
from rest_framework.test import APIClient

from planner.models import ApiToken


class Api(APIClient):
    """Paths are relative to /api/v1/, and bodies are JSON unless they say otherwise."""

    def __init__(self, user):
        super().__init__(HTTP_AUTHORIZATION=f"Token {ApiToken.issue(user, name='test')}")
        self.default_format = "json"

    def generic(self, method, path, *args, **options):
        return super().generic(method, f"/api/v1/{path}", *args, **options)


def errors(response, status=400):
    """The messages of a refusal, by field."""
    assert response.status_code == status, response.content
    found = {}
    for error in response.json()["errors"]:
        assert error.keys() == {"field", "code", "message"}
        found[error["field"]] = f"{found.get(error['field'], '')} {error['message']}".strip()
    return found


@pytest.fixture
def api(member):
    return Api(member)
