"""`dfop serve`: the web server and the sweep in this process, and a worker in another."""

import logging
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from queue import Empty, Queue
from subprocess import PIPE
from threading import Event, Thread
from typing import IO, cast

import psutil
import waitress
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection
from django.db.models import Q

from dfopweb.chunked import READ_AT_MOST
from dfopweb.wsgi import application
from optimizer.errors import InputError
from planner.actions import members
from planner.jobs import broker
from planner.jobs.solver import COMPILING, READY
from planner.jobs.sweep import Sweep

EVERY_ADDRESS = ("0.0.0.0", "::")
WORKER_START_S = 30
WORKER_EXIT_S = 8

log = logging.getLogger(__name__)


def run(host: str, port: int) -> None:
    listener = _listen(host, port)
    stop = Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    settings.ALLOWED_HOSTS += _names_of(host)
    web = waitress.create_server(
        application,
        sockets=[listener],
        threads=8,
        # Up to here, the application itself refuses a large upload, and in its own words.
        max_request_body_size=READ_AT_MOST,
        clear_untrusted_proxy_headers=False,  # Django reads them, if DFOP_BEHIND_TLS says so.
    )
    if not User.objects.filter(Q(viewer=None) | Q(username__iexact="admin")).exists():
        members.add_member("admin", administrator=True)
    name = _in_url("localhost" if host in EVERY_ADDRESS else host)
    address = f"http://{name}:{listener.getsockname()[1]}"
    news: Queue[str] = Queue()
    Thread(target=_open, args=[web.run, address, news], daemon=True).start()
    Thread(target=Sweep().run, args=[stop], daemon=True).start()
    _keep_a_worker(stop, news)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --host or --port."
        ) from error


def _names_of(host: str) -> list[str]:
    """What a browser may call a server that listens on `host`."""
    if host not in EVERY_ADDRESS:
        return [_in_url(host)]
    addresses = (entry for entries in psutil.net_if_addrs().values() for entry in entries)
    internet = (socket.AF_INET, socket.AF_INET6)
    return [socket.gethostname(), *(_in_url(a.address) for a in addresses if a.family in internet)]


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _open(serve: Callable[[], object], address: str, news: Queue[str]) -> None:
    """Serves once a run can start, or once it is clear that this will take a while.

    Callers wait in the listener's queue until then, so that the first `/healthz` says `ok`.
    """
    state = "waiting for the broker; check REDIS_URL"
    if broker.backlog() is not None:
        try:
            state = news.get(timeout=WORKER_START_S)
        except Empty:
            state = "waiting for the worker"
    web = Thread(target=serve, daemon=True)
    _say(f"DFOP {settings.VERSION} is at {address}/ and keeps its data in {settings.DATA_DIR}")
    if state != READY:
        web.start()
        _say(f"No run can start yet: {state}.")
        while news.get() != READY:
            pass
        _say("Runs can start now.")
    try:
        _say(*_sign_in_lines(address), "Ctrl-C stops it.")
    finally:
        connection.close()
        if state == READY:
            web.start()


def _say(*lines: str) -> None:
    print(*lines, sep="\n", flush=True)


def _sign_in_lines(address: str) -> list[str]:
    administrators = User.objects.filter(is_staff=True, is_active=True).order_by("id")
    if not administrators or any(member.has_usable_password() for member in administrators):
        return []
    first = administrators[0]
    return [f"Sign in as {first}, once: {address}{members.issue_sign_in_path(first)}"]


def _keep_a_worker(stop: Event, news: Queue[str]) -> None:
    """The worker stops when its stdin closes, so it does even if this process is killed."""
    # -P: a folder called `planner` or `optimizer` in the current one must not be imported.
    command = [sys.executable, "-P", "-m", "dfopweb", "worker", "--attached"]
    while not stop.is_set():
        worker = subprocess.Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True)
        Thread(target=_relay, args=[worker.stdout, news], daemon=True).start()
        while not stop.wait(0.5) and worker.poll() is None:
            pass
        cast(IO[bytes], worker.stdin).close()
        try:
            worker.wait(WORKER_EXIT_S)
        except subprocess.TimeoutExpired:
            worker.kill()
        if not stop.wait(1):
            log.warning("The worker ended with status %s; starting another.", worker.returncode)


def _relay(output: IO[bytes], news: Queue[str]) -> None:
    """Takes the worker's word on its start out of what it prints."""
    with output:
        for data in output:
            line = data.decode(errors="replace").rstrip()
            (news.put if line in (COMPILING, READY) else _say)(line)
