"""The data folder: the embedded database and broker, and the generated secret key."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path


def data_dir() -> Path:
    """`DFOP_DATA_DIR` or the platform's own place, created for this user alone."""
    folder = Path(os.environ.get("DFOP_DATA_DIR") or user_data_path("dfop", appauthor=False))
    folder = folder.expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """The installation's key, made on first use. Processes that start together get the same one."""
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        path.touch(mode=0o600)
        if not path.read_text().strip():
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()
