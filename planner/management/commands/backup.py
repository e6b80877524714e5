import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from planner.backups import back_up


class Command(BaseCommand):
    help = "Writes all members and their work to a file, while DFOP runs."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="Such as dfop.jsonl.gz; - is standard output.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if str(file) == "-":
            back_up(sys.stdout.buffer)
            return
        # An earlier backup of the same name stays until this one is whole.
        partial = Path(f"{file}.partial")
        try:
            partial.touch(mode=0o600)
            with partial.open("wb") as output:
                back_up(output)
            partial.replace(file)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}") from error
        finally:
            with suppress(OSError):
                partial.unlink()
        self.stdout.write(f"Wrote {file}.")
