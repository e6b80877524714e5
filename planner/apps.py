"""The app, and its guard on migrating backwards."""

from typing import Any

from django.apps import AppConfig
from django.db.models.signals import pre_migrate


class PlannerConfig(AppConfig):
    name = "planner"

    def ready(self) -> None:
        pre_migrate.connect(_check_way_back, sender=self)


def _check_way_back(plan: Any, apps: Any, using: str, **_: Any) -> None:
    """Asks each migration before any is undone, so that a refusal loses nothing."""
    for migration, backwards in plan:
        if backwards and hasattr(migration, "check_way_back"):
            migration.check_way_back(apps, using)
