"""Runs first in each Python that the tests start, which is some hundred times.

Much of a start and an exit is the garbage collector walking through freshly imported modules.
"""

import atexit
import gc
import sys

gc.set_threshold(100_000)
atexit.register(gc.freeze)

if "--multiprocessing-fork" in sys.orig_argv:  # A worker's solver.
    import resting

    resting.install()
