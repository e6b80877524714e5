"""How every call is authenticated, parsed and paged. The settings name these classes."""

import codecs
from typing import Any

from django.contrib.auth.models import User
from rest_framework import (
    authentication,
    exceptions,
    negotiation,
    pagination,
    parsers,
    permissions,
    serializers,
)
from rest_framework.request import Request

from optimizer import bulk_json
from optimizer.errors import InputError
from optimizer.formats.shared.options import is_text_encoding
from planner.accounts.roles import ONLY_READS
from planner.actions import members
from planner.models.accounts import can_write


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if (member := members.member_with_token(key)) is None:
            message = "This token is unknown or revoked, or its member is disabled."
            raise exceptions.AuthenticationFailed(message)
        return member, None


class ViewersOnlyRead(permissions.BasePermission):
    message = ONLY_READS

    def has_permission(self, request: Request, view: Any) -> bool:
        return request.method in permissions.SAFE_METHODS or can_write(request.user)


class JSONParser(parsers.JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        data, encoding = stream.read(), (parser_context or {}).get("encoding", "utf-8")
        try:
            if not is_text_encoding(encoding):
                raise ValueError(f"{encoding} is no character set; send UTF-8")
            is_utf8 = codecs.lookup(encoding).name == "utf-8"
            return bulk_json.parse(data if is_utf8 else data.decode(encoding).encode())
        except InputError as error:
            raise exceptions.ParseError(f"Too large: {error}.", "too_large") from error
        except ValueError as error:
            raise exceptions.ParseError(f"JSON parse error - {error}") from error


class OneAnswer(negotiation.DefaultContentNegotiation):
    """Each call has one type of answer, so `Accept` has nothing to choose."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class PageQuery(serializers.Serializer):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=1_000, default=50)


class Pagination(pagination.PageNumberPagination):
    invalid_page_message = "There is no page {page_number}."

    def get_page_size(self, request: Request) -> int:
        query = PageQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return query.validated_data["page_size"]

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        return []  # The list calls declare `PageQuery`, which carries the ranges.
