"""What the OpenAPI schema cannot learn from serializers alone."""

from collections.abc import Callable, Iterable
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import Direction, OpenApiExample, OpenApiParameter, extend_schema

from planner.api.errors import Errors

REFUSALS = {
    "400": "Bad input. Each error names its field, where there is one.",
    "401": "No valid token.",
    "403": "Only the owner or an administrator may do this, and never a viewer.",
    "404": "There is no such item, page or file.",
    "409": "Runs depend on the item, and the errors list them; or an approval forbids it.",
    "413": "The body is too large.",
    "415": "The body has a type that this call does not take.",
    "429": "Too many calls. `Retry-After` says how many seconds to wait.",
    "503": "The database is away.",
}


class AutoSchema(openapi.AutoSchema):
    def get_summary(self) -> str:
        return self.get_description().partition(". ")[0].rstrip(".").replace("`", "")

    def get_operation(self, *args: Any, **options: Any) -> dict[str, Any] | None:
        """Adds the errors that each call can answer with."""
        if (operation := super().get_operation(*args, **options)) is None:
            return None
        statuses = {"400", "401", "404", "429", "503"}
        if self.method != "GET":
            statuses.add("403")
        if "requestBody" in operation:
            statuses |= {"413", "415"}
        if self.method == "DELETE":
            statuses.add("409")
        for status in sorted(statuses):
            operation["responses"][status] = {
                "description": REFUSALS[status],
                "content": {
                    "application/json": {"schema": {"$ref": "#/components/schemas/Errors"}}
                },
            }
        return operation


def examples(**bodies: dict[str, Any]) -> list[OpenApiExample]:
    return [OpenApiExample(name, body, request_only=True) for name, body in bodies.items()]


def serves_files(names: Iterable[str], content_types: Iterable[str]) -> Callable[[Any], Any]:
    """Describes a call that answers with the file that its path parameter `name` chooses."""
    kinds = sorted({kind.partition(";")[0] for kind in content_types})
    return extend_schema(
        parameters=[OpenApiParameter("name", str, "path", enum=list(names))],
        responses={
            (200, kind): OpenApiTypes.OBJECT if kind.endswith("json") else OpenApiTypes.BINARY
            for kind in kinds
        },
    )


def add_errors(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A postprocessing hook."""
    result["components"]["schemas"]["Errors"] = resolve_type_hint(Errors)
    return result


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "planner.api.policies.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: openapi.AutoSchema) -> dict[str, str]:
        description = "The word `Token`, a space, and a token from your account page."
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": description,
        }


class ClosedObjects(OpenApiSerializerExtension):
    """A request with an unknown field is refused, and the schema says so."""

    target_class = "planner.api.serializers.strict.Strict"
    match_subclasses = True

    def map_serializer(self, auto_schema: Any, direction: Direction) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        return schema | {"additionalProperties": False} if direction == "request" else schema
