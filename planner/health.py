"""Whether the service can do its work: `/healthz`, and the pages' warning that no worker lives."""

from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils.functional import SimpleLazyObject
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from planner.jobs import broker
from planner.models import Worker


def worker_alive() -> bool:
    return Worker.objects.alive().exists()


def page_context(request: HttpRequest) -> dict[str, Any]:
    """`worker_alive` costs one query, and only on a page that asks."""
    return {"worker_alive": SimpleLazyObject(worker_alive), "dfop_version": settings.VERSION}


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """503 only without the database: without a broker or workers, runs are taken and wait."""
    try:
        workers = Worker.objects.alive().count()
    except DatabaseError:
        workers = None
    has_database, has_broker = workers is not None, broker.backlog() is not None
    report = {
        "status": "ok" if has_broker and workers else "degraded" if has_database else "down",
        "database": "ok" if has_database else "down",
        "broker": "ok" if has_broker else "down",
        "workers": workers,
    }
    return JsonResponse(report, status=200 if has_database else 503)
