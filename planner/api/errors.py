"""One shape for every error: `{"errors": [{"field", "code", "message"}]}`."""

import logging
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, TypedDict

from django.contrib.auth.decorators import login_not_required
from django.core import exceptions as django
from django.http import Http404, HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, views
from rest_framework.fields import get_error_detail
from rest_framework.response import Response

from planner.actions import InUseError, KeptError
from planner.jobs.outage import DATABASE_AWAY

MOST_ERRORS = 1_000
WHOLE_REQUEST = ("non_field_errors", django.NON_FIELD_ERRORS)

log = logging.getLogger(__name__)


class Error(TypedDict):
    field: str | None
    code: str
    message: str


class Errors(TypedDict):
    errors: list[Error]


def error_body(code: str, message: str) -> Errors:
    return {"errors": [{"field": None, "code": code, "message": message}]}


def handle(error: Exception, context: dict[str, Any]) -> Response:
    """The framework's exception handler."""
    if isinstance(error, InUseError):
        return Response(_listed(_dependent_runs(error)), status=409)
    if isinstance(error, KeptError):
        return Response(error_body("kept", str(error)), status=409)
    error = _translated(error)
    if isinstance(error, exceptions.PermissionDenied) and str(error).startswith("CSRF Failed"):
        # Django logs this for the pages; the framework does not.
        log.warning("Forbidden (%r): %r", str(error), context["request"].path)
    response = views.exception_handler(error, context)
    assert response is not None
    response.data = _listed(_flattened(error.detail))
    return response


@login_not_required
@csrf_exempt
def no_such_call(request: HttpRequest) -> JsonResponse:
    hint = "/api/docs/ lists the calls." if request.path.endswith("/") else "End it with a slash."
    return JsonResponse(error_body("not_found", f"There is no such call. {hint}"), status=404)


class UnavailableError(exceptions.APIException):
    status_code = 503
    default_code = "unavailable"
    default_detail = "The database is away. Try again shortly."


def _translated(error: Exception) -> exceptions.APIException:
    if isinstance(error, exceptions.APIException):
        return error
    if isinstance(error, django.ValidationError):
        return exceptions.ValidationError(get_error_detail(error))
    if isinstance(error, Http404):
        return exceptions.NotFound(*error.args)
    if isinstance(error, django.PermissionDenied):
        return exceptions.PermissionDenied(*error.args)
    if isinstance(error, django.SuspiciousOperation):  # Such as too many fields or files.
        return exceptions.ParseError(str(error))
    log.error("An API call failed.", exc_info=error)
    return UnavailableError() if isinstance(error, DATABASE_AWAY) else exceptions.APIException()


def _flattened(detail: Any, field: str = "") -> Iterator[Error]:
    """A nested field is named by its path, as in `links[2].km`."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            step = "" if key in WHOLE_REQUEST else f"[{key}]" if isinstance(key, int) else f".{key}"
            yield from _flattened(inner, (field + step).removeprefix("."))
    elif isinstance(detail, list):
        for i, inner in enumerate(detail):
            yield from _flattened(inner, field if isinstance(inner, str) else f"{field}[{i}]")
    else:
        yield {"field": field or None, "code": detail.code, "message": str(detail)}


def _dependent_runs(error: InUseError) -> Iterator[Error]:
    advice = f"{error} To delete them with it, add ?with_runs=true."
    yield {"field": "with_runs", "code": "in_use", "message": advice}
    for run in error.runs:
        yield {"field": None, "code": "dependent_run", "message": f"Run {run.pk}: {run.name}"}


def _listed(errors: Iterable[Error]) -> Errors:
    return {"errors": list(islice(errors, MOST_ERRORS))}
