"""What the service accepts. Each limit stands well above real use; `docs/api.md` states them."""

UPLOAD_BYTES = 64 * 2**20
NODES = 1_000
LINKS = 5_000
REQUESTS = 500_000
TIME_LIMIT_S = 7 * 24 * 3600
API_CALLS_PER_MINUTE = 6_000

LARGEST_INTEGER = 2**31 - 1
"""Of a seed, a work limit or a number of trees: what every database's integer column holds."""
