"""What the service accepts. Each limit stands well above real use; `docs/api.md` states them."""

from optimizer.demands import MAX_REQUESTS
from optimizer.planning.study import MOST_RUNS

MB = 1_000_000

UPLOAD_BYTES = 64 * MB
BODY_BYTES = UPLOAD_BYTES + MB
"""A request has other fields beside its file."""
NODES = 1_000
LINKS = 5_000
REQUESTS = MAX_REQUESTS
TIME_LIMIT_S = 7 * 24 * 3600
STUDY_RUNS = MOST_RUNS
API_CALLS_PER_MINUTE = 6_000

LARGEST_INTEGER = 2**31 - 1
"""Of a seed, a work limit or a number of trees: what every database's integer column holds."""
