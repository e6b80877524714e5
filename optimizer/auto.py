"""The method `auto`: which job each of the two threads does next."""

import time
from concurrent.futures import ALL_COMPLETED, FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from optimizer.engine.clock import Clock
from optimizer.engine.record import Record
from optimizer.options import Options
from optimizer.result import Ending
from optimizer.search.portfolio import THREADS, Elite, Portfolio


def run(record: Record, options: Options, clock: Clock) -> Ending:
    portfolio = Portfolio(record, options.seed)
    if record.plan is not None:
        portfolio.adopt(record.plan)
    record.stage = "search"
    busy: dict[int, Future[Elite | None]] = {}
    until = FIRST_COMPLETED if options.work_limit is None else ALL_COMPLETED
    rounds = 0
    with ThreadPoolExecutor(THREADS, "dfop-search") as pool:
        while not clock.expired and rounds != options.work_limit:
            if options.patience_s and time.monotonic() > record.improved_at + options.patience_s:
                return "patience"
            rounds += 1
            for thread in range(THREADS):
                if thread not in busy:
                    busy[thread] = pool.submit(portfolio.next_episode(thread), clock)
            wait(busy.values(), return_when=until)
            for thread in sorted(busy):
                if busy[thread].done():
                    portfolio.absorb(busy.pop(thread).result())
        for job in busy.values():
            portfolio.absorb(job.result())
    return "time limit" if clock.expired else "work limit"
