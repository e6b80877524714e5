from importlib import import_module

from django.apps import AppConfig


class DfopwebConfig(AppConfig):
    name = "dfopweb"

    def ready(self) -> None:
        # Not in `dfopweb/__init__.py`, as is usual: `dfop solve` should not wait for Celery.
        import_module("dfopweb.celery")
