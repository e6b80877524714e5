"""Makes a worker's search nearly idle after its first second, for tests of a run in progress.

Such a run ends by the clock or by a cancel, and would use both cores until then. All of its steps
are real; they only come further apart.
"""

import concurrent.futures
import os
import time

FULL_SPEED_CPU_S = float(os.environ.get("FULL_SPEED_CPU_S", 1))
"""An installation whose tests ask nothing of a design's quality sets less."""
REST_S = 1.0


class RestingPool(concurrent.futures.ThreadPoolExecutor):
    def __init__(self, max_workers=None, thread_name_prefix="", *args, **options):
        super().__init__(max_workers, thread_name_prefix, *args, **options)
        self._searches = thread_name_prefix == "dfop-search"
        self._tired_at = time.process_time() + FULL_SPEED_CPU_S

    def submit(self, job, /, *args, **options):
        if self._searches and time.process_time() > self._tired_at:
            return super().submit(after_a_rest, job, *args, **options)
        return super().submit(job, *args, **options)


def after_a_rest(job, clock):
    rest = clock.within(REST_S)
    while not rest.expired:
        time.sleep(0.05)
    return job(clock)


def install():
    concurrent.futures.ThreadPoolExecutor = RestingPool
