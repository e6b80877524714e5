"""Packs each design's lightpaths, and adds demand sets' digests and runs' `lp_value`."""

from collections.abc import Callable
from typing import Any

from django.db import migrations, models

from optimizer.document import design_from_document, design_to_document
from planner.models.encoding import design_from_columns, design_to_columns, requests_digest


def rewriting(model: str, changes: Callable[[Any], dict[str, Any]]) -> Callable[..., None]:
    """One row at a time, since a single one can hold hundreds of megabytes."""

    def rewrite(apps: Any, editor: Any) -> None:
        rows = apps.get_model("planner", model).objects.using(editor.connection.alias)
        for pk in list(rows.values_list("pk", flat=True)):
            rows.filter(pk=pk).update(**changes(rows.get(pk=pk)))

    return rewrite


def packed(row: Any) -> dict[str, Any]:
    """The column has its new name by now, and still holds the whole document."""
    return design_to_columns(design_from_document(row.subnetworks))


def unpacked(row: Any) -> dict[str, Any]:
    return {"subnetworks": design_to_document(design_from_columns(row.subnetworks, row.lightpaths))}


class Migration(migrations.Migration):
    dependencies = [("planner", "0001_initial")]

    operations = [
        migrations.RenameField("storeddesign", "document", "subnetworks"),
        migrations.AlterField(
            "storeddesign", "subnetworks", models.JSONField(help_text="As in a dfop-design/1.")
        ),
        migrations.AddField(
            "storeddesign",
            "lightpaths",
            models.BinaryField(default=b"", help_text="The rows of a `PackedDesign`."),
            preserve_default=False,
        ),
        migrations.AddField(
            "demandset",
            "digest",
            models.CharField(
                default="",
                editable=False,
                help_text="The same for the same requests.",
                max_length=64,
            ),
            preserve_default=False,
        ),
        migrations.AddField("run", "lp_value", models.FloatField(blank=True, null=True)),
        migrations.AddField(
            "progresspoint",
            "lp_value",
            models.FloatField(
                blank=True,
                help_text="The default method's restricted master. Not a bound.",
                null=True,
            ),
        ),
        migrations.RunPython(
            rewriting("StoredDesign", packed), rewriting("StoredDesign", unpacked)
        ),
        migrations.RunPython(
            rewriting("DemandSet", lambda row: {"digest": requests_digest(row.requests)}),
            migrations.RunPython.noop,
        ),
    ]
