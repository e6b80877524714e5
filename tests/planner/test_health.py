import re
from datetime import timedelta

from django.utils import timezone

from planner.models import Worker


def warns(client):
    notice = re.search(r'<p id="no-worker"[^>]*>', client.get("/runs/").text)[0]
    return "hidden" not in notice


def test_healthz_and_the_pages_say_when_no_worker_is_alive(client, signed_in):
    worker = Worker.objects.create(name="a:1", seen_at=timezone.now() - timedelta(minutes=1))
    report = client.get("/healthz").json()
    assert report == {"status": "degraded", "database": "ok", "broker": "ok", "workers": 0}
    assert warns(signed_in)

    worker.seen_at = timezone.now()
    worker.save()
    assert client.get("/healthz").json() == report | {"status": "ok", "workers": 1}
    assert not warns(signed_in)
