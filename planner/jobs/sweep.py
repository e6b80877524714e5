"""The recovery sweep. It never waits behind a solve, and any number may run at once."""

import logging
import time
from datetime import timedelta
from threading import Event

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.models import F
from django.db.models.functions import Now

from planner.jobs import broker
from planner.jobs.attempt import count_crash
from planner.jobs.outage import repeat
from planner.models import Run, SignInLink, Upload, Worker

ROUND_S = 1.0
TIDY_EVERY_S = 3600
DAY = timedelta(days=1)

log = logging.getLogger(__name__)


class Sweep:
    def __init__(self) -> None:
        self._suspected_since: dict[int, float] = {}
        self._next_tidy = 0.0

    def run(self, stop: Event) -> None:
        repeat("sweep", self.round, ROUND_S, stop)

    def stand_by(self, stop: Event) -> None:
        """A worker's slower sweep, so that one live worker is all that a run needs."""
        repeat("worker-sweep", self.round, settings.DFOP_STALE_AFTER_S / 6, stop)

    def round(self) -> None:
        self._recover_silent_runs()
        if broker.backlog() != 0:
            return
        # With no message waiting, nothing would ever start these.
        broker.publish(list(Run.objects.ready().values_list("pk", flat=True)))
        if time.monotonic() >= self._next_tidy:
            self._next_tidy = time.monotonic() + TIDY_EVERY_S
            tidy()

    def _recover_silent_runs(self) -> None:
        """Gives a silent run a little longer once it is noticed.

        After a database outage or a laptop's sleep, every run looks dead until its next beat.
        """
        earlier, self._suspected_since = self._suspected_since, {}
        silent = Run.objects.silent_for(settings.DFOP_STALE_AFTER_S)
        ids = list(silent.values_list("pk", flat=True))
        if noticed := set(ids) - earlier.keys():
            # A write that changes nothing: while a lock holds up heartbeats, it holds up this too.
            silent.filter(pk__in=noticed).update(crashes=F("crashes"))
        now, grace = time.monotonic(), settings.DFOP_STALE_AFTER_S / 6
        for pk in ids:
            since = earlier.get(pk, now)
            if now - since < grace:
                self._suspected_since[pk] = since
            elif count_crash(silent.filter(pk=pk), "its worker stopped answering"):
                log.warning("Run %s has lost its worker.", pk)


def tidy() -> None:
    """Deletes what is of no more use. A message lost to this is sent again in the next round."""
    Upload.objects.unused().filter(created_at__lt=Now() - DAY).delete()
    SignInLink.objects.filter(created_at__lt=Now() - SignInLink.LIFETIME).delete()
    Worker.objects.filter(seen_at__lt=Now() - DAY).delete()
    Session.objects.filter(expire_date__lt=Now()).delete()
    broker.compact()
