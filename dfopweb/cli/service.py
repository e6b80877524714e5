"""The commands that need Django. Each imports it only when it runs, so that the rest start fast."""

import json
import os
import signal
import sys
import warnings
from threading import Thread
from typing import Annotated

import typer

from optimizer.errors import InputError


def serve(
    host: Annotated[str, typer.Option(help="0.0.0.0 opens it to other machines.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 8000,
) -> None:
    """Runs the dashboard, a worker and the recovery sweep, until Ctrl-C."""
    _prepare()
    from dfopweb import server

    server.run(host, port)


def worker(
    attached: Annotated[
        bool, typer.Option(hidden=True, help="Say when ready, and stop when stdin closes.")
    ] = False,
) -> None:
    """Runs a worker alone, for more machines. It solves one run at a time."""
    if attached:
        Thread(target=_stop_at_end_of_input, daemon=True).start()
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    # Celery's eight lines on running as root advise an option that this command does not have.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    _set_up_django()
    from dfopweb.celery import app
    from planner.jobs.worker import report_start

    if attached:
        report_start(lambda state: print(state, flush=True))
    app.worker_main(
        ["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    )


def user(
    name: str,
    administrator: Annotated[
        bool, typer.Option("--admin", help="Make an administrator, as the first member always is.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")] = False,
    viewer: Annotated[
        bool, typer.Option("--viewer", help="Make a viewer, who reads all and changes nothing.")
    ] = False,
) -> None:
    """Creates the member if needed, and issues an API token and a one-time sign-in link."""
    if administrator and viewer:
        raise InputError("--admin and --viewer are two roles, and a member has one.")
    _prepare()
    from django.contrib.auth.models import User
    from django.core.exceptions import ValidationError

    from planner.actions import members
    from planner.models import ApiToken

    try:
        is_first = not (viewer or User.objects.filter(viewer=None).exists())
        member = User.objects.filter(username=name).first() or members.add_member(
            name, administrator=is_first, viewer=viewer
        )
        if viewer:
            members.change_member(member, viewer=True)
    except ValidationError as error:
        raise InputError(f"{name!r}: {message}" for message in error.messages) from error
    if administrator:
        members.change_member(member, active=True, administrator=True)
    if not member.is_active:
        raise InputError(f"{name} is disabled. An administrator can enable them, under Members.")
    token, path = ApiToken.issue(member, name="dfop user"), members.issue_sign_in_path(member)
    if as_json:
        print(json.dumps({"token": token, "sign_in_path": path}))
    else:
        print(f"API token: {token}\nTo sign in once, open this path on the server: {path}")


def manage(context: typer.Context) -> None:
    """Runs one of Django's commands. `dfop manage help` lists them."""
    _set_up_django()
    from django.core.management import execute_from_command_line

    execute_from_command_line(["dfop manage", *context.args])


def _set_up_django() -> None:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "dfopweb.settings"
    django.setup()


def _prepare() -> None:
    _set_up_django()
    from django.core.management import call_command
    from django.db import OperationalError

    try:
        call_command("prepare", verbosity=0)
    except OperationalError as error:
        raise InputError(
            f"The database cannot be used. Check DATABASE_URL or DFOP_DATA_DIR.\n{error}"
        ) from error


def _stop_at_end_of_input() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
