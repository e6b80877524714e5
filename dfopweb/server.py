"""`dfop serve`: the web server and the sweep in this process, and a worker in another."""

import logging
import signal
import socket
import subprocess
import sys
from threading import Event, Thread

import psutil
import waitress
from django.conf import settings
from django.contrib.auth.models import User

from dfopweb.wsgi import application
from optimizer.errors import InputError
from planner import limits
from planner.actions import members
from planner.jobs.sweep import Sweep

EVERY_ADDRESS = ("0.0.0.0", "::")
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
        max_request_body_size=4 * limits.UPLOAD_BYTES,
        clear_untrusted_proxy_headers=False,  # Django reads them, if DFOP_BEHIND_TLS says so.
    )
    Thread(target=web.run, daemon=True).start()
    Thread(target=Sweep().run, args=[stop], daemon=True).start()
    _greet("localhost" if host in EVERY_ADDRESS else host, listener.getsockname()[1])
    _keep_a_worker(stop)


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


def _greet(host: str, port: int) -> None:
    address = f"http://{_in_url(host)}:{port}"
    lines = [f"DFOP {settings.VERSION} is at {address}/ and keeps its data in {settings.DATA_DIR}"]
    if not User.objects.exists():
        members.add_member("admin", administrator=True)
    administrators = User.objects.filter(is_staff=True, is_active=True).order_by("id")
    if administrators and not any(member.has_usable_password() for member in administrators):
        first = administrators[0]
        lines.append(f"Sign in as {first}, once: {address}{members.issue_sign_in_path(first)}")
    print(*lines, "Ctrl-C stops it.", sep="\n", flush=True)


def _keep_a_worker(stop: Event) -> None:
    """The worker stops when its stdin closes, so it does even if this process is killed."""
    # -P: a folder called `planner` or `optimizer` in the current one must not be imported.
    command = [sys.executable, "-P", "-m", "dfopweb", "worker", "--attached"]
    while not stop.is_set():
        worker = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
        while not stop.wait(0.5) and worker.poll() is None:
            pass
        try:
            worker.communicate(timeout=WORKER_EXIT_S)
        except subprocess.TimeoutExpired:
            worker.kill()
        if not stop.wait(1):
            log.warning("The worker ended with status %s; starting another.", worker.returncode)
