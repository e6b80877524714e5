"""A real installation in a temporary folder, driven through its commands and over HTTP."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import psutil
import requests

from tests.processes import Forked, executed

SCRIPTS = Path(sys.executable).parent
ENDED = ("finished", "cancelled", "failed")
POLL_S = 0.25
"""Most conditions ask a server, which shares the processor with what the test waits for."""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=60, poll_s=POLL_S):
    """The condition's first true value. The time-out only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(requests.ConnectionError):
            if value := condition():
                return value
        if (left := deadline - time.monotonic()) <= 0:
            raise AssertionError(f"waited {seconds} s for {what}")
        time.sleep(min(poll_s, left))


def kill_tree(process):
    """`kill -9` of a process that a test started, with all of its descendants."""
    with suppress(psutil.NoSuchProcess):
        for member in [process, *process.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait(10)


class Api:
    """Calls under /api/v1/. Each fails on an error status."""

    def __init__(self, url, token):
        self.url, self.token = f"{url}/api/v1/", token

    def fetch(self, method, path, headers=(), **options):
        headers = {"Authorization": f"Token {self.token}", **dict(headers)}
        answer = requests.request(method, self.url + path, headers=headers, timeout=60, **options)
        assert answer.ok, f"{method} {path}: {answer.status_code} {answer.text}"
        return answer

    def get(self, path, **options):
        return self.fetch("GET", path, **options).json()

    def post(self, path, json=None, **options):
        return self.fetch("POST", path, json=json, **options).json()

    def uniform_demands(self, key):
        """Imports a catalogue network, and returns the id of its uniform demand set."""
        return self.post(f"catalogue/{key}/import/", {})["demand_sets"][-1]

    def wait_until(self, run, condition, seconds=120, poll_s=POLL_S):
        latest = {}

        def matching():
            with suppress(AssertionError):  # The database may be away.
                latest.update(self.get(f"runs/{run['id']}/"))
                return condition(latest) and latest

        return wait_for(matching, latest, seconds, poll_s)

    def wait_for_end(self, run, seconds=120):
        """An end cannot be missed, so this need not ask as often."""
        return self.wait_until(run, lambda run: run["state"] in ENDED, seconds, 3 * POLL_S)


class Installation:
    """Use it in `with`: leaving kills whatever it started. Output goes to `log`."""

    def __init__(self, folder, scripts=SCRIPTS, **settings):
        self.folder, self.scripts = Path(folder), Path(scripts)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.folder / "output.log"
        self.env = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("DFOP_", "DJANGO_"))},
            "DFOP_DATA_DIR": str(self.folder / "data"),
            "DATABASE_URL": "",
            "REDIS_URL": "",
            **{name: str(value) for name, value in settings.items()},
        }
        self._started = []

    def __enter__(self):
        return self

    def __exit__(self, error_type, *_):
        self.kill_everything()
        if error_type and self.log.exists():
            print(self.log.read_text()[-20_000:])

    def start(self, program, *arguments, stdin=os.devnull, stdout=None, stderr=None, **settings):
        """Starts one of the environment's programs, in a process group of its own."""
        command = [str(self.scripts / program), *map(str, arguments)]
        env = self.env | {name: str(value) for name, value in settings.items()}
        files = [str(path) for path in (stdin, stdout or self.log, stderr or self.log)]
        self.log.touch()
        launch = Forked if self.scripts == SCRIPTS else executed
        self._started.append(launch(command, env, str(self.folder), files))
        return self._started[-1]

    def run(self, program, *arguments, **settings):
        """Runs a program to its end."""
        with tempfile.NamedTemporaryFile("r") as out, tempfile.NamedTemporaryFile("r") as err:
            process = self.start(program, *arguments, stdout=out.name, stderr=err.name, **settings)
            return subprocess.CompletedProcess(arguments, process.wait(), out.read(), err.read())

    def dfop(self, *arguments):
        """Runs a command that must succeed, and returns what it printed."""
        done = self.run("dfop", *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def serve(self, **settings):
        process = self.start("dfop", "serve", "--port", self.port, **settings)
        wait_for(lambda: process.poll() is not None or self.health()["workers"], "a worker")
        assert process.poll() is None, self.log.read_text()
        return process

    def start_apart(self, workers, sweep=True, web=2):
        """The web server, the sweep and the workers as processes of their own, as in Compose."""
        self.dfop("manage", "prepare")
        address = f"127.0.0.1:{self.port}"
        self.start("gunicorn", "dfopweb.wsgi", "--bind", address, "--workers", web, "--threads", 8)
        if sweep:
            self.start("dfop", "manage", "sweep")
        for _ in range(workers):
            self.start("dfop", "worker")
        wait_for(lambda: self.health()["workers"] == workers, "the web server and the workers")

    def health(self):
        return requests.get(f"{self.url}/healthz", timeout=30).json()

    def user(self, name):
        return json.loads(self.dfop("user", name, "--json"))

    @cached_property
    def robot(self):
        """The token and the sign-in link of the member `robot`."""
        return self.user("robot")

    @cached_property
    def api(self):
        return Api(self.url, self.robot["token"])

    def kill_everything(self):
        while self._started:
            kill_tree(self._started.pop())
