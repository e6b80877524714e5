"""Messages to the workers. A failure here is never an error: the sweep sends them again."""

import logging
from collections.abc import Iterable
from threading import Thread

from celery import current_app
from django.conf import settings
from filelock import FileLock

TASK = "dfop.solve"

log = logging.getLogger(__name__)


def prepare() -> None:
    """Creates the embedded broker's tables, which processes that start together would race to."""
    if settings.CELERY_BROKER_URL.startswith("sqla+"):
        with FileLock(settings.DATA_DIR / "broker.lock"):
            backlog()


def publish(run_ids: Iterable[int]) -> None:
    try:
        with current_app.connection_for_write() as connection:
            for run_id in run_ids:
                current_app.send_task(TASK, [run_id], connection=connection, ignore_result=True)
    except Exception as error:  # Each transport has errors of its own, with no common base.
        log.warning("The broker took no message, so runs stay queued: %s", error)


def publish_in_background(*run_ids: int) -> None:
    """So that a frozen broker cannot hold up a request."""
    Thread(target=publish, args=[run_ids], daemon=True).start()


def backlog() -> int | None:
    """The number of waiting messages, or None while the broker cannot be reached."""
    try:
        with current_app.connection_for_write() as connection:
            queue = connection.default_channel.queue_declare(settings.CELERY_TASK_DEFAULT_QUEUE)
            return queue.message_count
    except Exception:
        return None


def compact() -> None:
    """Empties the queue. The embedded broker deletes delivered messages in no other way."""
    with current_app.connection_for_write() as connection:
        connection.default_channel.queue_purge(settings.CELERY_TASK_DEFAULT_QUEUE)
