import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from optimizer.errors import InputError
from planner.backups import restore


class Command(BaseCommand):
    help = "Fills a new installation from a file that `backup` wrote, all or nothing."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="The backup; - is standard input.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with sys.stdin.buffer if str(file) == "-" else file.open("rb") as source:
                call_command("migrate", interactive=False, verbosity=0)
                self.stdout.write(f"Restored {restore(source):,} rows.")
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}") from error
        except InputError as error:
            raise CommandError(error) from error
