from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from filelock import FileLock

from planner import actions
from planner.jobs import broker


class Command(BaseCommand):
    help = "Migrates the database, and gives a new installation its example networks."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        with FileLock(settings.DATA_DIR / "prepare.lock"):
            call_command("migrate", interactive=False, verbosity=options["verbosity"])
            actions.offer_examples()
        broker.prepare()
