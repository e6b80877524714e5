"""ROADM nodes in settings, designs and drawings. All that was stored before is passive."""

from typing import Any

import django.core.validators
from django.core.management import CommandError
from django.db import migrations, models


def require_passive(apps: Any, editor: Any) -> None:
    """Without its ROADM nodes, a design would be read as another, invalid one."""
    for model in ("StoredDesign", "Drawing"):
        rows = apps.get_model("planner", model).objects.using(editor.connection.alias)
        if any(rows.values_list("roadms", flat=True)):
            raise CommandError("Delete the runs and drawings that have ROADM nodes first.")


class Migration(migrations.Migration):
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
                default=False, help_text="Place the fewest ROADM nodes that fit the channel budget."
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
        migrations.RunPython(migrations.RunPython.noop, require_passive),
    ]
