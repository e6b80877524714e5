"""A Postgres and a Redis of the tests' own, which they may stop, freeze and empty."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import pytest
import redis

from tests.installation import free_port, kill_tree, wait_for

ON_SERVICES = os.environ.get("DFOP_TEST_SERVICES") == "1"
"""Whether this test session is on Postgres and Redis, rather than the embedded default."""
once = pytest.mark.skipif(ON_SERVICES, reason="the same on every back end")


class Postgres:
    def __init__(self):
        initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self._programs = Path(initdb).parent
        self._user = "postgres" if os.geteuid() == 0 else None  # Postgres refuses to run as root.
        self._folder = Path(tempfile.mkdtemp(prefix="dfop-postgres-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        self._port = free_port()
        self._run("initdb", "-U", "dfop", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "-N")
        self.start()

    def url(self, database="postgres"):
        return f"postgres://dfop@127.0.0.1:{self._port}/{database}"

    def new_database(self, name, template="template1"):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def start(self):
        options = f"-h 127.0.0.1 -p {self._port} -k {self._folder} -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "-l", self._folder / "log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode", "immediate")

    @contextmanager
    def outage(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def close(self):
        with suppress(subprocess.CalledProcessError):
            self.stop()
        shutil.rmtree(self._folder)

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        subprocess.run(command, user=self._user, cwd=self._folder, check=True, capture_output=True)


class Redis:
    def __init__(self):
        self._port = free_port()
        self.client = redis.Redis.from_url(self.url(0))
        self.start()

    def url(self, database):
        return f"redis://127.0.0.1:{self._port}/{database}"

    @contextmanager
    def outage(self, kind):
        leave, come_back = {
            "down": (self.close, self.start),
            "frozen": (self.process.suspend, self.process.resume),
        }[kind]
        leave()
        try:
            yield
        finally:
            come_back()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        command += ["--databases", "100"]  # One for each installation.
        self.process = psutil.Popen(command, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir())
        wait_for(self._answers, "Redis")

    def close(self):
        kill_tree(self.process)

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()
