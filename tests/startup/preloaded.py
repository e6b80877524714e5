"""A script that imports DFOP's libraries once, and then forks for each program asked of it.

A question is a line of JSON, and so is its answer: a job gets its process's pid, and a pid gets
that process's exit status, or null. Each program reads its settings and sets up Django for itself,
so no library that needs the settings belongs in the list.
"""

import gc
import json
import os
import runpy
import signal
import sys
from importlib import import_module

LIBRARIES = """
    celery.app.amqp celery.app.base celery.app.log celery.apps.worker celery.bin.celery
    celery.worker.consumer django.contrib.auth.hashers django.contrib.postgres.fields
    django.core.management.commands.migrate django.core.wsgi django.template.defaulttags
    django.contrib.admin django.test django.views.generic environ filelock gunicorn.app.wsgiapp
    jsonschema kombu.transport.redis kombu.transport.sqlalchemy pydantic pygments.lexers requests
    sqlalchemy.dialects.sqlite waitress xlsxwriter yaml dfopweb.cli
"""


def wait_to_be_forked():
    """Returns only in a new process, with its job."""
    for line in sys.stdin:
        question = json.loads(line)
        if isinstance(question, int):
            ended, status = os.waitpid(question, os.WNOHANG)
            answer = os.waitstatus_to_exitcode(status) if ended else None
        elif not (answer := os.fork()):
            return question
        print(json.dumps(answer), flush=True)
    sys.exit()


def become(command, env, cwd, files):
    os.setpgid(0, 0)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, (path, mode) in enumerate(zip(files, "raa", strict=True)):
        with open(path, mode) as file:  # noqa: PTH123
            os.dup2(file.fileno(), number)
    # A shell makes its background jobs deaf to Ctrl-C, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")


if __name__ == "__main__":
    for name in LIBRARIES.split():
        import_module(name)
    gc.freeze()
    become(**wait_to_be_forked())
