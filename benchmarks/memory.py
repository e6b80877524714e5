"""How much memory a process has needed."""

import sys
from pathlib import Path

import psutil


def peak_bytes() -> int:
    """Of this process."""
    if sys.platform == "linux":  # Its `ru_maxrss` counts the parent's peak too.
        return peak_bytes_of(psutil.Process().pid)
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak << 10


def peak_bytes_of(pid: int) -> int:
    """Linux only."""
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) << 10
