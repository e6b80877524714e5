"""Wiring: settings, URLs, Celery and the `dfop` command."""
