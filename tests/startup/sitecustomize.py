"""Runs first in each Python that the tests start, which is some hundred times.

Much of a start and an exit is the garbage collector walking through freshly imported modules.
"""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
