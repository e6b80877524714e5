"""Real files under other people's terms, kept beside the checkout and never in it."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def shared_file(name):
    """The path of a real file or folder; skips the test where they are absent."""
    if not DATA.is_dir():
        pytest.skip("needs the real data files in ../shared/data")
    return DATA / name
