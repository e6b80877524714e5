"""Bodies sent in chunks. Django reads only as many bytes as `Content-Length` declares.

Waitress gathers the chunks and declares their length. This does the same under gunicorn.
"""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from planner import limits

READ_AT_MOST = 4 * limits.UPLOAD_BYTES
"""A body that is too large is still read up to here, so that its sender hears the refusal."""
_STEP = 2**16


def with_body_length(application: WSGIApplication) -> WSGIApplication:
    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ.get("CONTENT_LENGTH") or not environ.get("wsgi.input_terminated"):
            return application(environ, start_response)
        # Django has made its whole answer when it returns, and needs the body no longer.
        with SpooledTemporaryFile(limits.MB) as body:
            if (length := _gather(environ["wsgi.input"], body)) is None:
                start_response("400 Bad Request", [("Content-Type", "text/plain")])
                return [b"The body's chunks are malformed or cut off. Nothing was changed.\n"]
            environ.pop("HTTP_TRANSFER_ENCODING", None)
            environ.update({"wsgi.input": body, "CONTENT_LENGTH": str(length)})
            return application(environ, start_response)

    return measured


def _gather(source: InputStream, body: IO[bytes]) -> int | None:
    """The length, or None for broken chunks. Keeps no more than the application would take."""
    length = 0
    while length < READ_AT_MOST:
        try:
            piece = source.read(_STEP)
        except Exception:  # A server's own errors have no common base.
            return None
        if not piece:
            break
        length += len(piece)
        if length <= limits.BODY_BYTES:
            body.write(piece)
    body.seek(0)
    return length
