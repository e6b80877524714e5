"""Backups that are the same for SQLite and Postgres, and so also move data between the two."""

import gzip
import json
import zlib
from base64 import b64encode
from datetime import datetime
from itertools import chain
from typing import IO, Any

from django.contrib.auth.models import User
from django.core import serializers
from django.core.management.color import no_style
from django.core.serializers.base import DeserializationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, connection, transaction

from optimizer.document import design_from_document
from optimizer.errors import InputError
from planner import models
from planner.models.encoding import add_worst_cuts, design_to_columns, requests_digest

# Each comes after those that it needs. A snapshot names its run, but outlives it; so
# does a project.
KEPT: tuple[Any, ...] = (
    User,
    models.Viewer,
    models.ApiToken,
    models.Project,
    models.Library,
    models.Upload,
    models.Topology,
    models.DemandSet,
    models.Drawing,
    models.Snapshot,
    models.Study,
    models.Run,
    models.StoredDesign,
    models.ProgressPoint,
)
DAMAGE = (OSError, EOFError, ValueError, zlib.error, DeserializationError, IntegrityError)


class _Encoder(DjangoJSONEncoder):
    def default(self, value: Any) -> Any:
        """Keeps the microseconds that Django's encoder drops."""
        return value.isoformat() if isinstance(value, datetime) else super().default(value)


def back_up(file: IO[bytes]) -> None:
    """Writes one moment's rows as gzipped JSON lines, and holds up no run meanwhile."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic(), gzip.open(file, "wt", encoding="utf-8") as text:
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        tables = (model.objects.order_by("pk").iterator(chunk_size=20) for model in KEPT)
        serializers.serialize("jsonl", chain.from_iterable(tables), stream=text, cls=_Encoder)


@transaction.atomic
def restore(file: IO[bytes]) -> int:
    """Fills a new installation, in place of its examples. Returns the number of rows."""
    if User.objects.exists():
        raise InputError(
            "This installation has members already, and restoring would overwrite their work. "
            "Restore into a new database or data folder."
        )
    for model in reversed(KEPT):
        model.objects.all().delete()
    count = 0
    try:
        with gzip.open(file, "rt", encoding="utf-8") as text:
            for row in serializers.deserialize("jsonl", map(_upgraded, text)):
                row.save()
                count += 1
        connection.check_constraints()
        add_worst_cuts(models.Run.objects.all())
    except DAMAGE as error:
        raise InputError(f"This is not a whole DFOP backup: {error}") from error
    if not count:
        raise InputError("This backup is empty.")
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), KEPT):
            cursor.execute(statement)
    models.Project.objects.default()
    return count


def _upgraded(line: str) -> str:
    """A row that an earlier version wrote, changed as the migrations would have changed it."""
    row = json.loads(line) if line.strip() else None
    try:
        match row:
            case {"model": "planner.storeddesign", "fields": {"document": _} as fields}:
                fields |= design_to_columns(design_from_document(fields.pop("document")))
                fields["lightpaths"] = b64encode(fields["lightpaths"]).decode()
            case {"model": "planner.demandset", "fields": fields} if "digest" not in fields:
                fields["digest"] = requests_digest(fields["requests"])
            case {"model": "planner.topology" | "planner.run" | "planner.study", "fields": fields}:
                if "project" not in fields:
                    fields["project"] = models.Project.objects.default().pk
            case _:
                return line
    except (InputError, LookupError, TypeError) as error:
        raise DeserializationError(f"a design or demand set is damaged ({error})") from error
    return json.dumps(row)
