"""What the service accepts. Each limit stands well above real use; `docs/api.md` states them."""

from optimizer.demands import MAX_REQUESTS
from optimizer.planning.study import MOST_RUNS
from optimizer.settings import LARGEST_INTEGER as LARGEST_INTEGER
from optimizer.settings import LONGEST_S

MB = 1_000_000

UPLOAD_BYTES = 64 * MB
BODY_BYTES = UPLOAD_BYTES + MB
"""A request has other fields beside its file."""
NODES = 1_000
LINKS = 5_000
REQUESTS = MAX_REQUESTS
CUT_PAIRS = 1_000_000
"""Listed in one answer, over all links or nodes."""
SHORTFALL_PAIRS = 1_000
"""The worst are kept with their run, which lists have to load."""
TIME_LIMIT_S = LONGEST_S
STUDY_RUNS = MOST_RUNS
API_CALLS_PER_MINUTE = 6_000
