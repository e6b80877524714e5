"""ROADM nodes, duplex, protection and cuts. All that was stored before is passive."""

from typing import Any

import django.core.validators
from django.core.management import CommandError
from django.db import migrations, models

from planner.models.encoding import add_worst_cuts


def cut_designs(apps: Any, editor: Any) -> None:
    add_worst_cuts(apps.get_model("planner", "Run").objects.using(editor.connection.alias))


def require_passive(apps: Any, using: str) -> None:
    """Without its ROADM nodes or its backups, a design would be read as another, invalid one."""
    for model in ("StoredDesign", "Drawing"):
        rows = apps.get_model("planner", model).objects.using(using)
        if any(rows.values_list("roadms", flat=True)):
            raise CommandError("Delete the runs and drawings that have ROADM nodes first.")
    runs = apps.get_model("planner", "Run").objects.using(using)
    if runs.filter(protected_count__gt=0).exists():
        raise CommandError("Delete the runs that have backups first.")


class Migration(migrations.Migration):
    check_way_back = staticmethod(require_passive)
    dependencies = [
        ("planner", "0002_packed_designs"),
    ]

    operations = [
        migrations.AddField(
            model_name="drawing",
            name="roadms",
            field=models.JSONField(
                blank=True, default=list, help_text="The nodes that are ROADMs."
            ),
        ),
        migrations.AddField(
            model_name="progresspoint",
            name="roadm_count",
            field=models.PositiveIntegerField(default=0, help_text="The design's ROADM nodes."),
        ),
        migrations.AddField(
            model_name="run",
            name="fewest_roadms",
            field=models.BooleanField(
                default=False,
                help_text=(
                    "Place the fewest ROADM nodes that fit the channel budget, and protect all "
                    "that can be protected if that is asked for."
                ),
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="roadm_count",
            field=models.PositiveIntegerField(default=0, help_text="The design's ROADM nodes."),
        ),
        migrations.AddField(
            model_name="run",
            name="roadm_sites",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="These nodes are ROADMs. They count toward the most allowed.",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="roadms",
            field=models.IntegerField(
                blank=True,
                help_text=(
                    "The most ROADM nodes, which the solver places. Empty: only the named sites."
                ),
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(2147483647),
                ],
            ),
        ),
        migrations.AddField(
            model_name="storeddesign",
            name="roadms",
            field=models.JSONField(
                blank=True, default=list, help_text="The nodes that are ROADMs."
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="duplex",
            field=models.BooleanField(
                default=False,
                help_text=(
                    "Both directions of a service share links and wavelength. "
                    "Traffic must be symmetric."
                ),
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="protect",
            field=models.BooleanField(
                default=False,
                help_text=(
                    "Give each request a backup that shares no link with its working lightpath."
                ),
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="protected_count",
            field=models.PositiveIntegerField(default=0, help_text="Requests with a backup."),
        ),
        migrations.AddField(
            model_name="run",
            name="unprotected_count",
            field=models.PositiveIntegerField(
                default=0, help_text="Requests that might have a backup, but have none."
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="worst_cut",
            field=models.JSONField(blank=True, help_text="Its {link, lost, switched}.", null=True),
        ),
        migrations.AddField(
            model_name="progresspoint",
            name="protected_count",
            field=models.PositiveIntegerField(default=0, help_text="Requests with a backup."),
        ),
        migrations.AddField(
            model_name="storeddesign",
            name="without_backup",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="Under protection, a list of [source, target, count, kind].",
            ),
        ),
        migrations.RunPython(cut_designs, migrations.RunPython.noop),
    ]
