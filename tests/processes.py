"""Two ways to start a Python program. `files` are the paths of its three standard streams."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import psutil

PRELOADED = Path(__file__).parent / "startup" / "preloaded.py"


def executed(command, env, cwd, files):
    """As a shell does it. Most of the time goes on imports."""
    stdin, stdout, stderr = map(Path, files)
    with stdin.open() as read, stdout.open("a") as out, stderr.open("a") as err:
        return psutil.Popen(
            command,
            env=env,
            cwd=cwd,
            stdin=read,
            stdout=out,
            stderr=err,
            process_group=0,
            # A shell makes its background jobs deaf to Ctrl-C, and children inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )


class Forked(psutil.Process):
    """From a Python that has the libraries imported. What it starts in turn starts as usual."""

    returncode = None

    def __init__(self, command, env, cwd, files):
        super().__init__(_ask({"command": command, "env": env, "cwd": cwd, "files": files}))

    def poll(self):
        if self.returncode is None:
            self.returncode = _ask(self.pid)
        return self.returncode

    def wait(self, timeout=900):
        deadline = time.monotonic() + timeout
        while self.poll() is None:
            if time.monotonic() > deadline:
                raise psutil.TimeoutExpired(timeout, self.pid)
            time.sleep(0.05)
        return self.returncode


def _ask(question):
    print(json.dumps(question), file=_preloaded().stdin, flush=True)
    return json.loads(_preloaded().stdout.readline())


@cache
def _preloaded():
    """It ends when its input closes, and so with this process. Ctrl-C does not reach it, because
    the tests then still ask it about what they kill."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    env = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    return subprocess.Popen(
        [sys.executable, PRELOADED], env=env, text=True, process_group=0, **pipes
    )
