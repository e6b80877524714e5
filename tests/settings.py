"""The product's settings, kept away from any real installation on this machine."""

import atexit
import os
import shutil
import tempfile

os.environ["DFOP_DATA_DIR"] = tempfile.mkdtemp(prefix="dfop-test-")
atexit.register(shutil.rmtree, os.environ["DFOP_DATA_DIR"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("DFOP_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = os.environ["DFOP_ALLOWED_HOSTS"] = ""
os.environ["DFOP_BEHIND_TLS"] = os.environ["DFOP_DEBUG"] = "0"

from dfopweb.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
