import time
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from planner import actions
from planner.jobs import broker
from planner.jobs.attempt import Attempt
from planner.jobs.sweep import Sweep, tidy
from planner.models import Run, Upload

LONG_AGO = timezone.now() - timedelta(days=2)


@pytest.fixture
def silent(queued_run, settings):
    """A claimed run whose heartbeat has stopped."""
    settings.DFOP_STALE_AFTER_S = 0.6
    attempt = Attempt.claim_oldest(up_to=queued_run.pk)
    Run.objects.update(heartbeat_at=LONG_AGO)
    return attempt


def state():
    return Run.objects.values_list("state", "crashes").get()


def test_a_silent_run_is_requeued_at_the_second_look(silent):
    sweep = Sweep()
    sweep.round()
    assert state() == ("running", 0)
    time.sleep(0.11)
    sweep.round()
    assert state() == ("queued", 1)


def test_a_run_that_beats_again_in_time_is_left_alone(silent):
    sweep = Sweep()
    sweep.round()
    time.sleep(0.11)
    silent.beat()
    sweep.round()
    assert state() == ("running", 0)


def test_lost_messages_are_replaced_and_do_not_pile_up(queued_run):
    broker.compact()
    sweep = Sweep()
    for _ in range(3):
        sweep.round()
    assert broker.backlog() == 1


def test_only_old_unused_uploads_are_tidied_away(member, topology):
    actions.receive(member, ContentFile(b"x", name="abandoned")).save()
    Upload.objects.update(created_at=LONG_AGO)
    actions.receive(member, ContentFile(b"x", name="in preview")).save()
    tidy()
    assert {upload.filename for upload in Upload.objects.all()} == {"Network.json", "in preview"}
