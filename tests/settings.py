"""The product's settings, kept away from any real installation on this machine."""

import atexit
import os
import shutil
import tempfile

from tests.servers import ON_SERVICES, Postgres

os.environ["DFOP_DATA_DIR"] = tempfile.mkdtemp(prefix="dfop-test-")
atexit.register(shutil.rmtree, os.environ["DFOP_DATA_DIR"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ["REDIS_URL"] = os.environ["DFOP_ALLOWED_HOSTS"] = ""
os.environ["DFOP_BEHIND_TLS"] = os.environ["DFOP_DEBUG"] = "0"
if ON_SERVICES:
    postgres = Postgres()
    atexit.register(postgres.close)
    os.environ["DATABASE_URL"] = postgres.url()

from dfopweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # Or each test client would begin by listing every static file.
