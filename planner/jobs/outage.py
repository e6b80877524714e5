"""Loops that outlast a database that is away for a while."""

import logging
from collections.abc import Callable
from threading import Event

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

DATABASE_AWAY = (InterfaceError, OperationalError)

log = logging.getLogger(__name__)


def drop_connection(error: Exception) -> None:
    """The next query then connects afresh."""
    log.warning("The database is away; trying again: %s", str(error).partition("\n")[0])
    connection.close()


def repeat(name: str, work: Callable[[], object], every_s: float, stop: Event) -> None:
    """Each good round touches `NAME.alive` in the data folder, for containers' health checks."""
    while not stop.is_set():
        try:
            work()
            (settings.DATA_DIR / f"{name}.alive").touch()
        except DATABASE_AWAY as error:
            drop_connection(error)
        except Exception:
            log.exception("A round of the %s failed.", name)
        stop.wait(every_s)
    connection.close()
