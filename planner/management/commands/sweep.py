import signal
from threading import Event
from typing import Any

from django.core.management import BaseCommand

from planner.jobs.sweep import Sweep


class Command(BaseCommand):
    help = "Requeues runs whose worker has died and replaces lost messages, until it is stopped."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        Sweep().run(stop)
