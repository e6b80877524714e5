"""The Celery application, configured by the `CELERY_` settings."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dfopweb.settings")

app = Celery("dfop", include=["planner.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
