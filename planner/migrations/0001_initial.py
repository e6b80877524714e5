import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import planner.models.runs


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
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
                (
                    "trees",
                    models.IntegerField(
                        blank=True,
                        help_text="The most subnetworks that a design may have. Empty: no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                    ),
                ),
                (
                    "reach_km",
                    models.FloatField(
                        blank=True,
                        help_text="The longest route that a lightpath may take. Empty: no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000000000.0),
                        ],
                        verbose_name="reach (km)",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[("auto", "Automatic"), ("paper", "The paper's algorithm")],
                        default="auto",
                        max_length=20,
                    ),
                ),
                (
                    "time_limit_s",
                    models.FloatField(
                        default=60.0,
                        help_text="Wall-clock time. A run ends sooner once it is proven optimal.",
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(604800),
                        ],
                        verbose_name="time limit (s)",
                    ),
                ),
                (
                    "seed",
                    models.IntegerField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                    ),
                ),
                (
                    "work_limit",
                    models.IntegerField(
                        blank=True,
                        help_text="Rounds of search. A run that ends on this limit gives one design per seed.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                    ),
                ),
                (
                    "patience_s",
                    models.FloatField(
                        blank=True,
                        help_text="Stop when nothing has improved for this long.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(604800),
                        ],
                        verbose_name="patience (s)",
                    ),
                ),
                (
                    "channels",
                    models.IntegerField(
                        blank=True,
                        help_text="The wavelengths that the equipment offers. Empty: no budget.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                    ),
                ),
                (
                    "grid",
                    models.CharField(
                        blank=True,
                        choices=planner.models.runs._grids,
                        help_text="Gives each wavelength its frequency. Empty: the one that suits the channels.",
                        max_length=20,
                    ),
                ),
                (
                    "keep_lightpaths",
                    models.BooleanField(
                        default=False,
                        help_text="Keep the fixed design's lightpaths, and add only new traffic.",
                    ),
                ),
                (
                    "new_trees",
                    models.BooleanField(
                        default=False,
                        help_text="Let new subnetworks use the fibres that the fixed ones leave.",
                    ),
                ),
                ("idempotency_key", models.CharField(blank=True, max_length=255)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("finished", "Finished"),
                            ("cancelled", "Cancelled"),
                            ("failed", "Failed"),
                        ],
                        default="queued",
                        max_length=20,
                    ),
                ),
                ("stage", models.CharField(blank=True, max_length=100)),
                (
                    "elapsed_s",
                    models.FloatField(default=0, help_text="Solving time, over all attempts."),
                ),
                ("started_at", models.DateTimeField(blank=True, null=True)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                (
                    "version",
                    models.CharField(help_text="The DFOP version that solved it.", max_length=50),
                ),
                (
                    "attempt",
                    models.UUIDField(blank=True, help_text="Who may write to it now.", null=True),
                ),
                ("heartbeat_at", models.DateTimeField(blank=True, null=True)),
                ("crashes", models.PositiveSmallIntegerField(default=0)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "Optimal"),
                            ("feasible", "Feasible"),
                            ("infeasible", "Infeasible"),
                            ("unknown", "Unknown"),
                        ],
                        default="unknown",
                        max_length=20,
                    ),
                ),
                ("wavelengths", models.PositiveIntegerField(blank=True, null=True)),
                ("lp_bound", models.FloatField(blank=True, null=True)),
                ("lp_converged", models.BooleanField(default=False)),
                ("lp_gap", models.FloatField(blank=True, null=True)),
                ("lower_bound", models.PositiveIntegerField(blank=True, null=True)),
                ("lower_bound_method", models.CharField(blank=True, max_length=100)),
                ("gap", models.FloatField(blank=True, null=True)),
                ("master_lp", models.FloatField(blank=True, null=True)),
                ("master_lp_converged", models.BooleanField(default=False)),
                (
                    "reason",
                    models.TextField(
                        blank=True, help_text="Why no design exists or fits, or it failed."
                    ),
                ),
                ("ending", models.CharField(blank=True, max_length=20)),
                ("stages", models.JSONField(blank=True, default=list)),
                (
                    "findings",
                    models.JSONField(blank=True, default=dict, help_text="As in a dfop-design/1."),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.CharField(max_length=300, primary_key=True, serialize=False)),
                ("seen_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("name", models.CharField(max_length=100)),
                ("last_used_on", models.DateField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DemandSet",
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
                ("file_format", models.CharField(blank=True, max_length=100)),
                ("options", models.JSONField(blank=True, default=dict)),
                ("reading_notes", models.JSONField(blank=True, default=list)),
                ("warnings", models.JSONField(blank=True, default=list)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("uniform", "Uniform"),
                            ("random", "Random"),
                            ("list", "List"),
                            ("file", "File"),
                        ],
                        max_length=20,
                    ),
                ),
                ("pair_count", models.PositiveIntegerField()),
                ("request_count", models.PositiveIntegerField()),
                ("requests", models.JSONField(help_text="A list of {source, target, count}.")),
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
        migrations.CreateModel(
            name="Drawing",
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
                ("subnetwork_count", models.PositiveIntegerField()),
                ("fibre_count", models.PositiveIntegerField()),
                ("subnetworks", models.JSONField(help_text="As in a dfop-design/1.")),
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
        migrations.CreateModel(
            name="StoredDesign",
            fields=[
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="stored_design",
                        serialize=False,
                        to="planner.run",
                    ),
                ),
                (
                    "document",
                    models.JSONField(
                        help_text="The subnetworks and lightpaths of a dfop-design/1."
                    ),
                ),
                (
                    "outline",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="For a study's table, which must not read documents.",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="run",
            name="demand_set",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="runs",
                to="planner.demandset",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="owner",
            field=models.ForeignKey(
                blank=True,
                help_text="Empty for the examples that come with an installation.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="tighter",
            field=models.ManyToManyField(
                blank=True,
                help_text="The runs of its study whose designs are valid for it, so that it is no worse.",
                related_name="looser",
                to="planner.run",
            ),
        ),
        migrations.CreateModel(
            name="ProgressPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("elapsed_s", models.FloatField()),
                ("stage", models.CharField(max_length=100)),
                ("wavelengths", models.PositiveIntegerField(blank=True, null=True)),
                ("lp_bound", models.FloatField(blank=True, null=True)),
                ("lower_bound", models.PositiveIntegerField(blank=True, null=True)),
                ("master_lp", models.FloatField(blank=True, null=True)),
                ("columns", models.JSONField(default=dict, help_text="Columns so far, by pricer.")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="history",
                        to="planner.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SignInLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="Where it came from, in words.", max_length=200),
                ),
                (
                    "digest",
                    models.CharField(help_text="The same for the same design.", max_length=64),
                ),
                (
                    "document",
                    models.JSONField(
                        help_text="The subnetworks and lightpaths of a dfop-design/1."
                    ),
                ),
                (
                    "drawing",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="planner.drawing",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="planner.run",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="run",
            name="fixed",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="fixed_in",
                to="planner.snapshot",
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="start",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="start_of",
                to="planner.snapshot",
            ),
        ),
        migrations.CreateModel(
            name="Study",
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
                (
                    "sweep",
                    models.JSONField(
                        help_text="The lists demand_sets, trees, reaches_km and seeds."
                    ),
                ),
                ("settings", models.JSONField(help_text="What all of its runs share.")),
                ("idempotency_key", models.CharField(blank=True, max_length=255)),
                ("cancelled", models.BooleanField(default=False)),
                (
                    "fixed",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="studies",
                        to="planner.snapshot",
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
                "verbose_name_plural": "studies",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="run",
            name="study",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="runs",
                to="planner.study",
            ),
        ),
        migrations.CreateModel(
            name="Topology",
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
                ("file_format", models.CharField(blank=True, max_length=100)),
                ("options", models.JSONField(blank=True, default=dict)),
                ("reading_notes", models.JSONField(blank=True, default=list)),
                ("warnings", models.JSONField(blank=True, default=list)),
                (
                    "source",
                    models.CharField(
                        choices=[("file", "File"), ("catalogue", "Catalogue"), ("json", "JSON")],
                        max_length=20,
                    ),
                ),
                (
                    "coordinates",
                    models.CharField(
                        choices=[
                            ("geographic", "Longitude and latitude"),
                            ("plane", "Plane"),
                            ("none", "None"),
                        ],
                        max_length=20,
                    ),
                ),
                ("node_count", models.PositiveIntegerField()),
                ("link_count", models.PositiveIntegerField()),
                ("has_lengths", models.BooleanField()),
                ("nodes", models.JSONField(help_text="A list of {name, x, y}.")),
                ("links", models.JSONField(help_text="A list of {id, a, b, km}.")),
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
                "verbose_name_plural": "topologies",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="study",
            name="topology",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="studies",
                to="planner.topology",
            ),
        ),
        migrations.AddField(
            model_name="drawing",
            name="topology",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="drawings",
                to="planner.topology",
            ),
        ),
        migrations.AddField(
            model_name="demandset",
            name="topology",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="demand_sets",
                to="planner.topology",
            ),
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("filename", models.CharField(max_length=200)),
                ("content", models.BinaryField()),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="topology",
            name="node_upload",
            field=models.ForeignKey(
                blank=True,
                help_text="A second file that gave the nodes' coordinates.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="placed_topology",
                to="planner.upload",
            ),
        ),
        migrations.AddField(
            model_name="topology",
            name="upload",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="planner.upload",
            ),
        ),
        migrations.AddField(
            model_name="demandset",
            name="upload",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="planner.upload",
            ),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["state", "id"], name="run_by_state"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(
                fields=["demand_set", "trees", "reach_km", "wavelengths"], name="run_by_scenario"
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("idempotency_key", ""), _negated=True),
                fields=("owner", "idempotency_key"),
                name="one_run_per_idempotency_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="study",
            constraint=models.UniqueConstraint(
                condition=models.Q(("idempotency_key", ""), _negated=True),
                fields=("owner", "idempotency_key"),
                name="one_study_per_idempotency_key",
            ),
        ),
    ]
