"""Projects, with all that exists in the default one; copies of topologies; viewers."""

from typing import Any

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.core.management import CommandError
from django.db import migrations, models


def add_default_project(apps: Any, schema_editor: Any) -> None:
    """The first row of a new table, and so the 1 that the new columns below are filled with."""
    apps.get_model("planner", "Project").objects.create(name="Default", is_default=True)


def require_no_viewers(apps: Any, using: str) -> None:
    """Without the role, a viewer could write."""
    if apps.get_model("planner", "Viewer").objects.using(using).filter(user__is_active=True):
        raise CommandError("Disable the viewers first, or make them members.")


class Migration(migrations.Migration):
    check_way_back = staticmethod(require_no_viewers)
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("planner", "0003_roadm_nodes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Viewer",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="viewer",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="snapshot",
            name="left_out",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="What of a relative's design did not fit, in sentences.",
            ),
        ),
        migrations.AddField(
            model_name="topology",
            name="first_names",
            field=models.JSONField(
                blank=True, default=dict, help_text="The fields of a `Lineage`."
            ),
        ),
        migrations.AddField(
            model_name="topology",
            name="parent",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="copies",
                to="planner.topology",
            ),
        ),
        migrations.AddField(
            model_name="topology",
            name="root",
            field=models.PositiveBigIntegerField(
                blank=True,
                help_text="For a copy, the id of its first ancestor, even if deleted.",
                null=True,
            ),
        ),
        migrations.AlterField(
            model_name="demandset",
            name="kind",
            field=models.CharField(
                choices=[
                    ("uniform", "Uniform"),
                    ("random", "Random"),
                    ("list", "List"),
                    ("file", "File"),
                    ("hub", "Hub"),
                    ("grown", "Grown"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="topology",
            name="source",
            field=models.CharField(
                choices=[
                    ("file", "File"),
                    ("catalogue", "Catalogue"),
                    ("json", "JSON"),
                    ("copy", "Edited copy"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("notes", models.TextField(blank=True, max_length=10000)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("is_default", models.BooleanField(default=False, editable=False)),
                ("approved_at", models.DateTimeField(blank=True, null=True)),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "approved_run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="planner.run",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for the examples that come with an installation.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.RunPython(add_default_project, migrations.RunPython.noop),
        migrations.AddField(
            model_name="run",
            name="project",
            field=models.ForeignKey(
                default=1,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)s_set",
                to="planner.project",
            ),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="study",
            name="project",
            field=models.ForeignKey(
                default=1,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)s_set",
                to="planner.project",
            ),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="topology",
            name="project",
            field=models.ForeignKey(
                default=1,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)s_set",
                to="planner.project",
            ),
            preserve_default=False,
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_default", True)),
                fields=("is_default",),
                name="one_default_project",
            ),
        ),
    ]
