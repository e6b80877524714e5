from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse

from planner import limits
from planner.api.errors import error_body

View = Callable[[HttpRequest], HttpResponse]


def refuse_large_bodies(view: View) -> View:
    """Refuses by the declared length, before anything reads the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        declared = request.headers.get("Content-Length", "")
        if not declared.isdecimal() or int(declared) <= limits.BODY_BYTES:
            return view(request)
        message = (
            f"That is {int(declared) / limits.MB:,.0f} MB; this service takes at most "
            f"{limits.UPLOAD_BYTES // limits.MB} MB. A file may be sent as gzip or zip."
        )
        if request.path.startswith("/api/"):
            return JsonResponse(error_body("too_large", message), status=413)
        return HttpResponse(message, "text/plain", status=413)

    return middleware
